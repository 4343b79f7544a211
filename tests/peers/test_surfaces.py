"""Lofts, sweeps, meshes and properties, measured by OpenCASCADE on the IGES that fairline writes."""

import json
import os
import subprocess
from collections import Counter

import numpy as np
import pytest
import solids
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeSolid, BRepBuilderAPI_Sewing
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.TopoDS import TopoDS

CORPUS = solids.STACKS.parents[1]
TAU = 2 * np.pi
BAR = np.array([[0.6, 0.25, 0], [-0.6, 0.25, 0], [-0.6, -0.25, 0], [0.6, -0.25, 0]])


def fairline(*arguments):
    command = [os.environ["FAIRLINE"], *map(str, arguments), "--json"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr + run.stdout[:2000]
    return json.loads(run.stdout)["files"][0]


def sections(path, loops, closed=True):
    rows = ("\n".join(" ".join(map(repr, point)) for point in loop.tolist()) for loop in loops)
    path.write_text("".join(f"section s{i}{' closed' * closed}\n{text}\n" for i, text in enumerate(rows)))
    return path


def circle(radius, z, count, start):
    """Clockwise for a negative count."""
    angles = start + TAU * np.arange(abs(count)) / count
    return np.c_[radius * np.cos(angles), radius * np.sin(angles), np.full(abs(count), z)]


def exact_circle(path, radius):
    corners = radius * np.array(
        [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]]
    )
    arcs = [{"points": corners[i : i + 3].tolist(), "weights": [1, 0.5**0.5, 1]} for i in (0, 2, 4, 6)]
    chains = [{"closed": True, "segments": arcs}]
    path.write_text(json.dumps({"format": "fairline", "version": 1, "chains": chains}))
    return path


def solid(path):
    """The faces must sew into one valid shell as they are, with none turned over."""
    sewing = BRepBuilderAPI_Sewing(1e-6)
    sewing.Add(solids.read(path))
    sewing.Perform()
    assert sewing.NbFreeEdges() == 0
    made = BRepBuilderAPI_MakeSolid(TopoDS.Shell(sewing.SewedShape())).Solid()
    assert BRepCheck_Analyzer(made).IsValid()
    assert volume(made).Mass() == pytest.approx(volume(solids.read(path)).Mass(), rel=1e-6)
    return made


def area(shape):
    found = GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, found, 1e-11)
    return found


def volume(shape):
    found = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, found, 1e-11)
    return found


def assert_agree(ours, amount, theirs):
    inertia = np.array([[theirs.MatrixOfInertia().Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)])
    size = (inertia.trace() / theirs.Mass()) ** 0.5
    assert ours[amount] == pytest.approx(theirs.Mass(), rel=1e-6)
    assert ours["centroid"] == pytest.approx(theirs.CentreOfMass().Coord(), abs=1e-6 * size)
    assert np.array(ours["inertia"]) == pytest.approx(inertia, abs=1e-6 * inertia.max())


def assert_props_agree(path, shape):
    ours = fairline("props", path)
    assert_agree(ours["surface"], "area", area(shape))
    assert_agree(ours["solid"], "volume", volume(shape))


def test_a_circle_swept_round_a_circle_is_a_torus(tmp_path):
    profile, path = exact_circle(tmp_path / "tube.json", 2), exact_circle(tmp_path / "ring.json", 7)
    fairline("sweep", profile, "--along", path, "-o", tmp_path / "torus.igs")
    torus = solids.read(tmp_path / "torus.igs")
    assert area(torus).Mass() == pytest.approx(TAU * 2 * TAU * 7, rel=1e-9)
    assert_props_agree(tmp_path / "torus.igs", torus)


def test_so_is_a_circle_of_points_round_another(tmp_path):
    profile = sections(tmp_path / "tube.xsec", [circle(2, 0, 24, 0.3)])
    path = sections(tmp_path / "ring.xsec", [circle(7, 0, -50, 1)])
    fairline("sweep", profile, "--along", path, "-o", tmp_path / "torus.igs")
    assert area(solids.read(tmp_path / "torus.igs")).Mass() == pytest.approx(TAU * 2 * TAU * 7, rel=1e-4)


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize(
    ("radius", "count"),
    [
        (lambda z: 20 - z / 4, 2),
        (lambda z: 20 - z / 4, 4),
        (lambda z: np.sqrt(900 - (z - 20) ** 2), 5),
        (lambda z: 15 + 4 * np.sin(z / 7), 7),
        (lambda z: 10 + (z - 15) ** 2 / 60, 4),
    ],
)
def test_a_capped_loft_of_unlike_circles_has_its_volume(radius, count, closed, tmp_path):
    heights = np.linspace(0, 40, count)
    loops = [circle(radius(z), z, (17 + 11 * i) * (-1) ** i, 2.3 * i) for i, z in enumerate(heights)]
    output = tmp_path / "vase.igs"
    fairline("loft", sections(tmp_path / "vase.xsec", loops, closed), "--cap", "-o", output)
    fine = np.linspace(0, 40, 4001)
    made = solid(output)
    assert volume(made).Mass() == pytest.approx(np.trapezoid(np.pi * radius(fine) ** 2, fine), rel=3e-3)
    assert_props_agree(output, made)


