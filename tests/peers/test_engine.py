"""The figures of docs/benchmarks.md, by the judge."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"
BENCH = SHARED / "corpus/bench"
sys.path.insert(0, str(SHARED / "judge"))

import load  # noqa: E402
import measure  # noqa: E402


def fairline(*arguments):
    subprocess.run([os.environ["FAIRLINE"], *map(str, arguments), "--quiet"], check=True)


def judged(command, source, result, tolerance):
    fairline(command, source, "-o", result, "--tolerance", tolerance)
    figures = measure.compare(load.load(source), load.load(result), tolerance, polylines=command == "fit")
    assert figures["chains_over_tolerance"] == figures["corners_lost"] == figures["lines_bent"] == 0
    assert figures["chains_reopened"] == 0
    return figures


@pytest.mark.parametrize("name", ["sans.svg", "serif.svg"])
def test_smooth_on_a_sheet(name, tmp_path):
    once, twice = tmp_path / "once.svg", tmp_path / "twice.svg"
    figures = judged("smooth", BENCH / name, once, 1)
    print(name, figures)
    assert figures["not_g2"] + figures["hidden_jumps"] <= 0.001 * figures["smooth_joints"]
    assert figures["segments"] <= 1.2 * figures["segments_before"]
    assert figures["chains_wavier"] <= 0.01 * figures["chains"]
    assert figures["variation_p95"] <= 1.5
    fairline("smooth", once, "-o", twice, "--tolerance", 1)
    assert once.read_bytes() == twice.read_bytes()


@pytest.mark.parametrize(("name", "best_peer"), [("sans-flat.svg", 966), ("serif-flat.svg", 1988)])
def test_fit_on_a_flattened_sheet(name, best_peer, tmp_path):
    figures = judged("fit", BENCH / name, tmp_path / name, 1)
    print(name, figures)
    assert figures["segments"] <= best_peer
    assert figures["not_g2"] <= 0.001 * figures["smooth_joints"]
    assert figures["chains_wavier"] <= 0.03 * figures["chains"]


@pytest.mark.parametrize(("tolerance", "segments", "inflections"), [(4e-4, 212, 85), (1e-4, 427, 158)])
def test_fit_on_airfoils(tolerance, segments, inflections, tmp_path):
    sources = [
        SHARED / "corpus/sections/airfoils" / name for name in (BENCH / "airfoils.txt").read_text().split()
    ]
    fairline("fit", *sources, "-o", tmp_path, "--to", "json", "--tolerance", tolerance)
    results = [load.load(tmp_path / source.with_suffix(".json").name) for source in sources]
    each = [
        measure.compare_points(load.points(s), chain, tolerance)
        for s, (chain,) in zip(sources, results, strict=True)
    ]
    total = {
        key: sum(one[key] for one in each) for key in ("segments", "inflections", "not_g2", "hidden_jumps")
    }
    worst = {key: max(one[key] for one in each) for key in ("deviation", "stray")}
    print(tolerance, total, worst)
    assert total["segments"] <= segments and total["inflections"] <= inflections and total["not_g2"] == 0
    assert worst["deviation"] <= 1 and worst["stray"] <= 0.01


def test_smooth_on_real_drawings(tmp_path):
    each = []
    # The judge cannot read matplotlib's plot.
    for source in sorted(
        p for p in (SHARED / "corpus/svg/real").glob("*.svg") if p.stem != "matplotlib-plot"
    ):
        if chains := load.load(source):
            points = np.vstack([segment.points for chain in chains for segment in chain.segments])
            tolerance = 0.0005 * float(np.linalg.norm(np.ptp(points, axis=0)))
            each.append(judged("smooth", source, tmp_path / source.name, tolerance))
    total = {key: sum(one[key] for one in each) for key in measure.COUNTS}
    print(total)
    assert total["not_g2"] + total["hidden_jumps"] <= 0.005 * total["smooth_joints"]
    assert total["chains_wavier"] <= 0.02 * total["chains"]
