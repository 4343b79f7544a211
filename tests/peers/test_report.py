"""The HTML report in headless Chromium, used as a reader would use it.

Chromium is the program named by the environment variable CHROMIUM, or else the one on the PATH.
"""

import json
import math
import os
import plistlib
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-3d-apis",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
HOSTILE = '</script><img src=x onerror="document.title=1"><!-- {{data}} &amp;'
# Two quarter circles of radius 10 between lines: the curvature jumps at four joints.
SLOT = "M0 0H30A10 10 0 0 1 40 10V30A10 10 0 0 1 30 40H0Z"
ORANGE, BLUE = (224, 123, 26), (31, 116, 224)


@pytest.fixture(scope="module")
def page():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert program, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)


@pytest.fixture
def report(page, tmp_path):
    """Runs fairline and opens its report. The page must raise no error and ask for nothing but itself."""
    faults, requests = [], []
    listeners = {
        "pageerror": lambda error: faults.append(str(error)),
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "request": lambda request: requests.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    path = tmp_path / "report.html"

    def run(*arguments, status=0):
        command = [os.path.abspath(os.environ["FAIRLINE"]), *arguments, "--report", path]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        page.goto(path.as_uri())
        settle(page)
        return page

    yield run
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert not faults
    assert set(requests) == {path.as_uri()}


def settle(page):
    expect(page.locator("#view")).to_have_attribute("aria-busy", "false", timeout=60_000)


def picture(page):
    settle(page)
    return page.evaluate("document.getElementById('view').toDataURL()")


def pixels_near(page, colour, slack=30):
    settle(page)
    return page.evaluate(
        """([colour, slack]) => {
            const canvas = document.getElementById('view');
            const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
            let found = 0;
            for (let i = 0; i < data.length; i += 4) {
                found += data[i + 3] > 60 && colour.every((own, c) => Math.abs(data[i + c] - own) < slack);
            }
            return found;
        }""",
        [list(colour), slack],
    )


def value(page, where, term):
    return page.locator(f"#{where} div", has=page.locator(f"dt:text-is('{term}')")).locator("dd").inner_text()


def figures(text):
    return [float(word) for word in re.findall(r"-?[\d.]+(?:e-?\d+)?", text.replace("−", "-"))]


def middle(page):
    box = page.locator("#view").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, across, down):
    x, y = middle(page)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=3)
    page.mouse.up()


def write_svg(path, body):
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{body}</svg>')


def write_chains(path, chains):
    path.write_text(json.dumps({"format": "fairline", "version": 1, "units": "mm", "chains": chains}))


def bent_line(name, y, turn):
    """A line that meets a parabola at (10, y), with a kink of `turn` degrees."""
    rise = 5 * math.tan(math.radians(turn))
    segments = [[[0, y, 0], [10, y, 0]], [[10, y, 0], [15, y + rise, 0], [20, y + 5, 0]]]
    return {"name": name, "closed": False, "segments": [{"points": points} for points in segments]}


def test_before_and_after_are_drawn_and_can_be_moved(report, tmp_path):
    write_svg(tmp_path / "in.svg", f'<path id="slot" d="{SLOT}"/>')
    page = report("smooth", "in.svg", "-o", "out.svg", "--tolerance", "0.2")
    assert figures(value(page, "totals", "Joints not G2")) == [4, 0]
    deviation, tolerance = figures(value(page, "totals", "Deviation"))
    assert 0 < deviation <= tolerance == 0.2
    expect(page.locator("#faults-tab")).to_have_text("✓ G2, within tolerance")
    for chart in ["#curvature .before", "#curvature .after", "#deviation .after"]:
        assert page.locator(chart).bounding_box()["height"] > 5

    assert pixels_near(page, ORANGE) > 100 and pixels_near(page, BLUE) > 300
    page.get_by_label("After", exact=True).check()
    assert pixels_near(page, ORANGE) == 0
    page.get_by_label("Combs").uncheck()
    assert pixels_near(page, BLUE) == 0

    fitted = picture(page)
    drag(page, 60, 20)
    panned = picture(page)
    page.mouse.wheel(0, -300)
    page.wait_for_timeout(300)
    assert len({fitted, panned, picture(page)}) == 3
    page.get_by_role("button", name="Fit").click()
    assert picture(page) == fitted