@pytest.mark.parametrize("name", solids.BLADES)
def test_a_blade_keeps_the_tolerance_with_half_the_control_points(name, tmp_path):
    output, loops = tmp_path / "blade.igs", solids.blade(name)
    fairline("loft", solids.STACKS / name, "-o", output, "--tolerance", "0.05%")
    shape = solids.read(output)
    (sheet,) = solids.sheets(shape)
    assert sheet.IsCNu(2) and sheet.IsCNv(2)
    assert solids.tolerance_used(shape, loops) <= 1
    theirs = (solids.thru_sections(solids.prepared(loops), degree) for degree in (3, 8))
    assert solids.control_points(shape) <= min(map(solids.control_points, theirs)) / 2

    # A twist or a ripple would make the lines across the sections swing from side to side.
    us, vs = solids.grid(sheet, 3)
    points = np.array([[sheet.Value(u, v).Coord() for v in vs] for u in us])
    legs = np.diff(points, axis=1)
    legs /= np.linalg.norm(legs, axis=2, keepdims=True)
    assert np.linalg.norm(np.diff(legs, axis=1), axis=2).sum(axis=1).max() < 1


@pytest.mark.parametrize("name", solids.BLADES)
def test_a_capped_blade_is_a_solid_with_the_same_properties(name, tmp_path):
    output = tmp_path / "blade.igs"
    fairline("loft", solids.STACKS / name, "--cap", "-o", output, "--tolerance", "0.05%")
    assert_props_agree(output, solid(output))


@pytest.mark.parametrize("mode", ["smooth", "ruled", "quintic"])
def test_a_wing_of_blunt_and_sharp_airfoils_is_a_solid_and_a_watertight_mesh(mode, tmp_path):
    ribs = [CORPUS / "sections/airfoils" / name for name in ("clarky.dat", "e387.dat", "ag24.dat")]
    for output in ("wing.igs", "wing.stl"):
        fairline("loft", *ribs, "--stations", "0,1,3", "--mode", mode, "--cap", "-o", tmp_path / output)
    wing = solid(tmp_path / "wing.igs")
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.frombuffer((tmp_path / "wing.stl").read_bytes(), facet, offset=84)["corners"]
    edges = Counter((a.tobytes(), b.tobytes()) for p, q, r in corners for a, b in ((p, q), (q, r), (r, p)))
    assert all(count == edges[b, a] == 1 for (a, b), count in edges.items())
    enclosed = np.linalg.det(corners.astype(float)).sum() / 6
    assert enclosed == pytest.approx(volume(wing).Mass(), abs=1e-4 * area(wing).Mass())


def helix(t):
    return np.c_[3 * np.cos(2 * TAU * t), 3 * np.sin(2 * TAU * t), 6 * t]


def s_bend(t):
    return np.c_[12 * t, 2 * np.sin(TAU * t), 0 * t]


def knot(t):
    radius = 4 + 2 * np.cos(3 * TAU * t)
    return np.c_[radius * np.cos(2 * TAU * t), radius * np.sin(2 * TAU * t), 2 * np.sin(3 * TAU * t)]


@pytest.mark.parametrize("curve", [helix, s_bend, knot])
def test_a_swept_bar_has_no_twist_and_no_seam(curve, tmp_path):
    closed, output = curve is knot, tmp_path / "bar.igs"
    path = sections(tmp_path / "path.xsec", [curve(np.linspace(0, 1, 200, endpoint=not closed))], closed)
    fairline("sweep", sections(tmp_path / "bar.xsec", [BAR]), "--along", path, "--cap", "-o", output)
    fairline("check", output)
    made = solid(output)

    # The rate at which a face's width turns about the path, in radians over the whole length.
    face = solids.sheets(solids.read(output))[0]
    us, vs = solids.grid(face, 5)
    _, across, along, _, _, turning = np.array([solids.jet(face, us.mean(), v) for v in vs]).swapaxes(0, 1)
    opposite = solids.sheets(solids.read(output))[2]
    along = (along + [solids.jet(opposite, us.mean(), v)[2] for v in vs]) / 2
    speed = np.linalg.norm(along, axis=1)
    length = np.trapezoid(speed, vs)
    twist = (np.cross(across, turning) * along).sum(axis=1) / (across**2).sum(axis=1) / speed**2 * length
    assert np.ptp(twist) < 0.05
    assert abs(twist.mean()) < (np.pi if closed else 1e-3)
    assert volume(made).Mass() == pytest.approx(0.6 * length, rel=1e-3)

    if closed:
        start, end = (solids.jet(face, us[0], v) for v in (vs[0], vs[-1]))
        assert start[0] == pytest.approx(end[0], abs=1e-9)
        normals = [
            np.cross(jet[1], jet[2]) / np.linalg.norm(np.cross(jet[1], jet[2])) for jet in (start, end)
        ]
        assert normals[0] == pytest.approx(normals[1], abs=1e-7)


@pytest.mark.parametrize("name", ["testlib-114-000.igs", "synthetic-parametric-spline-surface.igs"])
def test_sheets_that_others_wrote_have_the_same_area(name):
    ours = fairline("props", CORPUS / "iges" / name)
    millimetres = {"mm": 1, "in": 25.4}[ours["units"]]
    theirs = area(solids.read(CORPUS / "iges" / name)).Mass()
    # OpenCASCADE moves patches that miss each other by the file's rounding until they meet.
    assert ours["surface"]["area"] * millimetres**2 == pytest.approx(theirs, rel=1e-5)
    assert ours["solid"] is None
