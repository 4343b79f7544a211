"""Shows that section text and JSON are read in linear time, and that runaway files are refused quickly.

python3 benches/sections.py [FAIRLINE]
"""

import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from usage import measure, print_refusal

SMALL, LARGE = 100_000, 1_000_000
RING = 100


def trace(count: int, row: str) -> Iterator[str]:
    return (row.format(i=i, x=i / 100, y=math.sin(i / 500)) for i in range(count))


def stack(count: int, heading: str, row: str) -> Iterator[str]:
    for i in range(count):
        z, angle = i // RING, math.tau * i / RING
        yield heading.format(z=z) * (i % RING == 0) + row.format(x=math.cos(angle), y=math.sin(angle), z=z)


def json_points(count: int) -> Iterator[str]:
    yield '{"format": "fairline", "version": 1, "point_sets": [{"points": [[-1, 0]'
    yield from trace(count, ",\n[{x:.2f}, {y:.6f}]")
    yield "]}]}"


FILES: dict[str, Callable[[int], Iterator[str]]] = {
    "table.txt": lambda n: trace(n, "{x:.2f} {y:.6f}\n"),
    "indexed.csv": lambda n: trace(n, "{i},{x:.2f},{y:.6f},,\r\n"),
    "decimal-commas.csv": lambda n: (row.replace(".", ",") for row in trace(n, "{x:.2f};{y:.6f}\n")),
    "remark-on-every-row.txt": lambda n: trace(n, "# row {i}\n{x:.2f} {y:.6f}\n"),
    "stack.xsec": lambda n: stack(n, "section z={z} closed\n", "{x:.6f} {y:.6f}\n"),
    "blocks.txt": lambda n: stack(n, "\n", "{x:.6f} {y:.6f} {z}\n"),
    "points.json": json_points,
}
RUNAWAYS = {
    "4e9-by-4e9-grid.wgs": "title\n'wing'\n1 4000000000 4000000000 0 0 0 0 0 0 0 1 1 1 0\n0 0 0\n",
    "4e9-stations.out": "4000000000 T 1.0\n0 2 0\n0 1\n-1 0\n",
    "nested-1e6-deep.json": '{"format": "fairline", "version": 1, "notes": ' + "[" * LARGE,
}


def main() -> None:
    fairline = sys.argv[1] if len(sys.argv) > 1 else "target/release/fairline"
    with tempfile.TemporaryDirectory() as folder:
        for name, text in RUNAWAYS.items():
            Path(folder, name).write_text(text)
            print_refusal(name, [fairline, "check", str(Path(folder, name))])
        print(f"\nReading {LARGE:,} rows, and the time over that for {SMALL:,}")
        for name, rows in FILES.items():
            path, results = Path(folder, name), []
            for count in (SMALL, LARGE):
                with path.open("w", newline="") as file:
                    file.writelines(rows(count))
                # Point sets have no joints, so `check` does nothing but read them.
                results.append(measure([fairline, "check", str(path), "--jobs", "1"]))
            (small, _), (large, memory) = results
            size = path.stat().st_size / 2**20
            print(
                f"{name:24} {size:3.0f} MB in {large:.2f} s and {memory:3.0f} MB, ratio {large / small:.1f}"
            )


if __name__ == "__main__":
    main()
