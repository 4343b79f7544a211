"""DXF against ezdxf: it draws what we read, and finds no fault in what we write."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from dxf_curves import assert_within, chains, drawn, size
from dxf_workshop import VERSIONS, workshop
from ezdxf import recover
from ezdxf.lldxf.tagger import ascii_tags_loader
from ezdxf.lldxf.tags import group_tags

ROOT = Path(__file__).resolve().parents[2]
CORPUS = ROOT.parent / "shared" / "corpus"
DRAWINGS = sorted((CORPUS / "dxf").glob("*.dxf"))
CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "VERTEX", "SEQEND", "SPLINE"}
TOLERANCE = 0.01
# The chords that distances are measured to may add a twentieth.
MEASURED = 1.05
AGREEMENT = 1e-6


def fairline(*arguments):
    command = [os.environ["FAIRLINE"], *map(str, arguments), "--json"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode in (0, 1), run.stderr
    return json.loads(run.stdout)["files"][0]


def records(path):
    with path.open(encoding="latin-1") as stream:
        return [[tuple(tag) for tag in record] for record in group_tags(ascii_tags_loader(stream))]


def audited(path, fixes=0):
    """The drawing, if ezdxf finds no error in it and mends no more than `fixes` faults."""
    drawing, auditor = recover.readfile(path)
    assert not auditor.errors and len(auditor.fixes) <= fixes, [
        f.message for f in auditor.errors + auditor.fixes
    ]
    header, *rest = records(path)
    handles = [int(value, 16) for record in rest for code, value in record[:4] if code in (5, 105)]
    assert len(handles) == len(set(handles))
    if (9, "$HANDSEED") in header and not fixes:
        assert int(header[header.index((9, "$HANDSEED")) + 1][1], 16) > max(handles, default=0)
    return drawing


def assert_agrees(path, drawing, tmp_path):
    """Returns the curves that ezdxf draws, which must be the ones that we read."""
    fairline("convert", path, "-o", tmp_path / "read.json")
    ours, theirs = chains(tmp_path / "read.json"), drawn(drawing.modelspace())
    assert_within(ours, theirs, AGREEMENT * size(theirs))
    return theirs


def assert_keeps_the_rest(source, result):
    def rest(path):
        # The header states the next handle. Groups and hatches list an old entity's successors.
        lists = {"SECTION": (5,), "GROUP": (340,), "HATCH": (97, 330)}
        others = [record for record in records(path) if record[0][1] not in CURVES]
        return [[tag for tag in record if tag[0] not in lists.get(record[0][1], ())] for record in others]

    assert rest(result) == rest(source)


@pytest.mark.parametrize("source", DRAWINGS, ids=lambda path: path.stem)
def test_a_real_drawing_is_read_as_ezdxf_draws_it_and_changed_without_fault(source, tmp_path):
    drawing, auditor = recover.readfile(source)
    before = assert_agrees(source, drawing, tmp_path)
    result = tmp_path / "out.dxf"
    for stage in ("heal", "smooth", "fit"):
        fairline("convert", source, "-o", result, "--stage", stage, "--tolerance", TOLERANCE)
        assert_within(before, drawn(audited(result, len(auditor.fixes)).modelspace()), MEASURED * TOLERANCE)
        assert_keeps_the_rest(source, result)


@pytest.mark.parametrize(
    "source",
    [
        *(f"samples/{name}" for name in ("swan.svg", "bracket.igs", "airfoil.dat", "blade.xsec")),
        "samples/pebble/Pebble.ttf",
        "samples/pebble/Pebble-Bold.ufo",
        "formats/json/tests/fixtures/version-1.json",
    ],
)
def test_a_new_drawing_from_any_format_has_no_fault(source, tmp_path):
    result = tmp_path / "out.dxf"
    for command in (["convert"], ["smooth", "--dxf-pieces"], ["convert", "--dxf-version", "r12"], ["fit"]):
        fairline(*command, ROOT / source, "-o", result)
        assert_agrees(result, audited(result), tmp_path)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_ragged_drawing_is_healed_smoothed_and_fitted_in_place(version, tmp_path):
    source, healed, result = (tmp_path / f"{name}.dxf" for name in ("ragged", "healed", "out"))
    workshop(version).saveas(source)
    assert_agrees(source, audited(source), tmp_path)
    fairline("convert", source, "-o", result)
    assert result.read_bytes() == source.read_bytes()

    fairline("convert", source, "-o", healed, "--stage", "heal")
    before = assert_agrees(healed, audited(healed), tmp_path)
    assert_keeps_the_rest(source, healed)
    read = json.loads((tmp_path / "read.json").read_text())["chains"]
    # Three plates in model space, and nine that blocks draw.
    assert sum(chain["closed"] and len(chain["segments"]) == 8 for chain in read) == 12

    for command in ("smooth", "fit"):
        joints = fairline(command, healed, "-o", result)["joints"]
        assert_within(before, drawn(audited(result).modelspace()), MEASURED * TOLERANCE)
        assert_keeps_the_rest(source, result)
        check = fairline("check", result, "--against", healed)
        assert check["against"]["faults"] == []
        # The file is as smooth as the run said, apart from the tangent arcs that R12 gets.
        assert version == "R12" or check["joint_counts"]["faults"] == joints["left"] < joints["mended"] / 100
