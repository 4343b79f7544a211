"""Glyphs per second for `fairline smooth` on whole fonts, with one thread and with two.

Usage: python benches/fonts.py FAIRLINE FONT... [--runs N]

Times the whole process, reading and writing included. Runs alternate, and each figure is a median.
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

JOBS = (1, 2)


def run(fairline: str, font: Path, jobs: int) -> tuple[float, int]:
    """The seconds that one run took, and the glyphs that it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "smooth.ufo"
        command = [fairline, "smooth", str(font), "-o", str(output), "--jobs", str(jobs), "--quiet"]
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start, len(list(output.glob("glyphs/*.glif")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("fairline", help="a release build of the command")
    parser.add_argument("fonts", nargs="+", type=Path, help="TTF, OTF or UFO")
    parser.add_argument("--runs", type=int, default=21)
    args = parser.parse_args()
    print("| Font | Glyphs | Glyphs/s, one thread | Two threads | Ratio |\n| --- | --- | --- | --- | --- |")
    for font in args.fonts:
        rounds = [[run(args.fairline, font, jobs) for jobs in JOBS] for _ in range(args.runs)]
        (one, glyphs), (two, _) = map(statistics.median_low, zip(*rounds, strict=True))
        print(f"| {font.name} | {glyphs} | {glyphs / one:.0f} | {glyphs / two:.0f} | {one / two:.2f} |")


if __name__ == "__main__":
    main()
