"""Shows that `spline` and `heal` take linear time: `python3 benches/stages.py [FAIRLINE]`."""

import math
import random
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from usage import measure

SMALL, LARGE = 100_000, 1_000_000


def line(index: int, count: int, gap: float = 0.0) -> str:
    """A side of a wavy ring, whose sides are about as long and turn as much whatever their count."""
    ends = []
    for node, off in ((index, 0.0), ((index + 1) % count, gap)):
        radius, angle = count + 3 * math.sin(node * math.tau / 20) + off, node * math.tau / count
        ends.append(f"[{radius * math.cos(angle):.6f},{radius * math.sin(angle):.6f},0]")
    return f'{{"points":[{",".join(ends)}]}}'


def listed(items: Iterable[str]) -> Iterator[str]:
    return (("," if index else "") + item for index, item in enumerate(items))


def chain(count: int, closed: bool) -> Iterator[str]:
    yield f'{{"closed":{str(closed).lower()},"segments":['
    yield from listed(line(index, count) for index in range(count - (not closed)))
    yield "]}"


def pieces(count: int) -> Iterator[str]:
    """The ring as loose lines in no order, with a gap after each."""
    step, rng = 7919, random.Random(1)
    lines = (line(index * step % count, count, rng.uniform(0.001, 0.008)) for index in range(count))
    return listed(f'{{"closed":false,"segments":[{each}]}}' for each in lines)


WORK: dict[str, tuple[Callable[[int], Iterator[str]], list[str]]] = {
    "spline, open": (partial(chain, closed=False), ["--stage", "spline"]),
    "spline, closed": (partial(chain, closed=True), ["--stage", "spline"]),
    "heal, loose lines": (pieces, ["--stage", "heal", "--tolerance", "0.01"]),
}


def main() -> None:
    fairline = sys.argv[1] if len(sys.argv) > 1 else "target/release/fairline"
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.json")
        command = [fairline, "convert", str(source), "-o", f"{folder}/out.json", "--jobs", "1", "--strict"]
        print(f"CPU time for {LARGE:,} segments over that for {SMALL:,}")
        for name, (chains, flags) in WORK.items():
            usages = []
            for count in (SMALL, LARGE):
                with source.open("w") as file:
                    file.write('{"format":"fairline","version":1,"chains":[')
                    file.writelines(chains(count))
                    file.write("]}")
                usages.append(measure([*command, *flags]))
            (small, _), (large, megabytes) = usages
            print(f"{name:20}{large / small:5.1f} ({large:.1f} s, {megabytes:.0f} MB)")


if __name__ == "__main__":
    main()
