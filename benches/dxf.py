"""Shows that DXF is read and patched in linear time, and that runaway files are refused quickly.

python3 benches/dxf.py [FAIRLINE]
"""

import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from usage import copy_and_rewrite, print_growth, print_refusal

SMALL, LARGE = 30_000, 300_000
LINE = "0:LINE 10:0 20:0 11:1 21:1"

# The records of the BLOCKS and the ENTITIES section, as words such as `0:LINE 10:1.5`.
Drawing = tuple[Iterable[str], Iterable[str]]


def points(count: int) -> Iterator[str]:
    return (f"10:{i}.125 20:{i % 7}.5" for i in range(count))


def spline(count: int) -> Iterator[str]:
    return chain(["0:SPLINE 71:3"], (f"40:{knot}" for knot in range(count + 4)), points(count))


def tower(levels: int, times: int) -> Drawing:
    """Blocks that each insert the next so many times."""
    blocks = (f"0:BLOCK 2:b{i} {f'0:INSERT 2:b{i + 1} ' * times} 0:ENDBLK" for i in range(levels))
    return chain(blocks, [f"0:BLOCK 2:b{levels} {LINE} 0:ENDBLK"]), ["0:INSERT 2:b0"]


DRAWINGS: dict[str, Callable[[int], Drawing]] = {
    "lines end to end": lambda n: (
        [],
        (f"0:LINE 5:{i + 1:X} 8:cut 10:{i} 20:{i % 7} 11:{i + 1} 21:{(i + 1) % 7}" for i in range(n)),
    ),
    "arcs on a layer each": lambda n: (
        [],
        (f"0:ARC 5:{i + 1:X} 8:layer{i} 10:{i} 20:0 40:0.4 50:10 51:200" for i in range(n)),
    ),
    "bulges of one polyline": lambda n: ([], chain(["0:LWPOLYLINE"], (f"{p} 42:0.25" for p in points(n)))),
    "points of one spline": lambda n: ([], spline(n)),
    "blocks, inserted once each": lambda n: (
        (f"0:BLOCK 2:b{i} {LINE} 0:ENDBLK" for i in range(n)),
        (f"0:INSERT 2:b{i} 10:{i} 20:0" for i in range(n)),
    ),
}
RUNAWAYS: dict[str, Drawing] = {
    "100,000 nested blocks": tower(100_000, 1),
    "a block, doubled 60 times": tower(60, 2),
    "an array of 30,000 squared": (
        [f"0:BLOCK 2:b {LINE} 0:ENDBLK"],
        ["0:INSERT 2:b 70:30000 71:30000 44:1 45:1"],
    ),
    "2,000,000,000 declared points": ([], ["0:LWPOLYLINE 90:2000000000 10:0 20:0"]),
}


def write(path: Path, drawing: Drawing) -> None:
    blocks, entities = drawing
    header = "0:SECTION 2:HEADER 9:$ACADVER 1:AC1015 0:ENDSEC 0:SECTION 2:BLOCKS"
    records = chain([header], blocks, ["0:ENDSEC 0:SECTION 2:ENTITIES"], entities, ["0:ENDSEC 0:EOF"])
    with path.open("w") as file:
        file.writelines("\n".join(record.replace(":", " ").split()) + "\n" for record in records)


def main() -> None:
    fairline = sys.argv[1] if len(sys.argv) > 1 else "target/release/fairline"
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.dxf")
        copy = [fairline, "convert", str(source), "-o", f"{folder}/out.dxf", "--jobs", "1"]
        for name, runaway in RUNAWAYS.items():
            write(source, runaway)
            print_refusal(name, copy)
        print(f"\nCPU time for {LARGE:,} over that for {SMALL:,}")
        for name, drawing in DRAWINGS.items():
            times = []
            for count in (SMALL, LARGE):
                write(source, drawing(count))
                times.append(copy_and_rewrite(copy))
            print_growth(name, *times)


if __name__ == "__main__":
    main()
