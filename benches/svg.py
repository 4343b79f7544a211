"""Shows that SVG is read and patched in linear time, and that runaway files are refused quickly.

python3 benches/svg.py [FAIRLINE]
"""

import gzip
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from usage import copy_and_rewrite, print_growth, print_refusal

SMALL, LARGE = 20_000, 200_000
QUOTES = '""'
WAVE = "c1.25 2.5 3.75 2.5 5 0"


def page(content: str, entities: str = "") -> str:
    return f'<!DOCTYPE svg [{entities}]><svg xmlns="http://www.w3.org/2000/svg">{content}</svg>'


def repeat(count: int, item: Callable[[int], str]) -> str:
    return "".join(map(item, range(count)))


DRAWINGS: dict[str, Callable[[int], str]] = {
    "segments in one subpath": lambda n: page(f'<path d="M0 0{WAVE * n}"/>'),
    "subpaths in one path": lambda n: page(f'<path d="{f"m1 0{WAVE}" * n}"/>'),
    "paths in named groups": lambda n: page(
        repeat(n, lambda i: f'<g id="g{i}"><path d="M{i} 0{WAVE}"/></g>')
    ),
    "shapes with a CSS rule each": lambda n: page(
        f"<style>{repeat(n, lambda i: f'.c{i}{{fill:red}}')}</style>"
        + repeat(n, lambda i: f'<rect class="c{i}" x="{i}" width="4" height="3"/>')
    ),
    "placements by use": lambda n: page(
        f'<defs><path id="p" d="M0 0{WAVE}"/></defs>' + repeat(n, lambda i: f'<use href="#p" x="{i}"/>')
    ),
}
RUNAWAYS = {
    "200,000 nested groups": page("<g>" * LARGE + "</g>" * LARGE),
    "use, doubled 60 times": page(
        repeat(60, lambda i: f'<g id="g{i + 1}">' + f'<use href="#g{i}"/>' * 2 + "</g>")
    ),
    "an entity, tenfold 9 times": page("&e9;", repeat(9, lambda i: f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">')),
    "an element with 200,000 attributes": page(f"<g {repeat(LARGE, lambda i: f'a{i}={QUOTES} ')}/>"),
    "a selector that backtracks": page(
        f"<style>a {'g ' * 30}{{fill:red}}</style>" + "<g>" * 99 + "</g>" * 99
    ),
}


def main() -> None:
    fairline = sys.argv[1] if len(sys.argv) > 1 else "target/release/fairline"
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.svg")
        copy = [fairline, "convert", str(source), "-o", str(Path(folder, "out.svg")), "--jobs", "1"]
        runaways = {name: text.encode() for name, text in RUNAWAYS.items()}
        runaways["4 GB of spaces, gzipped"] = gzip.compress(b" " * 4_000_000) * 1000
        for name, content in runaways.items():
            source.write_bytes(content)
            print_refusal(name, copy)
        print(f"\nTime for {LARGE:,} over time for {SMALL:,}")
        for name, drawing in DRAWINGS.items():
            times = []
            for count in (SMALL, LARGE):
                source.write_text(drawing(count))
                times.append(copy_and_rewrite(copy))
            print_growth(name, *times)


if __name__ == "__main__":
    main()
