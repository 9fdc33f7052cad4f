"""Finding the header, and lining the rows up under it."""

import re
from collections.abc import Iterable
from statistics import median_high

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gullkit._checks import clean_name, column
from gullkit._errors import warn
from gullkit._reading._rows import Row

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "--", "–", "—"})
_VALUE = re.compile(r"[-+−.,]?\d[-+\d\s.,:/TZ]*([ap]m)?", re.I)


def needs_guard(text: str) -> bool:
    """Whether text needs a leading apostrophe, or else passes for a formula, number or gap."""
    bare = text.lstrip("'").strip()
    return bare.lower() in MISSING or bool(
        re.match(r"[-=+@#＝＋－＠−]|[\d.,~<>≈][\d\s.,'’eE+?-]*$|[+]?inf$|true$|false$", bare, re.I)
    )


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and needs_guard(text) else text


def listed(values: object) -> list[str]:
    """An option that takes one value or several."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return [str(value) for value in (values if many else [values])]  # type: ignore[attr-defined]


def named(table: pd.DataFrame, names: object) -> list[str]:
    """Columns that the reader named, as written in the file or as cleaned."""
    return [str(column(table, clean_name(name)).name) for name in listed(names)]


def refuse(cells: pd.Series, bad: ArrayLike, problem: str) -> None:
    """Raise if any cell is `bad`. The index of `cells` holds the file's line numbers."""
    rows = np.flatnonzero(bad)
    if rows.size:
        others = f" ({rows.size} lines have this problem.)" if rows.size > 1 else ""
        where = f"Line {cells.index[rows[0]]}, column {cells.name!r}"
        raise ValueError(f"{where}: {str(cells.iloc[rows[0]])[:80]!r} {problem}{others}")


def text_table(rows: list[Row], header_line: int | None = None) -> pd.DataFrame:
    """The cells as text under clean names, indexed by line number."""
    header = _find_header(rows) if header_line is None else None
    header = header or next((row for row in rows if row.line == header_line), None)
    if header is None:
        raise ValueError(f"header_line={header_line!r} is not a line with text. The first is 1.")
    names = [clean_name(unguard(cell)) for cell in header.cells]
    width = max(i for i, name in enumerate(names, 1) if name)
    body, comments, short = {}, [], []
    for row in rows[rows.index(header) + 1 :]:
        if row.cells[0].startswith("#") and _filled(row) == 1 < width:
            comments.append(row)
            continue
        if any(row.cells[len(names) :]):
            raise ValueError(
                f"{_show(row)} has more cells than the header on line {header.line}. Put quotes "
                "around a cell that holds the separator, or give separator= or header_line=."
            )
        short += [row] * (len(row.cells) < width)
        body[row.line] = (row.cells + [""] * len(names))[: len(names)]
    if not body:
        raise ValueError(f"{_show(header)} is the header, and there are no rows below it.")
    _announce(comments, "was skipped as a comment")
    _announce(short, "has too few cells, so its last columns were read as missing")
    if re.fullmatch(r"(grand )?(totals?|sum|mean|average):?", rows[-1].cells[0], re.I):
        _announce(rows[-1:], "looks like a summary, and was kept as a row")
    table = pd.DataFrame(list(body.values()), index=list(body), dtype=object)
    for i, name in enumerate(names):
        if not name and (table[i] != "").any():
            names[i] = f"column_{i + 1}"
            warn(f"Line {header.line} gives column {i + 1} no name. It is now {names[i]!r}.")
        elif name and names.count(name) > 1:
            raise ValueError(f"Line {header.line}: two columns are called {name!r}. Rename one.")
    return table.set_axis(names, axis=1)[[name for name in names if name]]


def _find_header(rows: list[Row]) -> Row:
    """Of the rows down to the first full one with values, the one with the most names."""
    sample = rows[:300]
    lower = sample[len(sample) // 2 :]
    usual = median_high(map(_filled, lower))
    span = max(len(row.cells) for row in lower)
    has_values = any(_values(row) for row in lower)
    best, best_score = None, (-1, False)
    for row in sample:
        first = row.cells[0]
        is_note = first.startswith("#") or first.endswith(":") or (row.prose and has_values)
        # The corner above a column of row labels is often left blank.
        if _filled(row) + (not first) <= usual / 2 or (is_note and _filled(row) > span):
            continue
        score = (_filled(row) - len(_values(row)), not is_note)
        if score > best_score:
            best, best_score = row, score
        if _values(row) and _filled(row) >= usual and not is_note:
            break
    if best is None or not all(re.fullmatch(r"(18|19|20)\d\d", cell) for cell in _values(best)):
        raise ValueError(
            f"{_show(best or rows[0])} looks like data, not column names. "
            "Add a header, or give its line number with header_line=."
        )
    above = rows[: rows.index(best)]
    # A lone cell or a comment is a title. Anything else might have been data.
    doubtful = [r for r in above if _filled(r) >= usual or _values(r)]
    doubtful = [r for r in doubtful if not r.cells[0].startswith("#") or _filled(r) == span]
    _announce(doubtful, f"was skipped. If line {best.line} is not the header, give header_line=")
    return best


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _values(row: Row) -> list[str]:
    return [cell for cell in row.cells if _VALUE.fullmatch(cell)]


def _show(row: Row) -> str:
    return f"Line {row.line} ({' | '.join(row.cells)[:80]!r})"


def _announce(rows: list[Row], what: str) -> None:
    if rows:
        warn(f"{_show(rows[0])} {what}." + f" ({len(rows)} lines are like this.)" * (len(rows) > 1))
