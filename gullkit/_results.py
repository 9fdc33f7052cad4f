"""What the result objects of all five studies have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gullkit._markdown import escape, format_cell, to_markdown


class Result(ABC):
    """Shows itself as one sentence over one table, in a notebook and in a terminal.

    Subclasses are `@dataclass(frozen=True, repr=False, eq=False)`.
    """

    @abstractmethod
    def _headline(self) -> str: ...

    @abstractmethod
    def _table(self) -> pd.DataFrame: ...

    def __repr__(self) -> str:
        return f"{self._headline()}\n{self._table().map(format_cell).to_string()}"

    def _repr_markdown_(self) -> str:
        return f"{escape(self._headline())}\n\n{to_markdown(self._table())}"


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Result):
    """Parameters refitted to resampled data.

    Attributes:
        samples: One column per parameter and one row per successful refit, indexed by
            replicate number.
        failed: How many refits did not converge and so are missing from `samples`.
    """

    samples: pd.DataFrame
    failed: int

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile intervals: one row per parameter, with columns `lower` and `upper`."""
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {level!r}.")
        tail = (1 - level) / 2
        # Order statistics, because interpolation fails beside an infinite estimate.
        limits = np.quantile(self.samples, [tail, 1 - tail], axis=0, method="closest_observation")
        return pd.DataFrame(limits.T, index=self.samples.columns, columns=["lower", "upper"])

    def _headline(self) -> str:
        return f"95% intervals from {len(self.samples):,} refits; {self.failed:,} more failed."

    def _table(self) -> pd.DataFrame:
        return self.interval().rename_axis("parameter")
