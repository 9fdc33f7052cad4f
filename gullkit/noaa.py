"""Tide and weather files downloaded from NOAA, in metric units with zone-aware times."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

import pandas as pd

from gullkit._reading._clocks import read_times, zone
from gullkit._reading._files import FilePath
from gullkit._reading._layout import refuse, text_table
from gullkit._reading._numbers import typed
from gullkit._reading._rows import Row, read_rows
from gullkit._reading._tables import time_columns

__all__ = ["read_tides", "read_weather"]

_METERS = {"feet": 0.3048, "meters": 1.0, "centimeters": 0.01}
_UNITS = {"ft": "feet", "english": "feet", "m": "meters", "metric": "meters", "cm": "centimeters"}
_HEIGHT = re.compile(
    r"(pred|predicted|prediction|verified|preliminary|water_level)_?(?:\((\w+)\))?"
)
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


def read_tides(
    path: FilePath,
    *,
    timezone: str | tzinfo | None = None,
    clock: str | None = None,
    units: str | None = None,
    dayfirst: bool | None = None,
    repeated_hour: str = "infer",
) -> pd.DataFrame:
    """Read a CO-OPS (Tides and Currents) website CSV, API CSV or annual high and low table.

    Args:
        path: A file on this computer.
        timezone: The station's zone, such as "America/Los_Angeles". Not needed for GMT.
        clock: "GMT", "LST" (local standard time) or "LST/LDT" (with daylight saving). API files
            do not record it, so say what you asked for, unless `timezone` is a fixed offset.
        units: "feet" or "meters". API files do not record this either.
        dayfirst, repeated_hour: As in `gk.read_census`.

    Returns:
        `time`, and `tide` in meters above the datum of the download: the prediction if the file
        has one, and otherwise the measured level. A file with both also gives `observed_tide`
        (verified, or else preliminary). A table of highs and lows also gives `type`, H or L;
        pass it to `gk.environment.interpolate_tides`. Quality flags are left out.

    Examples:
        >>> import pathlib, tempfile
        >>> path = pathlib.Path(tempfile.mkdtemp(), "tides.csv")
        >>> _ = path.write_text("Date Time, Prediction, Type\\n2024-06-01 04:30,10.0,H\\n")
        >>> gk.noaa.read_tides(path, clock="GMT", units="feet")
                               time   tide type
        0 2024-06-01 04:30:00+00:00  3.048    H
    """
    rows, separator = read_rows(path)
    for row in rows[:3]:
        if re.match(r"error|no \w+ (data )?was found", row.cells[0], re.I):
            raise ValueError(f"Line {row.line}: NOAA sent no data, but {row.cells[0]!r}.")
    header = next(
        (r for r in rows if re.search(r"^(?=.*date).*(pred|level|verif|prelim)", _head(r))), None
    )
    if header is None:
        raise ValueError(f"{path} has no CO-OPS header, such as 'Date Time, Prediction'.")
    above = "\n".join(" ".join(row.cells) for row in rows[: rows.index(header)])
    if "high/low" in _head(header):  # these tables pad their columns with extra tabs
        rows = [Row(row.line, [cell for cell in row.cells if cell]) for row in rows]
    cells = text_table(rows, header.line)
    source = time_columns(cells)
    stated = re.search(r"(?:time zone:\s*|\()(lst/ldt|lst|gmt)", f"{above} {source}", re.I)
    clock = _agree("clock", clock and clock.upper().replace("_", "/"), stated and stated[1].upper())
    times = read_times(
        cells[source], _clock_zone(clock, timezone), dayfirst=dayfirst, repeated_hour=repeated_hour
    )
    if clock == "LST":  # as written, less the zone's standard offset on each date
        wall, local = times.dt.tz_localize(None), zone(timezone)
        days = wall.dt.normalize()
        offsets = {day: _standard_offset(local, day) for day in days.unique()}
        times = (wall - days.map(offsets)).dt.tz_localize("UTC")
    table = pd.DataFrame({"time": times.dt.tz_convert(timezone or "UTC")})

    found = [match for name in cells if (match := _HEIGHT.fullmatch(str(name)))]
    if not found:
        raise ValueError(f"Line {header.line}: none of {list(cells)} is a CO-OPS tide height.")
    levels = cells[[match[0] for match in found]].replace(",", ".", regex=True)  # never thousands
    numbers = typed(levels, separator, decimal=".", strict=True)
    units, heights = units and _UNITS.get(units.lower(), units.lower()), {}
    for match in sorted(found, key=lambda match: match[2] == "cm"):  # cm are the finer figures
        unit: str | None = _UNITS.get(match[2], match[2])
        unit = unit if unit == "centimeters" else _agree("units", units, unit)
        if unit not in _METERS:
            raise ValueError(f"Give the units of {match[0]!r}: units='feet' or units='meters'.")
        heights[match[1][:4]] = numbers[match[0]] * _METERS[unit]
    measured = [heights[kind] for kind in ("veri", "prel", "wate") if kind in heights]
    if "pred" in heights:
        table["tide"] = heights["pred"]
    if measured:
        table["observed_tide" if "tide" in table else "tide"] = measured[0].fillna(measured[-1])
    for name in {"high/low", "type", "ty"} & set(cells):
        kinds = cells[name].str.upper()
        refuse(cells[name], ~kinds.isin(["H", "HH", "L", "LL"]), "should be H or L.")
        table["type"] = kinds.map(lambda kind: kind[0])
    return table.reset_index(drop=True)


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
    rows, separator = read_rows(path)
    rows = [Row(row.line, " ".join(row.cells).split()) for row in rows]
    header = next((r for r in rows if re.match(r"#? ?(yy)?yy mm dd hh", _head(r))), None)
    if header is None:
        raise ValueError(f"{path} has no NDBC header, such as '#YY MM DD hh mm WDIR WSPD'.")
    names = [_OLD_NAMES.get(name, name) for name in _head(header).lstrip("# ").split()[4:]]
    if unknown := [name for name in names if name not in (*_WEATHER, "mm")]:
        raise ValueError(f"Line {header.line}: {unknown} are not standard meteorological columns.")
    names = ["year", "month", "day", "hour", *names]
    body = [r for r in rows if r.line > header.line and r.cells[0][0] != "#" and r[1] != header[1]]
    for row in body:
        if len(row.cells) == len(names) - 1 and names[-1] == "tide" and row.cells[0] == "2000":
            row.cells.append("MM")  # this column was added partway through that year
        if len(row.cells) != len(names):
            count = f"{len(row.cells)} values for {len(names)} columns"
            raise ValueError(f"Line {row.line} has {count}: {_head(row)!r}. Download it again.")
    cells = text_table([Row(header.line, names), *body], header.line)
    year = cells["year"].where(cells["year"].str.len() != 2, "19" + cells["year"])
    stamps = year + "-" + cells["month"] + "-" + cells["day"] + " " + cells["hour"] + ":"
    stamps += cells["mm"].str.zfill(2) if "mm" in cells else "00"
    times = read_times(stamps.to_frame("time"), "UTC", dayfirst=None, repeated_hour=None)
    readings = cells[[name for name in names if name in _WEATHER]]
    table = pd.DataFrame({"time": times})
    for code, values in typed(readings, separator, missing=["MM"], strict=True).items():
        name, nines = _WEATHER[str(code)]
        factor = {"tide": _METERS["feet"], "vis": 1.852}.get(str(code), 1.0)
        table[name] = values.mask(values.isin([nines, 10 * nines + 9, 9999])) * factor
    return table.sort_values("time", kind="stable", ignore_index=True)


def _head(row: Row) -> str:
    """A row as lower-case text, or nothing if it is a 'Name: value' note."""
    text = " ".join(row.cells).lower()
    return "" if re.match(r"[a-z ]+:", text) else text


def _agree(name: str, given: str | None, stated: str | None) -> str | None:
    if given and stated and given != stated:
        raise ValueError(f"You gave {name}={given!r}, but the file says {stated}. Leave it out.")
    return stated or given


def _standard_offset(local: tzinfo, day: datetime) -> timedelta:
    noon = datetime(day.year, day.month, day.day, 12)
    return (local.utcoffset(noon) or timedelta()) - (local.dst(noon) or timedelta())


def _clock_zone(clock: str | None, timezone: str | tzinfo | None) -> tzinfo:
    """The zone in which to read the file's times. LST is read as UTC, and shifted afterward."""
    local = None if timezone is None else zone(timezone)
    is_fixed = local is not None and local.utcoffset(None) is not None
    if clock not in ("GMT", "LST", "LST/LDT") and (clock or not is_fixed):
        raise ValueError("Say which times you downloaded: clock='GMT', 'LST' or 'LST/LDT'.")
    if clock == "GMT":
        return UTC
    is_utc = clock and local is not None and local.utcoffset(None) == timedelta()
    if local is None or is_utc or (clock == "LST/LDT" and is_fixed):
        raise ValueError(
            f"The file's times are {clock}. Give the station's zone by its place name, "
            "such as timezone='America/Los_Angeles'."
        )
    return UTC if clock == "LST" else local
