"""STEP: a wireframe part of application protocol 214, in the syntax of ISO 10303-21."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np

from splinefit.arrays import in_space
from splinefit.exporters.export import Export
from splinefit.exporters.text import label, real
from splinefit.geometry import Curve
from splinefit.geometry.splitting import ends_meet
from splinefit.units import MILLIMETRES
from splinefit.version import __version__

_METRIC_PREFIXES = {"mm": ".MILLI.", "cm": ".CENTI.", "m": "$"}
_CONVERTED_NAMES = {"in": "INCH", "ft": "FOOT"}
_UNCERTAINTY_MM = 1e-7
_ITEMS_A_LINE = 8


class _Data(list[str]):
    """The lines of the data section."""

    def add(self, entity: str) -> str:
        """Number an entity, and return the reference to it."""
        reference = f"#{len(self) + 1}"
        self.append(f"{reference}={entity};")
        return reference


def encode(export: Export) -> bytes:
    data, title = _Data(), _string(export.title)
    product = _add_product(data, title)
    context = _add_context(data, export.units)
    curves = [_add_curve(data, curve) for curve in export.curves]
    curve_set = data.add(f"GEOMETRIC_CURVE_SET({title},{_list(curves)})")
    shape = data.add(
        f"GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION({title},({curve_set}),{context})"
    )
    data.add(f"SHAPE_DEFINITION_REPRESENTATION({product},{shape})")
    now, system = datetime.now(UTC).isoformat(timespec="seconds"), f"'splinefit {__version__}'"
    lines = [
        "ISO-10303-21;",
        "HEADER;",
        "FILE_DESCRIPTION(('B-spline curves'),'2;1');",
        f"FILE_NAME({title},'{now}',(''),(''),{system},{system},'');",
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
        "ENDSEC;",
        "DATA;",
        *data,
        "ENDSEC;",
        "END-ISO-10303-21;\n",
    ]
    return "\n".join(lines).encode("ascii")


def _add_product(data: _Data, title: str) -> str:
    application = data.add(
        "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
    )
    data.add(
        "APPLICATION_PROTOCOL_DEFINITION"
        f"('international standard','automotive_design',2000,{application})"
    )
    discipline = data.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = data.add(f"PRODUCT({title},{title},'',({discipline}))")
    data.add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    formation = data.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = data.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = data.add(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
    return data.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")


def _add_context(data: _Data, units: str) -> str:
    length = _add_length_unit(data, units)
    angle = data.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
    solid_angle = data.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())")
    uncertainty = data.add(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(_UNCERTAINTY_MM / MILLIMETRES[units])}"
        f"),{length},'distance_accuracy_value','')"
    )
    return data.add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))"
        f"\n  GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))"
        " REPRESENTATION_CONTEXT('','3D'))"
    )


def _add_length_unit(data: _Data, units: str) -> str:
    if units in _METRIC_PREFIXES:
        return data.add(f"(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({_METRIC_PREFIXES[units]},.METRE.))")
    millimetre = _add_length_unit(data, "mm")
    factor = data.add(
        f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(MILLIMETRES[units])}),{millimetre})"
    )
    exponents = data.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
    return data.add(
        f"(CONVERSION_BASED_UNIT('{_CONVERTED_NAMES[units]}',{factor}) LENGTH_UNIT() "
        f"NAMED_UNIT({exponents}))"
    )


def _add_curve(data: _Data, curve: Curve) -> str:
    clamped = curve.clamped()
    points = [
        data.add(f"CARTESIAN_POINT('',{_list(map(real, point))})")
        for point in in_space(clamped.control_points).tolist()
    ]
    knots, repeats = np.unique(clamped.knots, return_counts=True)
    return data.add(
        f"B_SPLINE_CURVE_WITH_KNOTS({_string(curve.name or '')},{curve.degree},\n"
        f"  {_list(points)},\n"
        f"  .UNSPECIFIED.,{'.T.' if ends_meet(curve) else '.F.'},.U.,\n"
        f"  {_list(map(str, repeats))},\n"
        f"  {_list(map(real, knots))},.UNSPECIFIED.)"
    )


def _list(values: Iterable[str]) -> str:
    items = list(values)
    lines = (",".join(items[i : i + _ITEMS_A_LINE]) for i in range(0, len(items), _ITEMS_A_LINE))
    return "(" + ",\n  ".join(lines) + ")"


def _string(name: str) -> str:
    r"""A STEP string, which is printable ASCII.

    >>> print(_string("Zoë's"))
    'Zo\X2\00EB\X0\''s'
    """

    def in_hex(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"

    escaped = label(name).replace("\\", "\\\\").replace("'", "''")
    return f"'{re.sub('[^ -~]', in_hex, escaped)}'"
