"""Surfaces as OpenCASCADE sees them, for the tests and the benchmark of lofts, sweeps and properties."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.collections import Array1_gp_Pnt
from OCP.Extrema import Extrema_GenLocateExtPS
from OCP.GeomAbs import GeomAbs_C2
from OCP.GeomAdaptor import GeomAdaptor_Surface
from OCP.GeomAPI import GeomAPI_PointsToBSpline, GeomAPI_ProjectPointOnCurve
from OCP.gp import gp_Pnt, gp_Vec
from OCP.IGESControl import IGESControl_Reader
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from scipy.spatial import cKDTree
from scipy.spatial.distance import pdist

STACKS = Path(__file__).resolve().parents[3] / "shared/corpus/sections/stacks"
BLADES = ["rotor37_profile.curve", "hannover_rotor1.crv", "stac_r1_profile.crv"]
# The tolerance for blades, as a share of each section's chord.
SHARE = 5e-4


def read(path: Path) -> Any:
    """The shape in an IGES file, in millimetres, with its sheets left as written."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    reader = IGESControl_Reader()
    Interface_Static.SetIVal_s("read.iges.bspline.continuity", 0)
    reader.ReadFile(str(path))
    if not reader.TransferRoots():
        raise ValueError(f"OpenCASCADE finds nothing in {path}")
    return reader.OneShape()


def faces(shape: Any) -> Iterator[Any]:
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        yield TopoDS.Face(explorer.Current())
        explorer.Next()


def sheets(shape: Any) -> list[Any]:
    return [BRep_Tool.Surface_s(face) for face in faces(shape)]


def control_points(shape: Any) -> int:
    return sum(sheet.NbUPoles() * sheet.NbVPoles() for sheet in sheets(shape))


def jet(sheet: Any, u: float, v: float) -> np.ndarray:
    """The point, and its derivatives by u, v, uu, vv and uv."""
    parts = [gp_Pnt(), *(gp_Vec() for _ in range(5))]
    sheet.D2(u, v, *parts)
    return np.array([part.Coord() for part in parts])


def grid(sheet: Any, steps: int) -> list[np.ndarray]:
    """Values of u and of v that divide each span into `steps`."""
    knots = (
        [sheet.UKnot(i + 1) for i in range(sheet.NbUKnots())],
        [sheet.VKnot(i + 1) for i in range(sheet.NbVKnots())],
    )
    return [np.interp(np.arange((len(k) - 1) * steps + 1) / steps, range(len(k)), k) for k in knots]


def distances(sheet: Any, points: np.ndarray, limits: np.ndarray) -> Iterator[float]:
    """From each point to a point of the sheet near it, so never less than the true distance."""
    us, vs = grid(sheet, 8)
    places = np.array([(u, v) for u in us for v in np.union1d(vs, np.linspace(vs[0], vs[-1], 60))])
    tree = cKDTree([sheet.Value(u, v).Coord() for u, v in places])
    surface = GeomAdaptor_Surface(sheet)
    search = Extrema_GenLocateExtPS(surface)
    for point, limit, starts in zip(points, limits, tree.query(points, 100)[1], strict=True):
        target, least = gp_Pnt(*point), np.inf
        # The nearest starts may all lie on the other side of a thin edge.
        for tried, (u, v) in enumerate(places[starts]):
            search.Perform(target, u, v)
            least = min(
                least, target.Distance(search.Point().Value() if search.IsDone() else sheet.Value(u, v))
            )
            if tried >= 3 and least <= limit:
                break
        else:
            # The search finds no foot for a point just beyond the first or the last section.
            feet = [GeomAPI_ProjectPointOnCurve(target, sheet.VIso(v)) for v in (vs[0], vs[-1])]
            least = min([least, *(foot.LowerDistance() for foot in feet if foot.NbPoints())])
        yield least


def blade(name: str) -> list[np.ndarray]:
    """The loops of a TurboGrid file, each ending with its first point."""
    blocks = (block.splitlines()[1:] for block in (STACKS / name).read_text().split("#"))
    loops = [np.loadtxt(rows) for rows in blocks if any(map(str.strip, rows))]
    return [loop if np.array_equal(loop[0], loop[-1]) else np.vstack([loop, loop[:1]]) for loop in loops]


def tolerance(loop: np.ndarray) -> float:
    return SHARE * float(pdist(loop).max())


def tolerance_used(shape: Any, loops: list[np.ndarray]) -> float:
    limits = np.concatenate([np.full(len(loop), tolerance(loop)) for loop in loops])
    found = [list(distances(sheet, np.vstack(loops), limits)) for sheet in sheets(shape)]
    return float((np.min(found, axis=0) / limits).max())


def prepared(loops: list[np.ndarray]) -> list[tuple[Any, float]]:
    """The points in OpenCASCADE's own arrays, each with its tolerance."""
    arrays = [Array1_gp_Pnt(1, len(loop)) for loop in loops]
    for array, loop in zip(arrays, loops, strict=True):
        for index, point in enumerate(loop):
            array.SetValue(index + 1, gp_Pnt(*point))
    return [(array, tolerance(loop)) for array, loop in zip(arrays, loops, strict=True)]


def thru_sections(sections: list[tuple[Any, float]], max_degree: int) -> Any:
    """OpenCASCADE's loft through its own C2 splines."""
    loft = BRepOffsetAPI_ThruSections(False, False, min(limit for _, limit in sections))
    for points, limit in sections:
        curve = GeomAPI_PointsToBSpline(points, 3, max_degree, GeomAbs_C2, limit).Curve()
        loft.AddWire(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(curve).Edge()).Wire())
    return loft.Shape()
