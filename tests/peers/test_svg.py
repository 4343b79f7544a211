"""The SVG plugin against resvg's pictures and the judge's reading."""

import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import resvg_py
from PIL import Image
from scipy import ndimage

SHARED = Path(__file__).resolve().parents[3] / "shared"
CORPUS = SHARED / "corpus" / "svg"
REAL = sorted(CORPUS.glob("real/*.svg"))
TRAPS = sorted(CORPUS.glob("traps/*.svg"))
SUITE = sorted(CORPUS.glob("suite/*.svg"))
sys.path.insert(0, str(SHARED / "judge"))

# Every picture is this wide or high, whichever is more.
SIDE = 400
# resvg samples four times down a pixel, so an edge that moves at all can change it by a quarter of 255,
# and the two edges of a thin line by half.
VISIBLE = 130
# resvg refuses a page with no area.
NOT_RENDERED = {"structure-svg-negative-size.svg", "structure-svg-zero-size.svg"}


def fairline(*arguments, statuses=(0,)):
    command = [os.environ["FAIRLINE"], *map(str, arguments), "--json", "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in statuses, done.stderr
    return json.loads(done.stdout)


def text(path):
    data = path.read_bytes()
    markup = data.decode("utf-16" if data.startswith(b"\xff\xfe") else "latin-1")
    return re.sub(r"^<\?xml.*?\?>", "", markup)


def render(markup, **options):
    png = resvg_py.svg_to_bytes(
        svg_string=markup, background="white", dpi=96, skip_system_fonts=True, **options
    )
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=np.int16)


def picture(path):
    return render(text(path), width=SIDE, height=SIDE)


def pixel(path):
    """The size of a pixel of `picture`, in the root's user units."""
    root = re.search(r"<(?:\w+:)?svg\b[^>]*>", text(path))[0]
    if view_box := re.search(r"viewBox=[\"']([^\"']*)", root):
        return max(map(float, view_box[1].replace(",", " ").split()[2:])) / SIDE
    return max(render(text(path)).shape) / SIDE


def changed_pixels(source, output):
    return int((np.abs(picture(source) - picture(output)).max(axis=2) > VISIBLE).sum())


def name(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.parametrize("source", SUITE + REAL + TRAPS, ids=name)
def test_smoothing_at_a_tenth_of_a_pixel_keeps_the_picture_and_the_promise(source, tmp_path):
    output = tmp_path / source.name
    tolerance = 0.1 if source.name in NOT_RENDERED else 0.1 * pixel(source)
    [said] = fairline("smooth", source, "-o", output, "--tolerance", tolerance)["files"]
    if output.read_bytes() == source.read_bytes():
        return
    assert changed_pixels(source, output) == 0

    [written] = fairline("check", output, "--against", source, "--tolerance", tolerance, statuses=(0, 1))[
        "files"
    ]
    assert (written["against"]["over_tolerance"], written["against"]["corners_lost"]) == (0, 0)
    if not any("left alone:" in message["cause"] for message in said["messages"]):
        unmended = [message for message in said["messages"] if message["kind"] == "unmended"]
        assert written["joint_counts"]["faults"] == len(unmended)

    again = tmp_path / "again.svg"
    fairline("smooth", output, "-o", again, "--tolerance", tolerance)
    assert again.read_bytes() == output.read_bytes()


def test_the_comparison_sees_a_move_of_one_pixel(tmp_path):
    source, output = CORPUS / "suite" / "shapes-circle-simple-case.svg", tmp_path / "moved.svg"
    fairline("convert", source, "-o", output, "--stage", f"transform:move={pixel(source)},0")
    assert changed_pixels(source, output) > 100


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    fairline("convert", *SUITE, *REAL, *TRAPS, "-o", folder, "--to", "json")
    return folder


def chains_on_the_page(path):
    import load

    chains = load.load(path)
    for segment in (segment for chain in chains for segment in chain.segments):
        segment.points[:, 1] *= -1
    return chains


# svgelements cannot read the first, and reads no glyphs.
@pytest.mark.parametrize(
    "source", [p for p in REAL + TRAPS if p.stem not in ("matplotlib-plot", "svgfont-source-sans")], ids=name
)
def test_svgelements_reads_the_same_chains(source, models):
    import load

    ours, theirs = chains_on_the_page(models / f"{source.stem}.json"), load.load(source)
    if source.stem in ("cairo-wing", "dots-and-specks"):
        # svgelements also draws symbols and markers where they are defined.
        theirs = theirs[-len(ours) :]
    assert len(ours) == len(theirs)
    for our, their in zip(ours, theirs, strict=True):
        assert (our.closed, len(our.segments)) == (their.closed, len(their.segments))
        for a, b in zip(our.segments, their.segments, strict=True):
            assert np.abs(a.points - b.points).max() <= 1e-6 * our.size


@pytest.mark.parametrize("source", [p for p in SUITE if p.name not in NOT_RENDERED], ids=name)
def test_curves_are_read_wherever_resvg_draws_an_outline(source, models):
    markup = text(source)
    if "<text" in markup or re.search(r'="\d+(cap|ch|ic|lh|rlh|rem|v\w+)"', markup):
        pytest.skip("it depends on the viewer's fonts or window")
    hairlines = "fill:none!important;stroke:black!important;stroke-width:1!important;stroke-linejoin:round"
    size = {"width": SIDE // 2, "height": SIDE // 2}
    expected = render(markup, style_sheet=f"*{{{hairlines}}}", **size)[..., 0] < 200
    parameters = np.linspace(0, 1, 30)
    traces = [
        s.jet(parameters)[0] for c in chains_on_the_page(models / f"{source.stem}.json") for s in c.segments
    ]
    lines = "".join(f'<polyline points="{" ".join(map(str, t[:, :2].ravel()))}"/>' for t in traces)
    root = re.search(r"<(?:\w+:)?svg\b([^>]*?)/?>", markup)[1]
    page = " ".join(re.findall(r'\s(?:width|height|viewBox|preserveAspectRatio)="[^"]*"', root))
    ours = f'<svg xmlns="http://www.w3.org/2000/svg" {page} style="{hairlines}">{lines}</svg>'
    found = render(ours, **size)[..., 0] < 200
    assert not (expected & ~ndimage.binary_dilation(found, iterations=2)).any()
