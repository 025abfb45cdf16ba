"""What users do next with an outline: in OpenCASCADE, in FreeCAD and in LibreCAD."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest
import shapely
from parts import HOLE, KEY, KEY_AREA, PLATE, PLATE_AREA, TILTED, foil, l_curve, placed, ring
from PIL import Image
from scipy.spatial import KDTree
from shapes import random_curve

import splinefit as sf

# With the number of smooth stretches in each.
OUTLINES = {"L": (l_curve(), 6), "foil": (foil(), 1), "plate": (PLATE, 7), "key": (KEY, 7)}


def polygon(wire):
    return shapely.Polygon(wire(np.union1d(wire.corners, np.linspace(0, 1, 4000)))).simplify(1e-9)


def offset_area(wire, distance):
    return polygon(wire).buffer(distance, quad_segs=64).area


@pytest.mark.parametrize("route", ["step", "wire"])
@pytest.mark.parametrize("name", OUTLINES)
def test_opencascade_can_extrude_offset_and_fillet(tmp_path, name, route):
    import cad

    outline, sides = OUTLINES[name]
    sf.save(outline, path := tmp_path / "part.step")
    wire = cad.joined(cad.read(path)) if route == "step" else outline.to_occ_wire()
    assert len(cad.parts(wire, "Edge")) == (max(sides, 2) if route == "step" else sides)
    solid = cad.extruded(wire, (0, 0, 10))
    assert cad.volume(solid) == pytest.approx(10 * polygon(outline).area, rel=1e-5)
    for distance in (1, -1):
        area = cad.area(cad.face(cad.offset(wire, distance)))
        assert area == pytest.approx(offset_area(outline, distance), rel=1e-4)

    # The upright edge at the first corner, which is convex.
    at = outline(outline.corners[0])
    edges = cad.parts(solid, "Edge")
    upright = [e for e in edges if np.allclose(cad.points_on(e, [0, 0.5])[:, :2], at)]
    rounded = polygon(outline).buffer(-0.5, quad_segs=64).buffer(0.5, quad_segs=64)
    lost = polygon(outline).difference(rounded).intersection(shapely.Point(at).buffer(6)).area
    removed = cad.volume(solid) - cad.volume(cad.filleted(solid, 0.5, upright))
    assert removed == pytest.approx(10 * lost, rel=0.02)


@pytest.mark.parametrize(
    ("profile", "area", "faces"),
    [(PLATE, PLATE_AREA, (7, 2)), (KEY, KEY_AREA, (6, 2)), (HOLE, 9 * np.pi, (2, 1))],
    ids=["plate", "key", "hole"],
)
def test_a_profile_extrudes_to_planes_and_cylinders(profile, area, faces):
    import cad

    solid = cad.extruded(placed(profile, TILTED).to_occ_wire(), 2 * np.cross(*TILTED[1:]))
    kinds = cad.kinds(solid, "Face")
    assert (kinds.count("Plane"), kinds.count("Cylinder")) == faces
    assert cad.volume(solid) == pytest.approx(2 * area)


def test_a_wire_bridges_the_rounding_between_segments_far_out():
    import cad

    corners = 1e7 + np.array([(0, 0), (4, 0), (0, 3.0)])
    ends = np.roll(corners, -1, axis=0) + 1e-6
    wire = sf.Profile(map(sf.Line, corners, ends), closed=True).to_occ_wire()
    assert cad.area(cad.face(wire)) == pytest.approx(6, rel=1e-4)


def test_an_open_wire_has_no_edge_for_a_side_of_no_length():
    import cad

    wire = sf.Curve([(0, 0), (1, 0), (1, 0), (1, 1)], [0, 0, 1, 2, 3, 3], 1).to_occ_wire()
    assert cad.is_valid(wire) and not wire.Closed()
    assert (len(cad.parts(wire, "Edge")), len(cad.parts(wire, "Vertex"))) == (2, 3)


def run(tmp_path, *command):
    """Run a program with a home of its own, or skip the test if it is missing."""
    if shutil.which(command[0]) is None:
        pytest.skip(f"{command[0]} is not installed")
    own = {"PATH": os.defpath, "HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    arguments = [shutil.which(command[0]), *command[1:]]
    subprocess.run(arguments, cwd=tmp_path, env=own, check=True, capture_output=True, timeout=120)


FREECAD_STEPS = """
import glob, json
import FreeCAD, Import, Part