def test_the_charts_read_true_values(report, tmp_path):
    write_svg(tmp_path / "old.svg", '<circle cx="50" cy="50" r="20.1"/>')
    write_svg(tmp_path / "new.svg", '<circle cx="50" cy="50" r="20"/>')
    page = report("check", "new.svg", "--against", "old.svg", "--tolerance", "0.2")
    page.locator("#curvature").hover()
    curvature, deviation = (figures(text) for text in page.locator("output").all_inner_texts())
    assert curvature == pytest.approx([1 / 20.1, 1 / 20], rel=2e-3)
    assert deviation == pytest.approx([-0.1], rel=0.02)


def test_faults_come_worst_first_and_lead_to_the_spot(report, tmp_path):
    chains = [bent_line("jump", 0, 0), bent_line("slight", 20, 2), bent_line("worst", 40, 7)]
    write_chains(tmp_path / "in.json", chains)
    page = report("check", "in.json", status=1)
    expect(page.locator("#modes")).to_be_hidden()
    expect(page.locator("#faults .row > :first-child")).to_have_text(["worst", "slight", "jump"])
    page.locator("#faults .row").nth(1).click()
    expect(page.locator("#part-name")).to_have_text("slight")
    settle(page)
    page.mouse.move(*middle(page))
    expect(page.locator("#tip")).to_contain_text(re.compile(r"Kink.*at 10, 20\sTurns 2°", re.DOTALL))


def test_a_chosen_part_shows_its_properties(report, tmp_path):
    plates = '<rect id="plate" x="10" y="10" width="30" height="20"/><rect x="60" width="10" height="10"/>'
    write_svg(tmp_path / "in.svg", f'<g id="plates">{plates}</g>')
    page = report("props", "in.svg")
    assert figures(value(page, "properties", "Area")) == [700]
    whole = picture(page)
    page.get_by_role("treeitem", name="plate", exact=True).click()
    assert figures(value(page, "properties", "Area")) == [600]
    assert figures(value(page, "properties", "Length")) == [100]
    assert picture(page) != whole


def test_names_stay_text_and_a_failed_file_is_shown(report, tmp_path):
    (tmp_path / "in").mkdir()
    write_chains(tmp_path / "in" / "a <b>.json", [bent_line(HOSTILE, 0, 3)])
    (tmp_path / "in" / "broken.svg").write_text("<svg><path")
    page = report("check", "in", status=2)
    expect(page.locator("#messages .error")).to_contain_text("broken.svg")
    page.get_by_role("treeitem", name="broken.svg").click()
    expect(page.locator("#blank")).to_be_visible()
    page.locator("#faults-tab").click()
    page.locator("#faults .row").click()
    assert page.locator("#part-name").text_content() == HOSTILE
    assert page.locator("img, .row b").count() == 0 and "fairline" in page.title()


def test_a_loft_has_zebra_stripes_and_turns_without_webgl(report, tmp_path):
    rows = []
    for z, radius in [(0, 10), (10, 14), (20, 9)]:
        rows.append(f"section s{z} z={z} closed")
        rows += [
            f"{radius * math.cos(i * math.pi / 12)} {radius * math.sin(i * math.pi / 12)}" for i in range(24)
        ]
    (tmp_path / "vase.xsec").write_text("\n".join(rows))
    page = report("loft", "vase.xsec", "-o", "vase.json", "--cap", "--tolerance", "0.02")
    assert page.evaluate("document.createElement('canvas').getContext('webgl')") is None
    assert figures(value(page, "properties", "Volume"))[0] > math.pi * 9**2 * 20
    dark, pale = (38, 67, 115), (215, 219, 224)
    assert pixels_near(page, dark) > 10_000 and pixels_near(page, pale, 45) > 10_000
    upright = picture(page)
    drag(page, 0, 80)
    page.get_by_role("button", name="Fit").click()
    assert picture(page) != upright
    page.get_by_label("Zebra").uncheck()
    assert pixels_near(page, dark, 15) == 0


