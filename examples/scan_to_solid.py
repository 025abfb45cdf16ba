"""Cut a noisy scan of a plate, recover its sketch, and extrude that into a STEP solid.

Needs the `occ` extra.

python examples/scan_to_solid.py [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np
import trimesh
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

import splinefit as sf

LEVEL, HEIGHT = 3.0, 6.0  # The plate is cut halfway up.

out = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
out.mkdir(parents=True, exist_ok=True)

# In place of a scanner: points all over the part, with noise of 0.03 mm.
part = trimesh.load(Path(__file__).parents[1] / "data" / "flange.stl")
scan = trimesh.sample.sample_surface(part, 100_000, seed=0)[0]
scan += np.random.default_rng(0).normal(0, 0.03, scan.shape)

loops = sf.section(scan, origin=(0, 0, LEVEL), normal=(0, 0, 1))
sketch = [sf.fit_profile(loop - (0, 0, LEVEL), closed=True).profile for loop in loops]
sf.save(sketch, out / "sketch.dxf")

# The outline comes first and its holes run the other way, which is what a face needs.
outline, *holes = (profile.to_occ_wire() for profile in sketch)
face = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, 0), gp_Dir(0, 0, 1)), outline)
for hole in holes:
    face.Add(hole)
solid = BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, HEIGHT)).Shape()
if not BRepCheck_Analyzer(solid).IsValid():
    raise SystemExit("The extrusion is not a valid solid. Look at sketch.dxf.")

properties = GProp_GProps()
BRepGProp.VolumeProperties_s(solid, properties)
segments = sum(len(profile.segments) for profile in sketch)
print(f"A valid solid of {properties.Mass():.0f} mm^3, from {segments} lines, arcs and circles.")

writer = STEPControl_Writer()
writer.Transfer(solid, STEPControl_AsIs)
writer.Write(str(out / "plate.step"))
