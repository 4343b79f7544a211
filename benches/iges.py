"""Reads large IGES files beside OpenCASCADE, and shows that runaway files are refused quickly.

cargo build --release --bin fairline
cargo build --release -p iges-parser --example census
python3 benches/iges.py [FAIRLINE [CENSUS]]      with the packages of tests/peers/requirements-iges.txt
"""

import itertools
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from usage import measure, print_refusal

SMALL, LARGE = 5 << 20, 50 << 20
GLOBAL = "1H,,1H;,1Ha,5Ha.igs,1Hb,1Hc,32,38,6,308,15,1Ha,1.,2,2HMM,1,1.,", "15H20200101.000000,1.E-6,0.,,,11;"
# Only the call itself is timed: not Python's start, and no transfer to shapes.
READ_FILE = """
import sys, time
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
reader, start = IGESControl_Reader(), time.process_time()
assert reader.ReadFile(sys.argv[1]) == IFSelect_RetDone
print(time.process_time() - start)
"""

Record = list[int | float | str]
# The records of one shape, given the pointer that its first will have.
Shape = Callable[[int], list[Record]]


def knots(count: int) -> list[float]:
    return [min(max(i - 3, 0), count - 3) / (count - 3) for i in range(count + 4)]


def coordinates(seed: int, columns: int, rows: int = 1) -> list[float]:
    places = itertools.product(range(rows), range(columns))
    return [c for v, u in places for c in (seed + u * 1.01, v + math.sin(u + seed), math.cos(u + v))]


def spline(pointer: int, count: int = 30) -> list[Record]:
    head: Record = [126, count - 1, 3, 0, 0, 1, 0]
    return [[*head, *knots(count), *[1.0] * count, *coordinates(pointer, count), 0.0, 1.0, 0.0, 0.0, 0.0]]


def sheet(pointer: int, count: int = 8) -> list[Record]:
    head: Record = [128, count - 1, count - 1, 3, 3, 0, 0, 1, 0, 0]
    points = coordinates(pointer, count, count)
    return [[*head, *knots(count) * 2, *[1.0] * count**2, *points, 0.0, 1.0, 0.0, 1.0]]


def face(pointer: int) -> list[Record]:
    edges = [spline(pointer + i, 8)[0] for i in range(4)]
    loop: Record = [102, 4, *range(pointer + 2, pointer + 10, 2)]
    boundary: Record = [142, 0, pointer, 0, pointer + 10, 2]
    return [*sheet(pointer), *edges, loop, boundary, [144, pointer, 1, 0, pointer + 12]]


def slot(pointer: int) -> list[Record]:
    left, right, y = pointer / 7, pointer / 7 + 0.3, math.sin(pointer)
    low, high = y - 0.1, y + 0.1
    return [
        [110, left, low, 0.0, right, low, 0.0],
        [100, 0.0, right, y, right, low, right, high],
        [110, right, high, 0.0, left, high, 0.0],
        [100, 0.0, left, y, left, high, left, low],
    ]


def in_full(pointer: int) -> list[Record]:
    return [[f"{value:.15E}" if isinstance(value, float) else value for value in spline(pointer)[0]]]


MODELS: dict[str, Shape] = {
    "trimmed surfaces": face,
    "splines": spline,
    "splines with 16 digits": in_full,
    "outlines of lines and arcs": slot,
    "loose lines": lambda pointer: [[110, *coordinates(pointer, 2)]],
    "untrimmed surfaces": sheet,
}


def tower(levels: int, wrap: Shape) -> Iterator[Record]:
    """A line, and on it `levels` times the records that `wrap` makes from the pointer to the one below."""
    yield [110, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0]
    below = 1
    for _ in range(levels):
        records = wrap(below)
        below += 2 * len(records)
        yield from records


RUNAWAYS: dict[str, Iterable[Record]] = {
    "100,000 nested composites": tower(100_000, lambda below: [[102, 1, below]]),
    "a composite, doubled 60 times": tower(60, lambda below: [[102, 2, below, below]]),
    "an instance, doubled 60 times": tower(60, lambda p: [[308, 0, "1Ha", 2, p, p], [408, p + 2]]),
    "an array of 10^18 places": tower(1, lambda p: [[412, p, 1, 0, 0, 0, 10**9, 10**9, 1, 1, 0, 0, 0]]),
    "a cycle of subfigures": [[308, 0, "1Ha", 1, 3], [408, 1]],
    "2,000,000,000 control points": [[126, 2 * 10**9, 3, 0, 0, 1, 0, 0.0]],
    "a sheet of degree 60": [[128, 99, 99, 60, 60, 0, 0, 1, 0, 0, *range(161), *range(161), *[1] * 40_000]],
}


def model(shape: Shape) -> Iterator[Record]:
    pointer = 1
    while True:
        records = shape(pointer)
        pointer += 2 * len(records)
        yield from records


def parameter_lines(record: Record) -> list[str]:
    lines = [""]
    for value in record:
        field = f"{round(value, 9)}," if isinstance(value, float) else f"{value},"
        if len(lines[-1]) + len(field) > 64:
            lines.append("")
        lines[-1] += field
    return [*lines[:-1], lines[-1][:-1] + ";"]


def write(path: Path, records: Iterable[Record], size: float = math.inf) -> None:
    """Writes records until the file has `size` bytes, without holding them in memory."""
    with path.open("w") as file, tempfile.TemporaryFile("w+") as parameters:
        file.write(f"{'':72}S{1:7}\n{GLOBAL[0]:72}G{1:7}\n{GLOBAL[1]:72}G{2:7}\n")
        entries = count = 0
        for record in records:
            if 81 * (entries + count) >= size:
                break
            kind, lines = record[0], parameter_lines(record)
            file.write(f"{kind:8}{count + 1:8}{'':48}00000000D{entries + 1:7}\n")
            file.write(f"{kind:8}{'':16}{len(lines):8}{'':40}D{entries + 2:7}\n")
            parameters.writelines(f"{s:64}{entries + 1:8}P{count + i:7}\n" for i, s in enumerate(lines, 1))
            entries, count = entries + 2, count + len(lines)
        parameters.seek(0)
        file.writelines(parameters)
        file.write(f"S{1:7}G{2:7}D{entries:7}P{count:7}{'':40}T{1:7}\n")


def opencascade_seconds(path: Path) -> float:
    command = [sys.executable, "-c", READ_FILE, str(path)]
    return min(float(subprocess.check_output(command).split()[-1]) for _ in range(3))


def main() -> None:
    fairline = sys.argv[1] if len(sys.argv) > 1 else "target/release/fairline"
    census = sys.argv[2] if len(sys.argv) > 2 else "target/release/examples/census"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "in.igs")
        copy = [fairline, "convert", str(path), "-o", str(Path(folder, "out.igs")), "--jobs", "1"]
        for name, records in RUNAWAYS.items():
            write(path, records)
            print_refusal(name, copy)
        print("\n50 MB, in CPU seconds and multiples of its size; last, convert's time over that for 5 MB")
        print(f"{'':27} ReadFile   parser  faster  memory    convert  memory  growth")
        for name, shape in MODELS.items():
            write(path, model(shape), SMALL)
            small = measure(copy)
            write(path, model(shape), LARGE)
            theirs, parser, command = opencascade_seconds(path), measure([census, str(path)]), measure(copy)
            print(
                f"{name:27} {theirs:8.2f} {parser.seconds:8.2f} {theirs / parser.seconds:7.1f}",
                f"{parser.megabytes / 50:7.1f} {command.seconds:10.2f} {command.megabytes / 50:7.1f}",
                f"{command.seconds / small.seconds:7.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
