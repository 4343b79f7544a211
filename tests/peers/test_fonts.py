"""The font plugins against fontTools, fontmake and the judge."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.recordingPen import DecomposingRecordingPen, RecordingPointPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables import _g_l_y_f as glyf
from fontTools.ufoLib import UFOReader
from fontTools.varLib import interpolatable

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
FONTS = SHARED / "corpus" / "fonts"
ROBOTO = FONTS / "roboto-subset" / "RobotoSubset.designspace"
sys.path.insert(0, str(SHARED / "judge"))

# The judge measures about 60 chains a second, so it takes this many of each font unless FAIRLINE_FULL is set.
JUDGED = 60


def fairline(*arguments):
    done = subprocess.run([os.environ["FAIRLINE"], *map(str, arguments)], capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()


def fontmake(folder, *arguments):
    command = [sys.executable, "-m", "fontmake", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()


def drawn(glyphs, name):
    """The distinct points of each contour of a glyph, with its components followed."""
    pen = DecomposingRecordingPen(glyphs)
    glyphs[name].draw(pen)
    contours, points = [], []
    for verb, arguments in pen.value:
        points += [point for point in arguments if point is not None]
        if verb in ("closePath", "endPath"):
            ring = np.array(points, float)
            contours.append(ring[np.abs(ring - np.roll(ring, 1, axis=0)).max(axis=1) > 0.01])
            points = []
    return [contour for contour in contours if len(contour)]


def assert_same_font(binary, ufo, location=None):
    font, reader = TTFont(binary), UFOReader(ufo, validate=True)
    theirs, ours = font.getGlyphSet(location=location), reader.getGlyphSet()
    assert reader.readLib()["public.glyphOrder"] == font.getGlyphOrder()
    assert reader.getCharacterMapping() == {code: [name] for code, name in font.getBestCmap().items()}
    # fontTools rounds a variable glyph's side bearing, which shifts the glyph sideways.
    slack = [0.51 if location else 0.01, 0.02]
    for name in font.getGlyphOrder():
        for mine, other in zip(drawn(ours, name), drawn(theirs, name), strict=True):
            assert mine.shape == other.shape, name
            assert min((np.abs(np.roll(mine, k, axis=0) - other) / slack).max() for k in (0, 1, -1)) <= 1, (
                name
            )
        glyph = SimpleNamespace()
        ours.readGlyph(name, glyph)
        assert getattr(glyph, "width", 0) == pytest.approx(theirs[name].width, abs=0.51), name
    info = SimpleNamespace()
    reader.readInfo(info)
    assert (info.unitsPerEm, info.openTypeHheaAscender) == (font["head"].unitsPerEm, font["hhea"].ascent)
    assert (info.familyName, info.xHeight) == (font["name"].getBestFamilyName(), font["OS/2"].sxHeight)


@pytest.mark.parametrize(
    ("path", "weight"),
    [
        (FONTS / "Rosarivo-Regular.ttf", None),
        (FONTS / "SourceSansPro-Italic.otf", None),
        (FONTS / "LibreCaslonText-wght.ttf", None),
        (FONTS / "LibreCaslonText-wght.ttf", 625),
        (ROOT / "formats/font/tests/data/pebble-cff2.otf", 600),
    ],
)
def test_a_ufo_draws_what_fonttools_draws_from_the_font(path, weight, tmp_path):
    fairline("convert", path, "-o", tmp_path / "a.ufo", *(["--instance", f"wght={weight}"] if weight else []))
    assert_same_font(path, tmp_path / "a.ufo", weight and {"wght": weight})


def test_slanted_and_point_anchored_components_keep_their_places(tmp_path):
    font = TTFont(ROOT / "samples/pebble/Pebble.ttf")
    bowl, accent = font["glyf"]["oacute"].components
    bowl.transform, bowl.flags = [[0.75, 0.25], [-0.5, 1.25]], glyf.UNSCALED_COMPONENT_OFFSET
    del accent.x, accent.y
    accent.firstPt, accent.secondPt = 3, 1
    font.save(tmp_path / "a.ttf")
    expected, _, _ = font["glyf"]["oacute"].getCoordinates(font["glyf"])
    shift = font["hmtx"]["oacute"][1] - font["glyf"]["oacute"].xMin
    fairline("convert", tmp_path / "a.ttf", "-o", tmp_path / "a.ufo")
    found = np.vstack(drawn(UFOReader(tmp_path / "a.ufo").getGlyphSet(), "oacute")) - [shift, 0]
    assert np.abs(found[:, None] - np.array(expected)).max(axis=2).min(axis=0).max() < 0.01


@pytest.mark.parametrize("name", ["SourceSansPro-Italic.otf", "Rosarivo-Regular.ttf"])
def test_the_judge_finds_a_smoothed_font_g2_and_within_the_tolerance(name, tmp_path):
    import load
    import measure

    fairline("smooth", FONTS / name, "-o", tmp_path / "a.ufo", "--tolerance", 1)
    before, after = load.load(FONTS / name), load.load(tmp_path / "a.ufo")
    assert len(before) == len(after)
    stride = 1 if os.environ.get("FAIRLINE_FULL") else len(before) // JUDGED
    figures = measure.compare(before[::stride], after[::stride], 1)
    assert figures["chains_over_tolerance"] == figures["corners_lost"] == figures["lines_bent"] == 0, figures
    assert figures["not_g2"] <= 0.005 * figures["smooth_joints"], figures


def test_a_ufo_made_of_a_font_compiles(tmp_path):
    fairline("smooth", FONTS / "Rosarivo-Regular.ttf", "-o", tmp_path / "a.ufo", "--select", "text:Hamburg")
    fontmake(
        tmp_path, "-u", "a.ufo", "-o", "ttf", "--keep-direction", "--keep-overlaps", "--output-path", "a.ttf"
    )
    built, original = TTFont(tmp_path / "a.ttf"), TTFont(FONTS / "Rosarivo-Regular.ttf")
    assert built.getBestCmap().keys() == original.getBestCmap().keys()


def masters(designspace):
    return [
        UFOReader(source.path).getGlyphSet() for source in DesignSpaceDocument.fromfile(designspace).sources
    ]


def problems(designspace):
    found = interpolatable.test(masters(designspace))
    return {(glyph, problem["type"], problem.get("contour")) for glyph in found for problem in found[glyph]}


def point_types(glyph):
    pen = RecordingPointPen()
    glyph.drawPoints(pen)
    return [(verb, arguments[1:2]) for verb, arguments, _ in pen.value]


@pytest.mark.parametrize("options", [[], ["--grid", "1"]])
def test_a_smoothed_family_still_interpolates_and_builds(options, tmp_path):
    smoothed = tmp_path / ROBOTO.name
    fairline("smooth", ROBOTO, "-o", smoothed, *options)
    (old, _), (regular, bold) = masters(ROBOTO), masters(smoothed)
    assert any(old.getGLIF(name) != regular.getGLIF(name) for name in old.keys())
    assert all(point_types(regular[name]) == point_types(bold[name]) for name in old.keys())
    assert problems(smoothed) <= problems(ROBOTO)
    fontmake(tmp_path, "-m", smoothed, "-o", "variable", "--output-path", "a.ttf")
    assert TTFont(tmp_path / "a.ttf")["gvar"].variations["a"]
