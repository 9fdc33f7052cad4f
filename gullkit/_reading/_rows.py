"""A text file or a workbook as numbered rows of text cells."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from gullkit._reading._files import FilePath, check_size, decode, read_bytes

MAX_WORKBOOK_CELLS = 5_000_000
WORKBOOK = "xlsx"


class StoredNumber(str):
    """A workbook's own number, whose point is a decimal point in any language."""


class Row(NamedTuple):
    line: int
    cells: list[str]
    prose: bool = False  # its commas are followed by spaces, as in a title


def read_rows(
    path: FilePath,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | None = None,
    ascii_only: bool = False,
) -> tuple[list[Row], str]:
    """The rows that hold anything, and the separator between their cells.

    If the cells that matter are `ascii_only`, a guess at the encoding needs no warning.
    """
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        rows, separator = _workbook(data, sheet), WORKBOOK
    else:
        text = decode(data, encoding, quiet=ascii_only)
        if declared := re.match(r'"?sep=(.)"?\n', text):
            separator, text = separator or declared[1], text[declared.end() - 1 :]
        separator = separator or max("\t;|,", key=lambda mark: _regularity(text[:50_000], mark))
        if not isinstance(separator, str) or len(separator) != 1:
            raise ValueError(f"separator must be one character, not {separator!r}.")
        if text.count(separator) == 0:
            separator = ","
        rows = list(_split(text, separator))
    if not rows:
        raise ValueError(f"{path} is empty.")
    return rows, separator


def _regularity(text: str, separator: str) -> tuple[int, bool]:
    """The longest run of lines that `separator` cuts into equally many cells."""
    unquoted = re.sub(r'"[^"]*"', "x", text).split("\n")
    counts = [s.count(separator) for s in unquoted if s.strip(" \t;,")]
    run = max((len(list(same)) for count, same in groupby(counts) if count), default=0)
    return run, run == 0 and separator == ","


def _split(text: str, separator: str) -> Iterator[Row]:
    lines = text.split("\n")
    # Spaces after a closing quote would stop the strict reader, which catches unclosed quotes.
    padded = rf'((?:^|{re.escape(separator)}) *"(?:[^"]|"")*+") *'
    source = io.StringIO(re.sub(padded, r"\1", text, flags=re.M))
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                yield Row(line, cells, separator == "," and ", " in lines[line - 1])
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
            f"Line {line}: cannot split {lines[line - 1][:80]!r} into cells ({error}). "
            "Look for a stray quotation mark, or give separator=."
        ) from None


def _workbook(data: bytes, sheet: str | None) -> list[Row]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()))
        sheets = _sheets(data, results=False)
        has_formulas = any(c.data_type == "f" for s in sheets.values() for c in s.values())
        results = _sheets(data, results=True) if has_formulas else sheets
    except ValueError:
        raise
    except Exception as error:  # zip, XML and openpyxl each fail in ways of their own
        raise ValueError(f"Cannot open the workbook ({error}). Save it as .xlsx or CSV.") from None
    names = [name for name, cells in sheets.items() if cells and sheet in (None, name)]
    if len(names) > 1 or (sheet is not None and not names):
        raise ValueError(f"The workbook has the sheets {list(sheets)}. Choose a table with sheet=.")
    if not names:
        return []
    width = max(column for _, column in sheets[names[0]])
    rows: dict[int, list[str]] = {}
    for (line, column), cell in sheets[names[0]].items():
        result = results[names[0]].get((line, column))
        if result is None:
            raise ValueError(
                f"Line {line}: the formula {cell.value!r} has no stored result. "
                "Open the workbook in a spreadsheet program and save it."
            )
        if line not in rows:
            _check_cells(len(rows) * width)
            rows[line] = [""] * width
        rows[line][column - 1] = _as_text(result)
    return [Row(line, cells) for line, cells in rows.items() if any(cells)]


def _sheets(data: bytes, *, results: bool) -> dict[str, dict[tuple[int, int], Any]]:
    """Each sheet's filled cells by row and column, holding formulas or their results."""
    import openpyxl

    sheets: dict[str, dict[tuple[int, int], Any]] = {}
    seen = 0
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results):
        sheet.reset_dimensions()  # some programs record the wrong size
        filled = sheets[sheet.title] = {}
        for row in sheet.iter_rows():
            _check_cells(seen := seen + len(row) + 1)
            for cell in row:
                if cell.value is not None or cell.data_type == "str":
                    filled[cell.row, cell.column] = cell
    return sheets


def _check_cells(count: int) -> None:
    if count > MAX_WORKBOOK_CELLS:
        raise ValueError(f"The workbook spans over {MAX_WORKBOOK_CELLS:,} cells. Save it as CSV.")


def _as_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float):
        return StoredNumber(value)
    if isinstance(value, datetime) and value.time() == time():
        value = value if "h" in cell.number_format.lower() else value.date()
    elif isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        value = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value).strip()
