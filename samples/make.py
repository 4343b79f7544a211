"""Writes the samples that come from formulas: bracket.igs, airfoil.dat and blade.xsec."""

import cmath
import math
import random
from pathlib import Path

HERE = Path(__file__).parent
OUTLINE, HOLES = 1, 2

# An IGES entity: its type, level, label and parameters.
Entity = tuple[int, int, str, list[float]]


def line(start: complex, end: complex) -> Entity:
    return 110, OUTLINE, "EDGE", [start.real, start.imag, 0.0, end.real, end.imag, 0.0]


def arc(centre: complex, start: complex, end: complex, level: int = OUTLINE, label: str = "FILLET") -> Entity:
    """IGES arcs run anticlockwise."""
    return 100, level, label, [0.0, centre.real, centre.imag, start.real, start.imag, end.real, end.imag]


def spline(points: list[complex]) -> Entity:
    """Cubic Beziers end to end, as one B-spline with triple knots."""
    count = len(points) // 3
    knots = [0.0, *(float(knot) for knot in range(count + 1) for _ in range(3)), float(count)]
    coordinates = [value for point in points for value in (point.real, point.imag, 0.0)]
    header = [len(points) - 1, 3, 1, 0, 1, 0]
    return (
        126,
        OUTLINE,
        "WEB",
        [*header, *knots, *[1.0] * len(points), *coordinates, 0.0, count, 0.0, 0.0, 1.0],
    )


def bracket() -> list[Entity]:
    """Lines and fillets that are only tangent, a kinked spline, two small gaps and a doubled edge."""
    boss = 20 + 80j
    web = [
        40 + 80j,
        40 + 68j,
        41.5 + 57j,
        48 + 48j,
        54 + 39.75j,
        62 + 35j,
        72 + 32.5j,
        82 + 30j,
        92 + 30j,
        104 + 30j,
    ]
    return [
        line(10 + 0j, 44 + 0j),
        line(44 + 0j, 44 + 6j),
        line(44 + 6j, 64 + 6j),
        line(64 + 0j, 64 + 6j),
        line(64 + 0j, 103.996 + 0j),
        arc(104 + 15j, 104 + 0j, 104 + 30j),
        spline(web),
        arc(boss, boss + 20, boss - 20),
        line(80j, 10.006j),
        arc(10 + 10j, 10j, 10 + 0j),
        line(44 + 0j, 10 + 0j),
        arc(boss, boss + 9, boss + 9, HOLES, "BORE"),
        arc(104 + 15j, 110 + 15j, 110 + 15j, HOLES, "BORE"),
        (110, HOLES, "SLOT", [15.0, 22.0, 0.0, 15.0, 48.0, 0.0]),
        arc(20 + 48j, 25 + 48j, 15 + 48j, HOLES, "SLOT"),
        (110, HOLES, "SLOT", [25.0, 48.0, 0.0, 25.0, 22.0, 0.0]),
        arc(20 + 22j, 15 + 22j, 25 + 22j, HOLES, "SLOT"),
    ]


def wrap(fields: list[str], width: int) -> list[str]:
    rows = [""]
    for field in [f"{text}," for text in fields[:-1]] + [f"{fields[-1]};"]:
        if len(rows[-1]) + len(field) > width:
            rows.append("")
        rows[-1] += field
    return rows


def iges(entities: list[Entity]) -> str:
    names = "1H,|1H;|7Hbracket|11Hbracket.igs|7Hmake.py|1H1|32|38|6|308|15|7Hbracket|1.0|2|2HMM|1|0.25"
    date = "15H20260101.000000"
    settings = wrap([*names.split("|"), date, "0.001", "119.0", "", "", "11", "0", date], 72)
    directory: list[str] = []
    parameters: list[str] = []
    for kind, level, label, values in entities:
        rows = wrap([str(kind), *(str(value) for value in values)], 64)
        first = [kind, len(parameters) + 1, 0, 1, level, 0, 0, 0, "00000000"]
        second = [kind, 0, level + 1, len(rows), 0, "", "", label, 0]
        parameters += [f"{row:64}{len(directory) + 1:8}" for row in rows]
        directory += ["".join(f"{field:>8}" for field in fields) for fields in (first, second)]
    sections = {
        "S": ["A bracket, as ragged as CAD exports are"],
        "G": settings,
        "D": directory,
        "P": parameters,
    }
    sections["T"] = ["".join(f"{letter}{len(rows):7}" for letter, rows in sections.items())]
    return "".join(
        f"{row:72}{letter}{i:7}\n" for letter, rows in sections.items() for i, row in enumerate(rows, 1)
    )


def naca(camber: float, thickness: float, per_side: int) -> list[complex]:
    """A four-digit section with its crest at 0.4 and a sharp tail, from the tail over the top and back."""
    points = []
    for i in range(2 * per_side + 1):
        x = (1 + math.cos(math.pi * i / per_side)) / 2
        half = 5 * thickness * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
        bow = camber / (0.4 if x < 0.4 else 0.6) ** 2
        normal = cmath.exp(1j * (math.atan(2 * bow * (0.4 - x)) + math.pi / 2))
        points.append(complex(x, camber - bow * (x - 0.4) ** 2) + normal * (half if i < per_side else -half))
    return points


def measured(points: list[complex], error: float, noise: random.Random) -> list[complex]:
    """The points, each up to `error` off along each axis. The two ends stay one point."""
    inner = [point + error * complex(noise.uniform(-1, 1), noise.uniform(-1, 1)) for point in points[1:-1]]
    return [points[0], *inner, points[0]]


def airfoil() -> str:
    points = measured(naca(0.04, 0.12, 40), 4e-5, random.Random(1))
    return "NACA 4412, with noise\n" + "".join(f"{p.real:z9.5f} {p.imag:z9.5f}\n" for p in points)


def blade() -> str:
    text, noise = "# A twisted, tapered blade, with up to 0.01 mm of noise\nunits mm\n", random.Random(2)
    for i, name in enumerate(["root", "inner", "mid", "outer", "tip"]):
        span = i / 4
        chord, twist = 120 + 30 * span - 80 * span**2, math.radians(24 * (1 - span) ** 1.5)
        shape = naca(0.05 - 0.02 * span, 0.2 - 0.09 * span, 30 - 2 * i)
        placed = [(point - 0.3) * chord * cmath.exp(-1j * twist) + 12 * span**2 for point in shape]
        text += f"\nsection {name} z={100 * i}\n"
        text += "".join(f"{p.real:z8.3f} {p.imag:z8.3f}\n" for p in measured(placed, 0.01, noise))
    return text


if __name__ == "__main__":
    for file, content in [
        ("bracket.igs", iges(bracket())),
        ("airfoil.dat", airfoil()),
        ("blade.xsec", blade()),
    ]:
        (HERE / file).write_text(content, newline="\n")
