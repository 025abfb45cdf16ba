"""Turn a noisy scan of a bracket back into its sketch, and save that for CAD and for a cutter.

python examples/scan_to_sketch.py [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np

import splinefit as sf

data = Path(__file__).resolve().parents[1] / "data"
out = Path(sys.argv[1] if len(sys.argv) > 1 else "out")
out.mkdir(parents=True, exist_ok=True)

outline = sf.read_points(data / "bracket.csv")
scan = outline + np.random.default_rng(0).normal(0, 0.01, outline.shape)

result = sf.fit_profile(scan, tolerance=0.05, closed=True)
print(f"{len(scan)} points lie within {result.max_deviation:.3f} mm of:")
for segment in result.profile.segments:
    if isinstance(segment, sf.Line):
        x, y = segment.end - segment.start
        print(f"  a line {segment.length:.2f} long, at {np.degrees(np.arctan2(y, x)):z.2f}°")
    elif isinstance(segment, sf.Arc):
        x, y = segment.center
        print(f"  an arc of radius {segment.radius:.2f} about ({x:z.2f}, {y:z.2f})")

sf.save(result, out / "sketch.step", units="mm")
sf.save(result, out / "sketch.dxf", units="mm")
sf.plot(result, title="Bracket", units="mm").savefig(out / "sketch.png", dpi=150)
print(f"Wrote sketch.step, sketch.dxf and sketch.png in {out}.")
