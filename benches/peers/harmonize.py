"""FontForge's Harmonize on a sheet whose paths use only M, L, Q, C and Z, for `benches/engine.py`.

/usr/bin/python3 benches/peers/harmonize.py IN.svg OUT.txt
"""

import re
import sys

import fontforge


def contour_of(data: str) -> fontforge.contour:
    contour = fontforge.contour()
    x = y = 0.0
    for command, arguments in re.findall(r"([MLQC])([^A-Z]*)", data):
        numbers = [float(word) for word in arguments.replace(",", " ").split()]
        if command == "Q":
            ends = zip((x, y, *numbers[2:]), 2 * numbers[:2], strict=True)
            numbers = [(end + 2 * apex) / 3 for end, apex in ends] + numbers[2:]
        {"M": contour.moveTo, "L": contour.lineTo}.get(command, contour.cubicTo)(*numbers)
        x, y = numbers[-2:]
    if (contour[0].x, contour[0].y) == (x, y):
        del contour[len(contour) - 1]
    contour.closed = True
    return contour


font = fontforge.font()
with open(sys.argv[1]) as sheet, open(sys.argv[2], "w") as output:
    for number, path in enumerate(re.findall(r' d="([^"]*)"', sheet.read())):
        layer = fontforge.layer()
        for data in filter(str.strip, path.split("Z")):
            layer += contour_of(data)
        glyph = font.createChar(-1, f"g{number}")
        glyph.foreground = layer
        glyph.harmonize()
        for contour in glyph.foreground:
            print(*(f"{point.x},{point.y}" for point in contour), file=output)