found = {}
for path in glob.glob("*.step") + glob.glob("*.dxf"):
    if path.endswith("step"):
        edges = Part.read(path).Edges
    else:
        document = FreeCAD.newDocument()
        Import.readDXF(path, document.Name)
        edges = [edge for each in document.Objects for edge in each.Shape.Edges]
    face = Part.Face(Part.Wire(Part.__sortEdges__(edges)))
    solid = face.extrude(FreeCAD.Vector(0, 0, 10))
    upright = [edge for edge in solid.Edges if edge.BoundBox.ZLength > 9]
    top = max(solid.Faces, key=lambda each: each.BoundBox.ZMin)
    made = [solid, solid.makeFillet(0.5, upright), solid.makeThickness([top], -1, 1e-4)]
    offsets = [face.makeOffset2D(distance) for distance in (1, -1)]
    found[path] = {
        "valid": all(each.isValid() for each in made + offsets),
        "volumes": [each.Volume for each in made],
        "areas": [each.Area for each in offsets],
    }
with open("found.json", "w") as file:
    json.dump(found, file)
"""


def test_freecad_can_extrude_offset_shell_and_fillet(tmp_path):
    files = {"l.step": l_curve(), "l.dxf": l_curve(), "key.step": KEY, "plate.dxf": PLATE}
    files |= {"foil.step": foil(), "foil.dxf": foil()}
    for name, outline in files.items():
        sf.save(outline, tmp_path / name)
    (tmp_path / "steps.py").write_text(FREECAD_STEPS)
    run(tmp_path, "freecadcmd", "steps.py")
    found = json.loads((tmp_path / "found.json").read_text())
    for name, outline in files.items():
        whole, (outer, inner) = polygon(outline), (offset_area(outline, d) for d in (1, -1))
        rounded = whole.buffer(-0.5, 64).buffer(1, 64).buffer(-0.5, 64).area
        assert found[name]["valid"]
        slack = 0.02 if "foil" in name else 1e-4  # FreeCAD's quadrature is coarse on long splines.
        assert found[name]["areas"] == pytest.approx([outer, inner], rel=slack)
        volumes = [10 * whole.area, 10 * rounded, 10 * whole.area - 9 * inner]
        assert found[name]["volumes"] == pytest.approx(volumes, rel=slack)


def test_librecad_draws_what_was_saved(tmp_path):
    def at(wire, x, y, scale=1):
        if scale != 1:
            wire = sf.Curve(scale * wire.control_points, wire.knots, wire.degree, wire.closed)
        return placed(wire, np.array([(x, y, 0), (1, 0, 0), (0, 1, 0)]))

    wires = [at(l_curve(), 0, 0), at(PLATE, 50, 0), at(HOLE, 50, 0), at(KEY, 105, 0)]
    wires += [at(ring(), 30, 60), at(foil(), 40, 35)]
    wires += [
        at(random_curve(8, degree, dimension=2), 40 + 40 * degree, 70, 9) for degree in (1, 2)
    ]
    sf.save(wires, tmp_path / "sheet.dxf")
    run(tmp_path, "librecad", "dxf2pdf", "--fit", "--monochrome", "sheet.dxf")
    run(tmp_path, "pdftoppm", "-r", "150", "-gray", "-png", "-singlefile", "sheet.pdf", "sheet")
    ink = np.argwhere(np.array(Image.open(tmp_path / "sheet.png").convert("L"))[::-1].T < 200)
    true = np.vstack([wire(np.r_[wire.corners, wire.even_parameters(2000)]) for wire in wires])
    true = (true - true.min(axis=0))[:, :2]
    pixels = ink.min(axis=0) + true * np.ptp(ink[:, 0]) / np.ptp(true[:, 0])
    assert np.ptp(ink[:, 0]) > 1000
    assert max(KDTree(ink).query(pixels)[0].max(), KDTree(pixels).query(ink)[0].max()) < 4
