"""A ragged workshop drawing in any DXF version, made with ezdxf."""

import math
import random

import ezdxf

VERSIONS = ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"]
QUARTER = math.tan(math.pi / 8)
# The most that an end misses its neighbour by, along each axis.
RAGGED = 0.002


def plate(layout, x, y, rng=None, **attributes):
    """A rectangle with fillets, as lines and arcs. With `rng`, in any order and with gaps and strays."""
    corners = [(x + 50, y + 10), (x + 50, y + 30), (x + 10, y + 30), (x + 10, y + 10)]
    sides = [((10, 0), (50, 0)), ((60, 10), (60, 30)), ((50, 40), (10, 40)), ((0, 30), (0, 10))]

    def line(ends):
        miss = (lambda: rng.uniform(-RAGGED, RAGGED)) if rng else (lambda: 0)
        return layout.add_line(*[(x + u + miss(), y + v + miss()) for u, v in ends], dxfattribs=attributes)

    def arc(i):
        return layout.add_arc(corners[i], 10, 90 * i - 90, 90 * i, dxfattribs=attributes)

    steps = [(line, side) for side in sides] + [(arc, i) for i in range(4)]
    if rng:
        steps = [(draw, what[:: rng.choice([1, -1])] if draw is line else what) for draw, what in steps]
        steps += [(line, sides[0]), (arc, 2), (line, ((10, 40), (10, 40)))]
        rng.shuffle(steps)
    return [draw(what) for draw, what in steps]


def slot(x, y):
    return [(x, y, 0), (x + 30, y, 1), (x + 30, y + 12, 0), (x, y + 12, 1)]


def add_blocks(drawing, rng):
    space = drawing.modelspace()
    plate(drawing.blocks.new("PLATE", base_point=(5, 5)), 0, 0, rng)
    drawing.blocks["PLATE"].add_attdef("PART", (20, 20))
    pair = drawing.blocks.new("PAIR")
    pair.add_blockref("PLATE", (0, 0), dxfattribs={"rotation": 30, "xscale": 0.5, "yscale": 0.5})
    pair.add_blockref("PLATE", (110, 0), dxfattribs={"xscale": -1})
    pair.add_polyline2d(slot(0, -30), format="xyb", close=True)
    space.add_blockref("PLATE", (0, 200), dxfattribs={"layer": "CUT"}).add_attrib("PART", "A-17", (15, 215))
    space.add_blockref("PAIR", (100, 200), dxfattribs={"xscale": 1.2, "yscale": 0.7, "rotation": 10})
    space.add_blockref("PAIR", (-400, 200), dxfattribs={"extrusion": (0, 0, -1)})
    space.add_blockref("PLATE", (0, 300), dxfattribs={"xscale": 0.4, "yscale": 0.4}).grid((2, 2), (30, 40))


def add_later_entities(drawing, outline):
    space = drawing.modelspace()
    rounded = [(80, 60, 0), (120, 60, QUARTER), (130, 70, 0), (130, 90, -0.3), (80, 90, 0.2)]
    pocket = space.add_lwpolyline(rounded, format="xyb", close=True, dxfattribs={"true_color": 0x336699})
    pocket.set_xdata("CAM", [(1000, "pocket"), (1040, 2.5)])
    pocket.new_extension_dict().add_xrecord("FEED").reset([(1, "slow")])
    hatch = space.add_hatch(color=3)
    hatch.associate(hatch.paths.add_polyline_path(rounded), [pocket])
    hatch = space.add_hatch(color=4)
    hatch.associate(hatch.paths.add_polyline_path([(10, 0), (50, 0), (50, 40), (10, 40)]), outline)
    drawing.groups.new("OUTLINE").set_data(outline)
    space.add_lwpolyline(slot(-200, 60), format="xyb", close=True, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_lwpolyline(
        [(220, 60, 0), (250, 60, 0.3), (250, 75, 0)], format="xyb", dxfattribs={"const_width": 0.5}
    )
    wave = [(0, 120), (10, 135), (25, 118), (45, 130), (60, 120), (70, 140)]

    def shifted(dx):
        return [(x + dx, y, 0) for x, y in wave]

    space.add_spline(shifted(0))
    steered = space.add_spline(shifted(80))
    steered.dxf.start_tangent, steered.dxf.end_tangent = (0, 1, 0), (1, 0, 0)
    space.add_open_spline(shifted(160), degree=2)
    space.add_open_spline([(x, y, y / 4) for x, y, _ in shifted(240)], knots=[0, 0, 0, 0, 1, 1, 3, 3, 3, 3])
    space.add_rational_spline(shifted(320), [1, 2, 0.5, 1, 3, 1], degree=2)
    space.add_open_spline(shifted(400), degree=5)
    space.add_spline().set_closed([(300, 0, 0), (340, 0, 0), (350, 30, 0), (295, 25, 0)], degree=2)
    space.add_ellipse((400, 20), (20, 0), 0.5, 0, math.pi)
    space.add_ellipse((400, 20), (20, 0), 0.9, 0, math.pi, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_mtext("Größe\\P10 mm").set_location((0, -40))


def workshop(version):
    rng = random.Random(version)
    drawing = ezdxf.new(version, units=ezdxf.units.MM)
    drawing.appids.add("CAM")
    drawing.layers.add("CUT", color=1)
    drawing.layers.add("Fräsen", color=2)
    space = drawing.modelspace()
    outline = plate(space, 0, 0, rng, layer="CUT")
    plate(space, 80, 0, layer="Fräsen", color=5)[0].set_xdata("CAM", [(1000, "start")])
    plate(space, 160, 0, rng, layer="CUT")
    space.add_circle((30, 20), 4, dxfattribs={"layer": "CUT"})
    space.add_polyline2d(slot(0, 60), format="xyb", close=True)
    space.add_polyline2d(
        slot(40, 0), format="xyb", dxfattribs={"extrusion": (1, 2, 2), "elevation": (0, 0, 150)}
    )
    turns = [i / 12 for i in range(150)]
    space.add_polyline3d([(260 + 9 * math.cos(a), 20 + 9 * math.sin(a), a) for a in turns])
    space.add_polyline2d([(300 + 5 * a, 80 + 6 * math.sin(a)) for a in turns])
    space.add_linear_dim((0, -15), (0, 0), (60, 0), dimstyle="Standard").render()
    space.add_radius_dim((50, 30), radius=10, angle=45, dimstyle="Standard").render()
    space.add_text("Plate Ø8", dxfattribs={"insert": (0, -30)})
    plate(drawing.layout(), 0, 0)
    add_blocks(drawing, rng)
    if version != "R12":
        add_later_entities(drawing, outline)
    return drawing
