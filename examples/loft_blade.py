"""Loft the sections of a blade, and save a STEP solid, a watertight mesh and a picture.

python examples/loft_blade.py [FOLDER]
"""

import sys
from pathlib import Path

import splinefit as sf

out = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
out.mkdir(parents=True, exist_ok=True)

sections = sf.read_point_sets(Path(__file__).parents[1] / "data" / "blade.csv")
result = sf.loft(sections, tolerance=0.02, closed=True, corners="auto")
print(result.surface)
for section, v in zip(result.sections, result.surface.stations, strict=True):
    print(f"v = {v:.3f}: {len(section.points)} points, within {section.max_deviation:.4f} mm")

sf.save(result, out / "blade.step", units="mm", cap=True)
sf.save(result, out / "blade.stl", cap=True)
sf.plot(result, out / "blade.png")
