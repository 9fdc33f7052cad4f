"""Input checks whose messages say what is wrong, where, and what to do."""

import difflib
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Seed = int | np.random.Generator | None


def column(data: pd.DataFrame, name: str) -> pd.Series:
    """The column called `name`, or an error that suggests the nearest name."""
    if not isinstance(data, pd.DataFrame):
        raise ValueError(f"Expected a pandas DataFrame, not {type(data).__name__}.")
    names = [str(label) for label in data.columns]
    if name not in list(data.columns):
        nearest = difflib.get_close_matches(str(name), names, n=1)
        hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
        raise ValueError(f"There is no column {name!r}.{hint} The columns are {names}.")
    if list(data.columns).count(name) > 1:
        raise ValueError(f"More than one column is called {name!r}. Rename one of them.")
    return data[name]


def numeric_column(data: pd.DataFrame, name: str, *, gaps: bool = True) -> Floats:
    """A column as floats. Blank cells become NaN, or an error if `gaps` is false."""
    cells = column(data, name)
    if cells.dtype.kind in "Mm":
        raise ValueError(f"Column {name!r} holds dates or durations. Convert it to numbers.")
    values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    blank = cells.isna().to_numpy()
    refuse_rows(data, name, ~blank & np.isnan(values), "is not a number", "Correct that cell.")
    refuse_rows(data, name, np.isinf(values), "is infinite", "Correct that cell.")
    if not gaps:
        refuse_rows(data, name, blank, "is missing", "Fill it in or remove the row.")
    return values


def refuse_rows(data: pd.DataFrame, name: str, bad: ArrayLike, problem: str, remedy: str) -> None:
    """Raise if any row is `bad`, naming the first by its index label."""
    rows = np.flatnonzero(bad)
    if rows.size == 0:
        return
    value = data[name].iloc[rows[0]]
    shown = repr(value) if isinstance(value, str) else value
    others = f" ({rows.size} rows have this problem)" if rows.size > 1 else ""
    raise ValueError(
        f"Column {name!r}, row {data.index[rows[0]]}: {shown} {problem}{others}. {remedy}"
    )


def whole_number(value: Any, name: str, *, minimum: int = 1) -> int:
    """`value` as an int of at least `minimum`."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or value < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def positive_number(value: Any, name: str, *, or_zero: bool = False) -> float:
    """`value` as a finite float above zero, or at zero if that is allowed."""
    number = float(value) if isinstance(value, Real) else np.nan
    if not (np.isfinite(number) and (number > 0 or (or_zero and number == 0))):
        wanted = "zero or a positive number" if or_zero else "a positive number"
        raise ValueError(f"{name} must be {wanted}, not {value!r}.")
    return number


def generator(seed: Seed) -> np.random.Generator:
    """The random generator that `seed=` stands for."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a whole number from 0 up or a NumPy Generator, not {seed!r}."
        ) from None
