"""Lofts three real blades beside OpenCASCADE's ThruSections: control points, deviation and time.

python3 benches/surfaces.py [FAIRLINE]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from usage import measure

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests/peers"))

import solids  # noqa: E402

RUNS = 15
# The highest degree of OpenCASCADE's section splines: cubics like ours, and its default.
DEGREES = (3, 8)


def command_seconds(command: list[str]) -> float:
    """The CPU time of the whole process: starting, reading, lofting and writing."""
    return measure(command, runs=1).seconds


def call_seconds(call: Callable[[], object]) -> float:
    start = time.thread_time()
    call()
    return time.thread_time() - start


def row(name: str, poles: int, used: float, seconds: Callable[[], float]) -> None:
    least = min(seconds() for _ in range(RUNS))
    print(f"  {name:26} {poles:6} control points  {used:6.2f} of the tolerance  {1000 * least:8.1f} ms")


def main() -> None:
    fairline = sys.argv[1] if len(sys.argv) > 1 else "target/release/fairline"
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "blade.igs")
        for name in solids.BLADES:
            print(name)
            loops = solids.blade(name)
            command = [fairline, "loft", str(solids.STACKS / name), "-o", str(output)]
            ours = partial(command_seconds, [*command, "--tolerance", f"{100 * solids.SHARE}%"])
            ours()
            shape = solids.read(output)
            row(
                "fairline, whole command",
                solids.control_points(shape),
                solids.tolerance_used(shape, loops),
                ours,
            )
            for degree in DEGREES:
                theirs = partial(solids.thru_sections, solids.prepared(loops), degree)
                shape = theirs()
                poles, used = solids.control_points(shape), solids.tolerance_used(shape, loops)
                row(f"OpenCASCADE, degree <= {degree}", poles, used, partial(call_seconds, theirs))


if __name__ == "__main__":
    main()
