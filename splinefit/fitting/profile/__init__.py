"""Lines, arcs and splines through a flat outline.

The `samples` are divided at `breaks` into a `draft`: a `chain` of `pieces` that keeps the rules.
Every later stage offers it `edits`, each of which is fitted in a window (`descent`) and kept only
if the rules still hold (`inspection`). `recovery` looks for the drawing, `free_form` for what is no
drawing, and `regularity` for equal angles and radii. `assembly` makes the segments.

Lengths in this subpackage are in tolerances, so the tolerance is 1.
"""

from splinefit.fitting.profile.fit import fit_profile
from splinefit.fitting.profile.result import ProfileResult

__all__ = ["ProfileResult", "fit_profile"]
