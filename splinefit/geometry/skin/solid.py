"""A skin as an OpenCASCADE face, shell or solid."""

from typing import Any

from splinefit.geometry import occ
from splinefit.geometry.skin.caps import refusal
from splinefit.geometry.skin.faces import Skin


def to_occ(skin: Skin) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
    from OCP.gp import gp_Dir, gp_Pln, gp_Pnt

    tolerance = max(occ.CONFUSION, 2 * skin.patches[0][0].rounding)
    patches = [patch for strip in skin.patches for patch in strip]
    faces = [BRepBuilderAPI_MakeFace(occ.surface(*each), tolerance).Face() for each in patches]
    for end, plane in skin.caps.items():
        rim = occ.wire([occ.spline(*strip[end].border(end)) for strip in skin.patches], True)
        flat = gp_Pln(gp_Pnt(*plane.origin), gp_Dir(*plane.normal))
        faces.append(BRepBuilderAPI_MakeFace(flat, rim).Face())
        if end == 0:
            faces[-1].Reverse()
    if skin.is_inside_out:
        for face in faces:
            face.Reverse()
    if len(faces) == 1 and not skin.is_solid:
        return faces[0]
    sewing = BRepBuilderAPI_Sewing(tolerance)
    for face in faces:
        sewing.Add(face)
    sewing.Perform()
    shell = _shell(sewing.SewedShape())
    return _solid(shell) if skin.is_solid else shell


def _shell(sewn: Any) -> Any:
    """Sewing gives a bare shape, which may be one face."""
    from OCP.BRep import BRep_Builder, BRep_Tool
    from OCP.TopAbs import TopAbs_FACE
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopoDS import TopoDS_Shell

    builder, shell, faces = BRep_Builder(), TopoDS_Shell(), TopExp_Explorer(sewn, TopAbs_FACE)
    builder.MakeShell(shell)
    while faces.More():
        builder.Add(shell, faces.Current())
        faces.Next()
    shell.Closed(BRep_Tool.IsClosed_s(shell))
    return shell


def _solid(shell: Any) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeSolid
    from OCP.BRepCheck import BRepCheck_Analyzer

    solid = BRepBuilderAPI_MakeSolid(shell).Solid()
    if not BRepCheck_Analyzer(solid).IsValid():
        remedy = "Look for an end section that crosses itself, or use units that make it larger"
        raise refusal("OpenCASCADE finds the solid invalid", remedy)
    return solid
