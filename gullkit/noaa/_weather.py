"""Weather from the National Data Buoy Center."""

import re

import pandas as pd

from gullkit._reading._clocks import read_times
from gullkit._reading._files import FilePath
from gullkit._reading._layout import text_table
from gullkit._reading._numbers import typed
from gullkit._reading._rows import Row, read_rows
from gullkit.noaa._files import FOOT, advice_for_noaa, heading

# Our name, and the run of nines that means missing: 99 degrees and 999 hPa are real readings.
_WEATHER = {
    "wdir": ("wind_direction", 999),
    "wspd": ("wind_speed", 99),
    "gst": ("gust_speed", 99),
    "wvht": ("wave_height", 99),
    "dpd": ("dominant_wave_period", 99),
    "apd": ("average_wave_period", 99),
    "mwd": ("wave_direction", 999),
    "pres": ("pressure", 9999),
    "atmp": ("air_temperature", 999),
    "wtmp": ("water_temperature", 999),
    "dewp": ("dew_point", 999),
    "vis": ("visibility", 99),
    "ptdy": ("pressure_tendency", 99),
    "tide": ("water_level", 99),
}
_OLD_NAMES = {"wd": "wdir", "bar": "pres", "baro": "pres"}
_TO_METRIC = {"tide": FOOT, "vis": 1.852}


def read_weather(path: FilePath) -> pd.DataFrame:
    """Read an NDBC standard meteorological file, of any year or real-time, plain or .gz.

    Returns:
        `time` (UTC, oldest first) and whichever of these the file has, with MM and runs of
        nines as NaN: `wind_direction` and `wave_direction` (where from, in degrees clockwise
        from north), `wind_speed` and `gust_speed` (m/s), `wave_height` and `water_level` (m),
        `dominant_wave_period` and `average_wave_period` (s), `pressure` and
        `pressure_tendency` (hPa), `air_temperature`, `water_temperature` and `dew_point` (°C),
        and `visibility` (km).

    Examples:
        >>> import pathlib, tempfile
        >>> path = pathlib.Path(tempfile.mkdtemp(), "buoy.txt")
        >>> _ = path.write_text("YYYY MM DD hh WD WSPD\\n2002 06 01 13 99 99.0\\n")
        >>> gk.noaa.read_weather(path)
                               time  wind_direction  wind_speed
        0 2002-06-01 13:00:00+00:00            99.0         NaN
    """
    with advice_for_noaa():
        rows, separator = read_rows(path, ascii_only=True)
        cells = _cells([Row(row.line, " ".join(row.cells).split()) for row in rows], path)
        table = pd.DataFrame({"time": _times(cells)})
        codes = [code for code in map(str, cells) if code in _WEATHER]
        readings = typed(cells[codes], separator, decimal=".", missing=["MM"], strict=True)
    for code in codes:
        (name, nines), values = _WEATHER[code], readings[code]
        known = values.mask(values.isin([nines, 10 * nines + 9, 9999]))
        table[name] = known * _TO_METRIC.get(code, 1.0)
    return table.sort_values("time", kind="stable", ignore_index=True)


def _cells(rows: list[Row], path: FilePath) -> pd.DataFrame:
    """The readings as text, under the column names of today's files."""
    header = next((r for r in rows if re.match(r"#? ?(yy)?yy mm dd hh", heading(r))), None)
    if header is None:
        raise ValueError(f"{path} has no NDBC header, such as '#YY MM DD hh mm WDIR WSPD'.")
    names = [_OLD_NAMES.get(name, name) for name in heading(header).lstrip("# ").split()[4:]]
    if unknown := [name for name in names if name not in (*_WEATHER, "mm")]:
        raise ValueError(f"Line {header.line}: {unknown} are not standard meteorological columns.")
    names = ["year", "month", "day", "hour", *names]
    body = [r for r in rows if r.line > header.line and r.cells[0][0] != "#" and r[1] != header[1]]
    for row in body:
        if len(row.cells) == len(names) - 1 and names[-1] == "tide" and row.cells[0] == "2000":
            row.cells.append("MM")  # this column was added partway through that year
        if len(row.cells) != len(names):
            count = f"{len(row.cells)} values for {len(names)} columns"
            raise ValueError(f"Line {row.line} has {count}: {heading(row)!r}. Download it again.")
    return text_table([Row(header.line, names), *body], header.line)


def _times(cells: pd.DataFrame) -> pd.Series:
    year = cells["year"].where(cells["year"].str.len() != 2, "19" + cells["year"])
    stamps = year + "-" + cells["month"] + "-" + cells["day"] + " " + cells["hour"] + ":"
    stamps += cells["mm"].str.zfill(2) if "mm" in cells else "00"
    return read_times(stamps.to_frame("time"), "UTC", dayfirst=None, repeated_hour=None)
