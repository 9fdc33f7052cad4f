"""Conditioned predictions, and how good they are (Section 7)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gullkit._checks import Floats, Seed, generator, numeric_column, table, whole_number
from gullkit._errors import warn
from gullkit._markov import scatter
from gullkit._results import Result
from gullkit.movement._tables import ELSEWHERE


def r_squared(observed: pd.DataFrame, predicted: pd.DataFrame) -> pd.Series:
    """R² for each habitat (Eq. 6) and `Overall`, leaving out Elsewhere and missing counts.

    Both tables have a row per time and a column per habitat. A habitat whose count never varies
    has no R²: it gets NaN and a warning, and its errors still count toward `Overall`.

    Examples:
        >>> observed = pd.DataFrame({"Pier": [0, 10, 20]})
        >>> gk.movement.r_squared(observed, observed + 5).to_dict()
        {'Pier': 0.625, 'Overall': 0.625}
    """
    observed = table(observed, "observed").drop(columns=ELSEWHERE, errors="ignore")
    if observed.empty:
        raise ValueError("observed needs at least one row, and a habitat besides Elsewhere.")
    if not table(predicted, "predicted").index.equals(observed.index):
        if not predicted.index.is_unique:
            raise ValueError("predicted repeats some row labels. Give both tables the same rows.")
        predicted = predicted.reindex(observed.index)
    seen, guessed = (
        np.column_stack([numeric_column(each, name) for name in observed.columns])
        for each in (observed, predicted.reindex(columns=observed.columns))
    )
    if (np.isnan(guessed) & ~np.isnan(seen)).any():
        raise ValueError("Some counts have no prediction. Give both tables the same labels.")
    errors = np.nansum((seen - guessed) ** 2, axis=0)
    spread = np.nansum((seen - pd.DataFrame(seen).mean().to_numpy()) ** 2, axis=0)
    errors, spread = np.append(errors, errors.sum()), np.append(spread, spread.sum())
    names = pd.Index([*observed.columns, "Overall"], name="habitat")
    if (spread == 0).any():
        warn(f"R² is undefined for {names[spread == 0].tolist()}, whose counts never vary.")
    return pd.Series(1 - errors / np.where(spread > 0, spread, np.nan), names, name="R²")


@dataclass(frozen=True, repr=False, eq=False)
class Prediction(Result):
    """Counts predicted from earlier ones, with a row per predicted time and a column per habitat.

    Attributes:
        observed: What was counted at that time.
        predicted: What the model expected.
        initial: The counts that the prediction began from. As a forecast, this is persistence.
        skipped: The `reason` for each time at which birds had to be left out.
    """

    observed: pd.DataFrame
    predicted: pd.DataFrame
    initial: pd.DataFrame
    skipped: pd.DataFrame
    _before: Floats
    _matrices: Floats
    _rows: NDArray[np.intp]

    @property
    def r_squared(self) -> pd.Series:
        """R² by habitat and `Overall`, without Elsewhere."""
        return r_squared(self.observed, self.predicted)

    def simulate(self, replicates: int = 1000, *, seed: Seed = None) -> NDArray[np.int64]:
        """Simulated counts by (replicate, time, habitat), if birds move independently.

        Their quantiles are prediction bands, which take the rates as known.
        """
        replicates = whole_number(replicates, "replicates")
        if (self._before % 1).any():
            raise ValueError("Only whole birds can be simulated. Round the counts and the total.")
        starts = np.broadcast_to(self._before, (replicates, *self._before.shape))
        totals = np.zeros((replicates, *self.predicted.shape), dtype=np.int64)
        np.add.at(
            totals.swapaxes(0, 1),
            self._rows,
            scatter(starts, self._matrices, generator(seed)).swapaxes(0, 1),
        )
        return totals

    def _headline(self) -> str:
        return f"Predictions for {len(self.predicted):,} times; {len(self.skipped):,} left out."

    def _table(self) -> pd.DataFrame:
        return self.r_squared.round(2).to_frame()
