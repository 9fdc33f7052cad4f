"""The height of the sun."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from gullkit._checks import Floats
from gullkit._times import utc_times


def solar_elevation(times: Any, latitude: float, longitude: float) -> Floats:
    """The angle of the sun's center above the horizon, in degrees; negative at night.

    This is the geometric angle from pvlib's solar position algorithm. It leaves out
    refraction, which lifts the sun's image by about half a degree at the horizon.

    Args:
        times: One time or many, each with a time zone.
        latitude: Degrees north; south is negative.
        longitude: Degrees east; west is negative.

    Returns:
        An array with one angle per time, and NaN where the time is missing.

    Examples:
        >>> gk.environment.solar_elevation("2004-06-21 12:13-08:00", 48.13, -122.93).round(1)
        array([65.3])
    """
    utc = utc_times(times)
    latitude = _degrees(latitude, "latitude", 90, "south")
    longitude = _degrees(longitude, "longitude", 180, "west")
    elevations = np.full(len(utc), np.nan)
    known = pd.notna(utc)
    if known.any():
        from pvlib.solarposition import spa_python

        elevations[known] = spa_python(utc[known], latitude, longitude)["elevation"]
    return elevations


def _degrees(value: Any, name: str, limit: int, negative: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= limit:
        raise ValueError(
            f"{name} must be one number from -{limit} to {limit}, in decimal degrees "
            f"with {negative} negative, not {value!r}."
        )
    return float(value)
