"""The IGES plugin against OpenCASCADE, which is also how the judge reads IGES."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from OCP.BRep import BRep_Tool
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader, IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from scipy.spatial import cKDTree

SHARED = Path(__file__).resolve().parents[3] / "shared"
CORPUS = SHARED / "corpus" / "iges"
NAMES = sorted(path.stem for path in CORPUS.glob("*.igs"))
sys.path.insert(0, str(SHARED / "judge"))

import load  # noqa: E402
import measure  # noqa: E402
from geometry import Chain, Segment  # noqa: E402

AGREEMENT = 1e-6
MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}

# OpenCASCADE's lengths over the true ones.
ITS_SCALE = {
    "handmade-arc-short-global": 25.4,  # It takes the short Global lines to mean inches.
    "testlib-f102x": 3,  # It ignores the model scale.
    "testlib-f126x": 10,
}
# How many of our chains it lacks, and how many of its chains we lack.
DIFFERENCES = {
    "handmade-slot-bad-global": (1, 0),  # It gives up on the damaged Global section.
    "splinelib-bad-global": (1, 0),
    "igesio-curves": (0, 3),  # It draws two endless lines as segments, and joins loose points by lines.
    "synthetic-copious-points-vectors": (0, 1),
    "pyiges-circular-array": (15, 5),  # It places no arrays.
    "testlib-ientity": (35, 0),
    "synthetic-conic-hyperbola": (1, 0),  # Its conics miss the ends that the file gives, or are missing.
    "synthetic-conic-parabola": (1, 1),
    "testlib-f104x": (1, 0),
    "testlib-lgtable": (5, 5),
    "testlib-f408x": (1, 3),  # The judge trims scaled lines wrongly; the vertices are compared below.
}


def fairline(*arguments):
    command = [os.environ["FAIRLINE"], *map(str, arguments), "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def our_chains(path, folder, *options, scale=1):
    """What fairline reads from `path`, in millimetres times `scale`."""
    fairline("convert", path, "-o", folder / "read.json", *options)
    factor = scale * MILLIMETRES[json.loads((folder / "read.json").read_text())["units"]]
    chains = load.load(folder / "read.json")
    return [Chain([Segment(s.points * factor, s.weights) for s in c.segments], c.closed) for c in chains]


def segments_of(chains):
    return [segment for chain in chains for segment in chain.segments]


def unmatched(these, those):
    """How many of `these` chains stray from `those` by more than the share AGREEMENT of their size."""
    if not these or not those:
        return len(these)
    owners = np.repeat(np.arange(len(these)), [7 * len(chain.segments) for chain in these])
    these, those = segments_of(these), segments_of(those)
    size = np.linalg.norm(np.ptp(np.vstack([s.points for s in those]), axis=0))
    counts = [min(s.steps(AGREEMENT * size / 20, size / 2000) * s.degree, 4000) for s in those]
    lines = [s.jet(np.linspace(0, 1, count + 1))[0] for s, count in zip(those, counts, strict=True)]
    starts, ends = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
    queries = np.vstack([s.jet(np.linspace(0, 1, 7))[0] for s in these])
    _, near = cKDTree((starts + ends) / 2).query(queries, k=64)
    along, offset = (ends - starts)[near], queries[:, None] - starts[near]
    t = np.clip((offset * along).sum(2) / np.maximum((along * along).sum(2), 1e-300), 0, 1)
    distances = np.linalg.norm(offset - t[..., None] * along, axis=2).min(1)
    return len(set(owners[distances > AGREEMENT * size]))


def parts(shape, kind):
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def faces_and_area(path):
    shape, properties = load.iges_shape(str(path)), GProp_GProps()
    if shape.IsNull():
        return 0, 0
    BRepGProp.SurfaceProperties_s(shape, properties)
    return sum(1 for _ in parts(shape, TopAbs_FACE)), properties.Mass()


def surface_samples(path):
    """A grid of points on each face."""
    samples = []
    for face in map(TopoDS.Face, parts(load.iges_shape(str(path)), TopAbs_FACE)):
        surface, (u0, u1, v0, v1) = BRep_Tool.Surface_s(face), BRepTools.UVBounds_s(face)
        samples += [
            surface.Value(u, v).Coord() for u in np.linspace(u0, u1, 7) for v in np.linspace(v0, v1, 7)
        ]
    return np.array(samples)


def test_the_corpus_is_there():
    assert len(NAMES) > 60
    assert set(NAMES) >= {*ITS_SCALE, *DIFFERENCES}


@pytest.mark.parametrize("name", NAMES)
def test_curves_agree(name, tmp_path):
    path = CORPUS / f"{name}.igs"
    ours, theirs = our_chains(path, tmp_path, scale=ITS_SCALE.get(name, 1)), load.load(path)
    extra = unmatched(ours, theirs)
    # It reads some of the curves that are marked as annotation.
    if unmatched(theirs, ours) > 0:
        ours = our_chains(path, tmp_path, "--annotation", scale=ITS_SCALE.get(name, 1))
    assert (extra, unmatched(theirs, ours)) == DIFFERENCES.get(name, (0, 0))


def test_scaled_instances_have_the_same_vertices(tmp_path):
    path = CORPUS / "testlib-f408x.igs"
    vertices = map(TopoDS.Vertex, parts(load.iges_shape(str(path)), TopAbs_VERTEX))
    theirs = cKDTree([BRep_Tool.Pnt_s(vertex).Coord() for vertex in vertices])
    ours = [segment.points[0] for segment in segments_of(our_chains(path, tmp_path))]
    assert len(ours) == 12 and theirs.query(ours)[0].max() < 1e-6


@pytest.mark.parametrize("name", NAMES)
def test_smoothing_keeps_faces_and_chains(name, tmp_path):
    path, output = CORPUS / f"{name}.igs", tmp_path / "smooth.igs"
    fairline("smooth", path, "-o", output)
    if output.read_bytes() != path.read_bytes():
        assert faces_and_area(output) == faces_and_area(path)
        # It can read the one spline of this file only once we have written it whole.
        assert len(load.load(output)) == len(load.load(path)) + (name == "splinelib-bad-global")


@pytest.mark.parametrize("as_solids", [False, True])
def test_an_outline_beside_a_solid_is_smoothed_and_the_solid_stays(as_solids, tmp_path):
    path, output = tmp_path / "part.igs", tmp_path / "smooth.igs"
    writer = IGESControl_Writer("MM", int(as_solids))
    writer.AddShape(load.iges_shape(str(CORPUS / "rounded-cube.igs")))
    writer.AddShape(load.iges_shape(str(CORPUS / "spec-appendix-plate.igs")))
    writer.Write(str(path))
    fairline("smooth", path, "-o", output)
    figures = measure.compare(load.load(path), load.load(output), 0.01)
    assert figures["not_g2_before"] == 8 and figures["not_g2"] == figures["chains_over_tolerance"] == 0, (
        figures
    )
    assert faces_and_area(output) == faces_and_area(path) and faces_and_area(path)[0] == 7


@pytest.mark.parametrize("entity", ["126", "112"])
@pytest.mark.parametrize(
    "name",
    [
        "igesio-curves",
        "occt-arcs",
        "parasolid-tubes",
        "rhino-curves",
        "solidworks-chassis",
        "testlib-ientity",
    ],
)
def test_new_files_hold_our_curves(name, entity, tmp_path):
    path, output = CORPUS / f"{name}.igs", tmp_path / "new.igs"
    fairline("convert", path, "-o", output, "--new-file", "--spline-entity", entity, "--tolerance", "1e-5%")
    ours, theirs = our_chains(output, tmp_path), load.load(output)
    assert unmatched(our_chains(path, tmp_path), theirs) == unmatched(ours, theirs) == 0


@pytest.mark.parametrize(
    "name",
    ["directconnect-torus", "geomagic-lens", "pointwise-curve-surface", "rhino-box-8bit", "testlib-114-000"],
)
def test_new_files_hold_the_same_surfaces(name, tmp_path):
    path, output = CORPUS / f"{name}.igs", tmp_path / "new.igs"
    fairline("convert", path, "-o", output, "--new-file")
    before, after = surface_samples(path), surface_samples(output)
    assert np.abs(after - before).max() <= AGREEMENT * np.linalg.norm(np.ptp(before, axis=0))


@pytest.mark.parametrize("name", ["mastercam-outline", "testlib-112-000"])
def test_the_judge_finds_the_promise_kept(name, tmp_path):
    path, output = CORPUS / f"{name}.igs", tmp_path / "smooth.igs"
    fairline("smooth", path, "-o", output, "--tolerance", "0.01mm")
    figures = measure.compare(load.load(path), load.load(output), 0.01)
    assert figures["chains_over_tolerance"] == figures["corners_lost"] == figures["lines_bent"] == 0, figures
    assert figures["chains_reopened"] == 0, figures
    assert figures["not_g2"] <= 0.05 * figures["smooth_joints"], figures
    fairline("smooth", output, "-o", tmp_path / "again.igs", "--tolerance", "0.01mm")
    assert (tmp_path / "again.igs").read_bytes() == output.read_bytes()


def test_a_fitted_airfoil_is_one_edge_from_its_trailing_edge(tmp_path):
    (path,), output = (SHARED / "corpus").rglob("e387.dat"), tmp_path / "e387.igs"
    fairline("fit", path, "-o", output, "--tolerance", "1e-4")
    (chain,), points = load.load(output), load.points(path)
    figures = measure.compare_points(points, chain, 1e-4)
    assert figures["deviation"] <= 1 and figures["not_g2"] == figures["corners"] == 0, figures
    assert np.allclose(chain.segments[0].points[0], points[0], atol=1e-12)

    # By default OpenCASCADE cuts a spline at every knot of full multiplicity.
    reader = IGESControl_Reader()
    Interface_Static.SetIVal_s("read.iges.bspline.continuity", 1)
    reader.ReadFile(str(output))
    reader.TransferRoots()
    assert sum(1 for _ in parts(reader.OneShape(), TopAbs_EDGE)) == 1
