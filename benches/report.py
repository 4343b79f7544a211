"""Times the report of a large font: writing it, and using it in headless Chromium without a GPU.

python3 benches/report.py FONT [FAIRLINE]

Needs playwright, and chromium on the PATH.
"""

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import CDPSession, Page, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
REPEATS = 5
# What the user does, in this order, as a script in the page. `i` counts the repeats.
ACTIONS = {
    "go to a glyph": "choose(files[0].glyphs.at(-1 - 37 * i), true)",
    "drag it, each frame": "view.camera.pan(9, 3), view.moved()",
    "search the tree": "tree.search.value = 'aeiou'[i % 5], tree.fill()",
    "show the whole font": "tree.search.value = '', choose(files[0].parts[0], true)",
    "drag that, each frame": "view.camera.pan(9, 3), view.moved()",
}


def cpu_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def thread_milliseconds(devtools: CDPSession) -> float:
    """The CPU time of the page's main thread so far, which other work on the machine does not lengthen."""
    metrics = devtools.send("Performance.getMetrics")["metrics"]
    return next(1000 * float(metric["value"]) for metric in metrics if metric["name"] == "ThreadTime")


def cost(page: Page, devtools: CDPSession, action: str) -> float:
    """The median of what `action` and the frame after it take."""
    script = f"(i) => ({action}, new Promise((done) => requestAnimationFrame(() => setTimeout(done))))"
    times = []
    for i in range(REPEATS):
        start = thread_milliseconds(devtools)
        page.evaluate(script, i)
        times.append(thread_milliseconds(devtools) - start)
    page.wait_for_selector("#view[aria-busy=false]")
    return statistics.median(times)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    fairline = sys.argv[2] if len(sys.argv) > 2 else "target/release/fairline"
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder, "report.html")
        smooth = [fairline, "smooth", sys.argv[1], "-o", str(Path(folder, "out.json")), "--quiet"]
        plain, drawn = cpu_seconds(smooth), cpu_seconds([*smooth, "--report", str(report)])
        print(f"smooth takes {drawn / plain:.2f} times as long with --report ({drawn:.1f} CPU seconds)")

        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1440, "height": 900}, offline=True)
        page.goto(report.as_uri())
        page.wait_for_selector("#view[aria-busy=false]")
        devtools = page.context.new_cdp_session(page)
        devtools.send("Performance.enable")
        start = thread_milliseconds(devtools)
        page.reload()
        page.wait_for_selector("#view[aria-busy=false]")
        opened, glyphs = thread_milliseconds(devtools) - start, page.evaluate("files[0].glyphs.length")
        print(f"{glyphs:,} glyphs with outlines, in a page of {report.stat().st_size / 1e6:.1f} MB")
        print(f"{'open the page':24}{opened:6.0f} ms")
        for name, action in ACTIONS.items():
            print(f"{name:24}{cost(page, devtools, action):6.0f} ms")


if __name__ == "__main__":
    main()
