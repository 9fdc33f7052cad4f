"""Tide and weather files downloaded from NOAA, in metric units with zone-aware times."""

from gullkit.noaa._tides import read_tides
from gullkit.noaa._weather import read_weather

__all__ = ["read_tides", "read_weather"]
