"""The curves of a drawing as ezdxf sees them, those of fairline's JSON, and the distance between them.

A curve is a pair: a function from an array of parameters to points, and the parameters where it may break.
"""

import json
import math

import numpy as np
from ezdxf.math import ConstructionEllipse
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

PROBES_PER_SPAN = 8


def nurbs(knots, points, weights=None):
    degree = len(knots) - len(points) - 1
    weights = np.array(weights or [1.0] * len(points))[:, None]
    spline = BSpline(knots, np.hstack([np.array(points) * weights, weights]), degree)

    def at(parameters):
        values = spline(parameters)
        return values[:, :3] / values[:, 3:]

    return at, np.unique(knots[degree : len(points) + 1])


def conic(entity):
    if entity.dxftype() == "ELLIPSE":
        ellipse = entity.construction_tool()
    else:
        arc = entity.dxf
        angles = (arc.start_angle, arc.end_angle) if entity.dxftype() == "ARC" else (0, 360)
        ellipse = ConstructionEllipse.from_arc(arc.center, arc.radius, arc.extrusion, *angles)
    axes, sweep = np.array([ellipse.major_axis.xyz, ellipse.minor_axis.xyz]), ellipse.param_span
    breaks = ellipse.start_param + np.linspace(0, sweep, 2 + int(sweep))
    return lambda a: np.column_stack([np.cos(a), np.sin(a)]) @ axes + ellipse.center.xyz, breaks


def placed(curve, matrix):
    (at, breaks), rows = curve, np.array(list(matrix.rows()))
    return lambda parameters: at(parameters) @ rows[:3, :3] + rows[3, :3], breaks


def drawn(entities):
    """The curves of the entities, with blocks placed."""
    curves = []
    for entity in entities:
        match entity.dxftype():
            case "LINE":
                curves.append(nurbs([0, 0, 1, 1], [entity.dxf.start.xyz, entity.dxf.end.xyz]))
            case "ARC" | "CIRCLE" | "ELLIPSE":
                curves.append(conic(entity))
            case "SPLINE":
                spline = entity.construction_tool()
                curves.append(nurbs(spline.knots(), [p.xyz for p in spline.control_points], spline.weights()))
            case "LWPOLYLINE" | "POLYLINE":
                curves += drawn(entity.virtual_entities())
            case "INSERT":
                block, cells = drawn(entity.block()), entity.multi_insert() if entity.mcount > 1 else [entity]
                curves += [placed(curve, cell.matrix44()) for cell in cells for curve in block]
    return curves


def chains(path):
    """The curves in a JSON file of fairline's."""
    segments = [segment for chain in json.loads(path.read_text())["chains"] for segment in chain["segments"]]
    return [nurbs(np.repeat([0, 1], len(s["points"])), s["points"], s.get("weights")) for s in segments]


def sampled(curve, steps):
    at, breaks = curve
    return at(np.interp(np.arange((len(breaks) - 1) * steps + 1) / steps, range(len(breaks)), breaks))


def probes(curves):
    return np.vstack([sampled(curve, PROBES_PER_SPAN) for curve in curves])


def size(curves):
    return np.linalg.norm(np.ptp(probes(curves), axis=0))


def flattened(curve, flatness, longest):
    """Points whose chords are at most about `longest` and stay within about `flatness` of the curve."""
    trial = sampled(curve, 2 * PROBES_PER_SPAN)
    chord = np.linalg.norm(trial[2::2] - trial[:-2:2], axis=1).max()
    sag = np.linalg.norm(trial[1::2] - (trial[2::2] + trial[:-2:2]) / 2, axis=1).max()
    return sampled(curve, 1 + int(PROBES_PER_SPAN * max(math.sqrt(sag / flatness), chord / longest)))


def farthest(points, curves, allowed):
    """The distance from `curves` of a point that is beyond `allowed`, or else a bound under that."""
    longest = size(curves) / 1000
    lines = [flattened(curve, allowed / 20, longest) for curve in curves]
    starts, ends = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])

    def distance(point, chords):
        offset, chord = point - starts[chords], ends[chords] - starts[chords]
        share = np.clip((offset * chord).sum(-1) / np.maximum((chord * chord).sum(-1), 1e-300), 0, 1)
        return np.linalg.norm(offset - share[..., None] * chord, axis=-1).min(-1)

    found = distance(points[:, None], KDTree((starts + ends) / 2).query(points, 8)[1])
    # The chords with the nearest middles need not be the nearest.
    for index in np.flatnonzero(found > allowed):
        found[index] = distance(points[index], slice(None))
        if found[index] > allowed:
            return found[index]
    return found.max()


def assert_within(curves, others, allowed):
    assert farthest(probes(curves), others, allowed) <= allowed
    assert farthest(probes(others), curves, allowed) <= allowed
