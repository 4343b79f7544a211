"""The main job by the measure of the judge, which shares no code with us, and `check` against that."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"
sys.path.insert(0, str(SHARED / "judge"))

import load  # noqa: E402
import measure  # noqa: E402


def fairline(*arguments):
    run = subprocess.run(
        [os.environ["FAIRLINE"], *map(str, arguments), "--json"], capture_output=True, text=True
    )
    assert run.returncode in (0, 1), run.stderr
    return run.returncode, json.loads(run.stdout)["files"][0]


@pytest.mark.parametrize(
    ("name", "tolerance", "unit"),
    [
        ("bench/sans.svg", 1, ""),
        ("svg/real/illustrator-lettering.svg", 0.2, ""),
        ("iges/mastercam-outline.igs", 0.01, "mm"),
        ("iges/testlib-112-000.igs", 0.01, "mm"),
    ],
)
def test_smooth_keeps_the_promise_and_check_agrees(name, tolerance, unit, tmp_path):
    source = SHARED / "corpus" / name
    result = tmp_path / source.name
    fairline("smooth", source, "-o", result, "--tolerance", f"{tolerance}{unit}")
    judged = measure.compare(load.load(source), load.load(result), tolerance)
    assert judged["chains_over_tolerance"] == judged["corners_lost"] == judged["lines_bent"] == 0
    assert judged["not_g2"] <= 0.05 * judged["smooth_joints"]

    code, before = fairline("check", source)
    assert before["joint_counts"]["faults"] == judged["not_g2_before"]
    assert code == (judged["not_g2_before"] > 0)

    code, after = fairline("check", result, "--against", source, "--tolerance", f"{tolerance}{unit}")
    assert after["joint_counts"]["faults"] == judged["not_g2"]
    assert after["against"]["tolerance_used"] == pytest.approx(judged["deviation"], abs=0.02)
    assert code == (judged["not_g2"] > 0)


def test_a_fitted_airfoil_is_one_g2_chain_in_opencascade(tmp_path):
    (source,) = (SHARED / "corpus").rglob("e387.dat")
    result = tmp_path / "e387.igs"
    fairline("fit", source, "-o", result, "--tolerance", "1e-4")
    (chain,) = load.load(result)
    judged = measure.compare_points(load.points(source), chain, 1e-4)
    assert judged["not_g2"] == 0 and judged["deviation"] <= 1.01

    code, check = fairline("check", result, "--against", source, "--tolerance", "1e-4")
    assert code == 0
    assert check["against"]["tolerance_used"] == pytest.approx(judged["deviation"], abs=0.02)
