"""The next steps in CAD, taken with OpenCASCADE. Importing this skips a test module without it."""

import numpy as np
import pytest

pytest.importorskip("OCP")
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp
from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeOffset
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.GeomAbs import GeomAbs_Arc
from OCP.gp import gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS


def read(path):
    reader = STEPControl_Reader() if path.suffix == ".step" else IGESControl_Reader()
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    reader.TransferRoots()
    return reader.OneShape()


def parts(shape, kind):
    """The distinct parts of a kind, such as "Edge"."""
    explorer = TopExp_Explorer(shape, getattr(TopAbs_ShapeEnum, f"TopAbs_{kind.upper()}"))
    found = []
    while explorer.More():
        if not any(explorer.Current().IsSame(each) for each in found):
            found.append(getattr(TopoDS, kind)(explorer.Current()))
        explorer.Next()
    return found


def kinds(shape, kind):
    """What each "Edge" or "Face" lies on, such as Circle or Plane."""
    adaptor = BRepAdaptor_Curve if kind == "Edge" else BRepAdaptor_Surface
    return [adaptor(each).GetType().name.removeprefix("GeomAbs_") for each in parts(shape, kind)]


def points_on(edge, shares):
    curve = BRepAdaptor_Curve(edge)
    u = np.interp(shares, [0, 1], [curve.FirstParameter(), curve.LastParameter()])
    return np.array([curve.Value(each).Coord() for each in u])


def is_valid(shape):
    return BRepCheck_Analyzer(shape).IsValid()


def joined(shape):
    """The wire of edges that follow each other."""
    maker = BRepBuilderAPI_MakeWire()
    for edge in parts(shape, "Edge"):
        maker.Add(edge)
    return maker.Wire()


def face(wire):
    made = BRepBuilderAPI_MakeFace(wire, True).Face()
    assert is_valid(made)
    return made


def extruded(wire, step):
    solid = BRepPrimAPI_MakePrism(face(wire), gp_Vec(*step)).Shape()
    assert is_valid(solid)
    return solid


def offset(wire, distance):
    maker = BRepOffsetAPI_MakeOffset(face(wire), GeomAbs_Arc)
    maker.Perform(distance)
    (outline,) = parts(maker.Shape(), "Wire")
    return outline


def filleted(solid, radius, edges):
    maker = BRepFilletAPI_MakeFillet(solid)
    for edge in edges:
        maker.Add(radius, edge)
    rounded = maker.Shape()
    assert is_valid(rounded)
    return rounded


def area(shape):
    BRepGProp.SurfaceProperties_s(shape, properties := GProp_GProps(), 1e-9)
    return properties.Mass()


def volume(solid):
    """Span by span: the default rule is percents off on splines with uneven spans."""
    BRepGProp.VolumePropertiesGK_s(solid, properties := GProp_GProps(), 1e-6, False, True)
    return properties.Mass()
