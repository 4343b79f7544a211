"""Times `fit` beside kurbo and `smooth` beside FontForge, and shows that a fit is linear in its points.

cargo build --release --bin fairline --example kurbo && python3 benches/engine.py [RELEASE_FOLDER]

It reads the sheets of ../shared/corpus/bench. FontForge is Debian's python3-fontforge.
"""

import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from usage import measure

SHEETS = Path(__file__).resolve().parents[2] / "shared/corpus/bench"
SYSTEM_PYTHON = "/usr/bin/python3"
HARMONIZE = str(Path(__file__).with_name("peers") / "harmonize.py")
SMALL, LARGE = 100_000, 1_000_000
TOLERANCE = 0.01
NOISE = 0.002
STEPS: dict[str, Callable[[int], float]] = {
    "a longer curve": lambda _: 0.05,
    "the same curve, denser": lambda count: 300 / count,
}


def race(name: str, ours: list[str], peer: str, theirs: list[str]) -> None:
    own, other = measure(ours, runs=5).seconds, measure(theirs).seconds
    print(
        f"{name:22} {1000 * own:5.0f} ms   {peer} {1000 * other:5.0f} ms   {other / own:5.1f} times as fast"
    )


def write_points(path: Path, count: int, step: float) -> None:
    noise = random.Random(1)
    with path.open("w") as table:
        for i in range(count):
            x = i * step
            y = 10 * math.sin(x / 17) + 3 * math.sin(x / 7.3)
            table.write(f"{noise.gauss(x, NOISE):.5f} {noise.gauss(y, NOISE):.5f}\n")


def main() -> None:
    release = Path(sys.argv[1] if len(sys.argv) > 1 else "target/release")
    has_fontforge = subprocess.run([SYSTEM_PYTHON, "-c", "import fontforge"], check=False).returncode == 0
    with tempfile.TemporaryDirectory() as folder:
        drawing, points, curve = (str(Path(folder, name)) for name in ("out.svg", "in.xsec", "out.json"))

        def fairline(command: str, source: str, result: str, tolerance: float) -> list[str]:
            return [str(release / "fairline"), command, source, "-o", result, "-j1", f"-t{tolerance}"]

        for name in ("sans", "serif"):
            flat, curved = str(SHEETS / f"{name}-flat.svg"), str(SHEETS / f"{name}.svg")
            kurbo = [str(release / "examples/kurbo"), flat, drawing, "1"]
            race(f"fit {name}-flat.svg", fairline("fit", flat, drawing, 1), "kurbo    ", kurbo)
            if has_fontforge:
                fontforge = [SYSTEM_PYTHON, HARMONIZE, curved, drawing]
                race(f"smooth {name}.svg", fairline("smooth", curved, drawing, 1), "FontForge", fontforge)
        print(f"\nfit, {SMALL:,} and {LARGE:,} noisy points")
        for name, step in STEPS.items():
            usages = []
            for count in (SMALL, LARGE):
                write_points(Path(points), count, step(count))
                usages.append(measure(fairline("fit", points, curve, TOLERANCE)))
            small, large = usages
            times = (
                f"{small.seconds:.2f} s and {large.seconds:.2f} s, {large.seconds / small.seconds:.1f} times"
            )
            print(f"{name:22} {times}, in {large.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
