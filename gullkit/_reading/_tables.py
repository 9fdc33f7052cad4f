"""The readers of field tables."""

import re
from collections.abc import Sequence
from datetime import tzinfo

import pandas as pd

from gullkit._errors import warn
from gullkit._reading._clocks import has_date, read_times
from gullkit._reading._files import FilePath
from gullkit._reading._layout import listed, named, refuse, text_table
from gullkit._reading._numbers import typed
from gullkit._reading._rows import read_rows


def read_table(
    path: FilePath,
    *,
    text: str | Sequence[str] = (),
    missing: str | float | Sequence[str | float] = (),
    decimal: str | None = None,
    separator: str | None = None,
    header_line: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or .xlsx table, however it was saved.

    The separator, decimal mark, encoding and header are worked out from the file. Titles and
    empty rows and columns are passed over, and anything more brings a warning. Where the file
    leaves real doubt, the error gives the line and the option that settles it.

    A column becomes numbers if at least half of its cells are, and then a cell such as "~40"
    is an error. Labels with leading zeros (007) and dates stay text. Text is trimmed, and its
    accents and no-break spaces take one standard form. The limit is 50 MB unpacked, and five
    million cells in a workbook.

    Args:
        path: A file on this computer.
        text: Columns to keep as text, such as plots called 1, 2 and 2b.
        missing: Your own codes for a missing value, such as -999. Blank, NA, n/a, #N/A, NaN,
            null and a dash always count.
        decimal: "." or ",", for a file in which 1,234 could be read either way.
        separator: The character between cells.
        header_line: The line of the file that holds the column names, counting from 1.
        sheet: The name of the sheet, if a workbook has several.
        encoding: Such as "cp1250". Text that is not Unicode is otherwise read as Windows-1252
            or a detector's best guess, with a warning that shows the result.

    Returns:
        The table, with names stripped and lower-cased, and spaces as underscores.

    Examples:
        >>> import pathlib, tempfile
        >>> path = pathlib.Path(tempfile.mkdtemp(), "nests.csv")
        >>> _ = path.write_text("Colony survey\\nYear;Gull Nests;Area\\n1980;3 796;1,5\\n")
        >>> gk.read_table(path)
           year  gull_nests  area
        0  1980        3796   1.5
    """
    rows, found = read_rows(path, encoding=encoding, separator=separator, sheet=sheet)
    cells = text_table(rows, header_line)
    if cells.shape[1] == 1 and not (text or separator):
        column = cells.iloc[:, 0]
        words = column.map(lambda cell: len(cell.split()))
        if (words > 1).all() and (words == str(column.name).count("_") + 1).all():
            refuse(column, words > 1, "may be several cells. Give separator=' ', or ',' if not.")
    kept = named(cells, text)
    table = typed(cells, found, decimal=decimal, text=kept, missing=listed(missing))
    return table.reset_index(drop=True)


def read_census(
    path: FilePath,
    *,
    timezone: str | tzinfo | None = None,
    time: str | Sequence[str] | None = None,
    dayfirst: bool | None = None,
    repeated_hour: str | None = None,
    text: str | Sequence[str] = (),
    missing: str | float | Sequence[str | float] = (),
    decimal: str | None = None,
    separator: str | None = None,
    header_line: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a table as `read_table` does, with its dates and times as one zone-aware column.

    Dates may look like 2004-06-30, 6/30/2004, 30.6.2004 or 30 Jun 2004, and times like 17:00,
    1700 or 5:00 PM. Every row needs both. Two-digit years run from 1969 to 2068.

    Args:
        path: A file on this computer.
        timezone: The clock that the observers used: "America/Los_Angeles" follows daylight
            saving, and "-08:00" is Pacific Standard Time all year. Times that carry an offset,
            or stand under a name such as "Time (UTC)", are converted to this zone.
        time: The column of dates with times, or the date column and the time column. Not
            needed if they are called date, time, hour, datetime or timestamp.
        dayfirst: Whether 06/07/2004 is 6 July. Not needed if some date in the file settles it.
        repeated_hour: For the hour that comes twice when daylight saving ends: "first",
            "second", or "infer" if the rows run through both in order.
        text, missing, decimal, separator, header_line, sheet, encoding: As in `read_table`.

    Returns:
        The rows in the file's order, with `time` first, in place of the columns it came from.

    Examples:
        >>> import pathlib, tempfile
        >>> path = pathlib.Path(tempfile.mkdtemp(), "counts.csv")
        >>> _ = path.write_text("Date,Time,Gulls\\n6/30/2004,0500,41\\n6/30/2004,1700,212\\n")
        >>> gk.read_census(path, timezone="-08:00")
                               time  gulls
        0 2004-06-30 05:00:00-08:00     41
        1 2004-06-30 17:00:00-08:00    212
    """
    rows, found = read_rows(path, encoding=encoding, separator=separator, sheet=sheet)
    cells = text_table(rows, header_line)
    source = time_columns(cells) if time is None else named(cells, time)
    if len(source) not in (1, 2):
        raise ValueError(f"time must name one column, or a date and a time column, not {time!r}.")
    times = read_times(cells[source], timezone, dayfirst=dayfirst, repeated_hour=repeated_hour)
    rest, kept = cells.drop(columns=source), named(cells, text)
    table = typed(rest, found, decimal=decimal, text=kept, missing=listed(missing))
    if "time" in table:
        name = "time_as_written"
        while name in table:
            name += "_"
        warn(f"The times come from {source}, so the file's column 'time' is now {name!r}.")
        table = table.rename(columns={"time": name})
    table.insert(0, "time", times)
    return table.reset_index(drop=True)


def time_columns(cells: pd.DataFrame) -> list[str]:
    """The one or two columns that hold the times, if their names leave no doubt."""

    def called(pattern: str) -> list[str]:
        note = r"(_?\(.*\)|_utc|_gmt|_local)?"
        return [name for name in cells.columns if re.fullmatch(f"({pattern}){note}", name)]

    dates, clocks = called("date"), called("time|time_of_day") or called("hour|hr")
    choices = [[name] for name in called(r"(time_?stamp|date[-_/]?time).*")]
    for clock in clocks:
        whole = has_date(cells[clock].iloc[0]) or not (dates or choices)
        choices += [[clock]] if whole else [[date, clock] for date in dates]
    choices = choices or [[date] for date in dates]
    if len(choices) != 1:
        raise ValueError(
            f"Cannot tell which of the columns {list(cells.columns)} hold the times. "
            "Give time='column', or time=['date column', 'time column']."
        )
    return choices[0]
