"""The file: one product, its units, and what represents its shape."""

from datetime import UTC, datetime

import numpy as np

from splinefit.exporters.export import Export
from splinefit.exporters.step.curves import add_placement, add_segment
from splinefit.exporters.step.faces import add_skin
from splinefit.exporters.step.syntax import Data, listed, string
from splinefit.exporters.text import real
from splinefit.units import MILLIMETRES
from splinefit.version import __version__

_METRIC_PREFIXES = {"um": ".MICRO.", "mm": ".MILLI.", "cm": ".CENTI.", "m": "$", "km": ".KILO."}
_CONVERTED_NAMES = {"in": "INCH", "ft": "FOOT", "usft": "US SURVEY FOOT"}
_UNCERTAINTY_MM = 1e-7


def encode(export: Export) -> bytes:
    data, title = Data(), string(export.title)
    product = _add_product(data, title)
    context = _add_context(data, export.units)
    shape = _add_shape(data, export, title, context)
    data.add(f"SHAPE_DEFINITION_REPRESENTATION({product},{shape})")
    now, system = datetime.now(UTC).isoformat(timespec="seconds"), f"'splinefit {__version__}'"
    lines = [
        "ISO-10303-21;",
        "HEADER;",
        "FILE_DESCRIPTION(('Fitted geometry'),'2;1');",
        f"FILE_NAME({title},'{now}',(''),(''),{system},{system},'');",
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
        "ENDSEC;",
        "DATA;",
        *data,
        "ENDSEC;",
        "END-ISO-10303-21;\n",
    ]
    return "\n".join(lines).encode("ascii")


def _add_shape(data: Data, export: Export, title: str, context: str) -> str:
    """Curves and surfaces each need their own kind of representation."""

    def add_representation(kind: str, items: list[str]) -> str:
        return data.add(f"{kind}_REPRESENTATION({title},{listed(items)},{context})")

    parts = []
    if export.wires:
        curves = [
            add_segment(data, segment, wire.name or "")
            for wire in export.wires
            for segment in export.entities_of(wire)
        ]
        curve_set = data.add(f"GEOMETRIC_CURVE_SET({title},{listed(curves)})")
        parts.append(add_representation("GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE", [curve_set]))
    if export.surfaces:
        skins = [add_skin(data, export.skin_of(each), each.name or "") for each in export.surfaces]
        kind = "ADVANCED_BREP_SHAPE" if export.options.cap else "MANIFOLD_SURFACE_SHAPE"
        parts.append(add_representation(kind, skins))
    if len(parts) == 1:
        return parts[0]
    x, _, z = np.eye(3)
    whole = add_representation("SHAPE", [add_placement(data, np.zeros(3), z, x)])
    for part in parts:
        data.add(f"SHAPE_REPRESENTATION_RELATIONSHIP('','',{whole},{part})")
    return whole


def _add_product(data: Data, title: str) -> str:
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


def _add_context(data: Data, units: str) -> str:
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


def _add_length_unit(data: Data, units: str) -> str:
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