def test_a_sweep_and_its_properties_are_drawn(report, tmp_path):
    write_svg(tmp_path / "profile.svg", '<circle r="2"/>')
    write_svg(tmp_path / "path.svg", '<circle cx="50" cy="50" r="20"/>')
    page = report("sweep", "profile.svg", "--along", "path.svg", "-o", "ring.json")
    expect(page.locator("#subject")).to_have_text("profile.svg, path.svg")
    volume = 2 * math.pi**2 * 20 * 2**2
    assert figures(value(page, "properties", "Volume")) == pytest.approx([volume], rel=1e-5)
    page = report("props", "ring.json", "--density", "2")
    assert figures(value(page, "properties", "Mass")) == pytest.approx([2 * volume], rel=1e-5)
    assert figures(value(page, "properties", "Surface area")) == pytest.approx([volume], rel=1e-5)


def test_a_space_curve_turns_and_its_deviation_has_no_sign(report, tmp_path):
    turns = [i * math.pi / 16 for i in range(48)]
    (tmp_path / "coil.xsec").write_text(
        "".join(f"{9 * math.cos(a)} {9 * math.sin(a)} {2 * a}\n" for a in turns)
    )
    page = report("fit", "coil.xsec", "-o", "coil.json", "--tolerance", "0.05")
    deviation, tolerance = figures(value(page, "totals", "Deviation"))
    dots, limit = (
        page.locator(f"#deviation path.{name}").evaluate("e => e.getBBox().y") for name in ["dots", "limit"]
    )
    zero = page.locator("#deviation .zero").evaluate("e => e.getBBox().y")
    assert (zero - dots) / (zero - limit) == pytest.approx(deviation / tolerance, rel=0.05)
    slanted = picture(page)
    page.get_by_title("Look along z").click()
    assert picture(page) != slanted


def write_font(folder, count):
    (folder / "glyphs").mkdir(parents=True)
    names = {f"glyph{i}": f"g{i}.glif" for i in range(count)}
    plists = {
        "metainfo": {"creator": "test", "formatVersion": 3},
        "fontinfo": {"unitsPerEm": 1000},
        "layercontents": [["public.default", "glyphs"]],
        "glyphs/contents": names,
    }
    for name, content in plists.items():
        (folder / f"{name}.plist").write_bytes(plistlib.dumps(content))
    points = [
        (0, 0, "line"),
        (300, 0, "line"),
        (410, 0, ""),
        (500, 90, ""),
        (500, 200, "curve"),
        (500, 700, "line"),
    ]
    kind = {"": "", "line": ' type="line"', "curve": ' type="curve"'}
    contour = "".join(f'<point x="{x}" y="{y}"{kind[name]}/>' for x, y, name in points)
    for name, file in names.items():
        outline = f'<advance width="600"/><outline><contour>{contour}</contour></outline>'
        (folder / "glyphs" / file).write_text(f'<glyph name="{name}" format="2">{outline}</glyph>')


def test_a_font_of_3000_glyphs_keeps_the_page_small(report, tmp_path):
    write_font(tmp_path / "big.ufo", 3000)
    page = report("check", "big.ufo", status=1)
    expect(page.locator("#faults-tab")).to_contain_text("6,000")
    assert page.locator("*").count() < 700
    page.get_by_role("searchbox").fill("glyph2999")
    page.keyboard.press("Enter")
    expect(page.locator("#part-name")).to_have_text("glyph2999")
    assert pixels_near(page, BLUE) > 300
