"""One part cut by any number of planes, with the notes on all of them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from splinefit.errors import InputError
from splinefit.geometry.planes import Plane
from splinefit.points.sections.cloud import Cloud
from splinefit.points.sections.cut import Cut
from splinefit.points.sections.mesh import Mesh
from splinefit.points.sections.planes import NamedPlane, extent_of
from splinefit.points.separation.findings import Findings

Progress = Callable[[int, int], object]

_MOST_NAMES = 6  # Of planes, in one note.
_GRAZING = 1e-6  # Of a part's extent. A plane that goes no deeper only touches it.


class Stack(NamedTuple):
    cuts: dict[str, Cut]  # By the plane's name.
    remarks: list[str]  # What was chosen.
    surprises: list[str]  # What is missing from the curves, or was added to them.


def cut_stack(part: Mesh | Cloud, planes: Sequence[NamedPlane], progress: Progress) -> Stack:
    """Refuse only if no plane gives a curve."""
    cuts: dict[str, Cut] = {}
    distinct = dict(planes)
    for name, plane in distinct.items():
        progress(len(cuts), len(distinct))
        cuts[name] = part.cut(plane)
    progress(len(cuts), len(distinct))

    def named(test: Callable[[Cut], object]) -> str:
        names = [name for name, cut in cuts.items() if test(cut)]
        more = len(names) - _MOST_NAMES
        return ", ".join(names[:_MOST_NAMES]) + f" and {more:,} more" * (more > 0)

    findings = sum((cut.findings for cut in cuts.values()), Findings())
    remarks, surprises = findings.stray_notes(), findings.shape_notes()
    widths = [cut.thickness for cut in cuts.values() if cut.thickness and cut.outlines]
    if widths and isinstance(part, Cloud) and part.thickness is None:
        least, most = f"{min(widths):g}", f"{max(widths):g}"
        remarks.insert(
            0,
            f"Chose a slab thickness of {least if least == most else f'{least} to {most}'} from "
            "the cloud's density. To set it, use thickness= (--thickness).",
        )
    if names := named(lambda cut: cut.along_face):
        surprises.append(
            f"A face of the part lies along the plane at {names}, so the section there takes in "
            "the walls on both sides. For one side alone, move the plane off the face."
        )
    if gaps := [gap for cut in cuts.values() for gap in cut.bridged]:
        surprises.append(
            f"The mesh has holes at {named(lambda cut: cut.bridged)}. Bridged {len(gaps):,} with "
            f"straight lines, of up to {max(gaps):.3g}. Repair the mesh if that is too coarse."
        )
    if isinstance(part, Mesh) and (
        names := named(lambda cut: not all(each.closed for each in cut.outlines))
    ):
        remarks.append(f"The mesh is not closed at {names}, so some curves there are open.")

    if names := named(lambda cut: not cut.outlines):
        extent = f"The part extends in {extent_of(part.points, planes[0].plane.normal)}."
        if any(cut.outlines for cut in cuts.values()):
            surprises.append(f"No curve at {names}: the plane is empty. {extent}")
        elif findings.total:
            found = " ".join([*findings.shape_notes(), *findings.stray_notes()])
            raise InputError(
                f"the points at {names} form no curve. {found} {extent} Move the plane, or try "
                "another thickness= (--thickness)."
            )
        elif not _is_amid(part, planes[0].plane):
            raise InputError(f"the plane misses the part at {names}. {extent} Cut within that.")
        elif isinstance(part, Cloud):
            raise InputError(
                f"the cloud has too few points of a wall near {names}. {extent} Move the plane, "
                "or give a larger thickness= (--thickness)."
            )
        else:
            raise InputError(
                f"the plane passes between the part's bodies at {names}. {extent} Move the plane, "
                "or cut a stack of them to find the bodies."
            )
    return Stack(cuts, remarks, surprises)


def _is_amid(part: Mesh | Cloud, plane: Plane) -> bool:
    heights = plane.heights(part.points)
    return bool(min(-heights.min(), heights.max()) > _GRAZING * np.ptp(heights))
