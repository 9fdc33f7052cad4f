"""Tide and sun for any date, offline, and the scales on which the models use them."""

from gullkit.environment._joining import interpolate_tides, join
from gullkit.environment._scaling import Scaling, fold_wind
from gullkit.environment._sun import solar_elevation
from gullkit.environment._tide import tide_constituents, tide_height

__all__ = [
    "Scaling",
    "fold_wind",
    "interpolate_tides",
    "join",
    "solar_elevation",
    "tide_constituents",
    "tide_height",
]
