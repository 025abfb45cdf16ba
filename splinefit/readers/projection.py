"""Longitude and latitude become lengths, on the UTM grid."""

from dataclasses import replace

import numpy as np

from splinefit.arrays import Floats
from splinefit.errors import InputError
from splinefit.readers.reading import Reading
from splinefit.units import MILLIMETRES

_RADIUS, _FLATTENING = 6378137.0, 1 / 298.257223563  # WGS 84
_SCALE, _FALSE_EASTING, _FALSE_NORTHING = 0.9996, 5e5, 1e7
_ZONE_DEGREES = 6
_FARTHEST_EAST = 9e5  # Metres from the central meridian, where lengths are 1% too long.


def projected(reading: Reading, units: str) -> Reading:
    """All of the file's points on the grid of its first one's zone. A height stays as it is."""
    assert reading.globe is not None
    axes = list(reading.globe)
    longitude, latitude = reading.sets[0].points[0, axes]
    zone, is_south = int((longitude + 180) % 360 // _ZONE_DEGREES) + 1, latitude < 0
    sets = []
    for each in reading.sets:
        degrees = each.points[:, axes] - [(zone - 0.5) * _ZONE_DEGREES - 180, 0]
        with np.errstate(all="ignore"):
            grid = _transverse_mercator(*np.radians(degrees).T)
        is_near = (np.abs(grid[:, 0]) < _FARTHEST_EAST) & (np.cos(np.radians(degrees)) > 0).all(1)
        if not is_near.all() or np.abs(degrees[:, 1]).max() > 90:
            raise InputError(
                "its longitudes and latitudes do not lie about one UTM zone. Project them in a "
                "GIS, or leave out --units to fit them as degrees."
            )
        grid += [_FALSE_EASTING, _FALSE_NORTHING * is_south]
        grid *= MILLIMETRES["m"] / MILLIMETRES[units]
        sets.append(replace(each, points=np.hstack([grid, np.delete(each.points, axes, axis=1)])))
    code = (32700 if is_south else 32600) + zone
    note = (
        f"Longitude and latitude were projected to easting and northing in {units}: UTM zone "
        f"{zone}{'S' if is_south else 'N'} on WGS 84 (EPSG:{code})."
    )
    notes = [each for each in reading.notes if "distances are in degrees" not in each]
    return replace(
        reading, sets=sets, units=units, unknown_units=None, globe=None, notes=[*notes, note]
    )


def _transverse_mercator(longitude: Floats, latitude: Floats) -> Floats:
    """Metres east of the central meridian and north of the equator, by Krüger's series in n."""
    n = _FLATTENING / (2 - _FLATTENING)
    eccentricity, sine = 2 * np.sqrt(n) / (1 + n), np.sin(latitude)
    conformal = np.sinh(np.arctanh(sine) - eccentricity * np.arctanh(eccentricity * sine))
    sphere = np.arctan2(conformal, np.cos(longitude)) + 1j * np.arctanh(
        np.sin(longitude) / np.hypot(1, conformal)
    )
    terms = n / 2 - 2 * n**2 / 3 + 5 * n**3 / 16, 13 * n**2 / 48 - 3 * n**3 / 5, 61 * n**3 / 240
    plane = sphere + sum(term * np.sin(2 * k * sphere) for k, term in enumerate(terms, 1))
    plane *= _SCALE * _RADIUS / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    return np.column_stack([plane.imag, plane.real])
