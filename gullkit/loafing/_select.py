"""Ranking every subset of the variables by AIC."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress, product

import numpy as np
import pandas as pd

from gullkit._errors import FitError, warn
from gullkit._results import Result
from gullkit.loafing._census import read_census, variable_names
from gullkit.loafing._fit import Fit, aic, finish, parameter_count
from gullkit.loafing._model import r_squared
from gullkit.loafing._search import search

_MOST_VARIABLES = 12
_SHOWN = 8


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Result):
    """Candidate models, all fitted to the same rows.

    Attributes:
        table: One row per model, best first: `variables` (a tuple), `parameters` (with the
            variance), `rss`, `r_squared`, `aic`, `delta_aic`, the Akaike `weight`, `converged`,
            and `saturates` (see `Fit`).
        best: The fit with the lowest AIC.
        left_out: The reason for each row that no model used.
    """

    table: pd.DataFrame
    best: Fit
    left_out: pd.Series

    def _headline(self) -> str:
        return (
            f"The best {min(_SHOWN, len(self.table))} of {len(self.table):,} models, each fitted "
            f"to {self.best._census.describe()}. {self.table['converged'].sum():,} converged."
        )

    def _table(self) -> pd.DataFrame:
        top = self.table.head(_SHOWN)
        names = [", ".join(map(str, names)) or "(none)" for names in top["variables"]]
        columns = {
            "ΔAIC": top["delta_aic"].round(1),
            "weight": top["weight"].round(2),
            "R²": top["r_squared"].round(3),
            "converged": top["converged"].map({True: "yes", False: "no"}),
        }
        return pd.DataFrame(columns).set_axis(pd.Index(names, name="variables"))


def select(
    data: pd.DataFrame, *, count: str, variables: Iterable[str], total: str | None = None
) -> Selection:
    """Fit every subset of up to 12 variables, the empty one included, and rank them by AIC.

    The arguments are those of `fit`. A row with a blank in any candidate is left out of every
    model, because AIC can only compare fits to the same counts.

    Examples:
        >>> census = gk.loafing.simulate_census("pier-2004", seed=1)
        >>> ranked = gk.loafing.select(census, count="simulated_count", variables=["sun", "tide"])
        >>> len(ranked.table), ranked.table.variables[0]
        (4, ('sun', 'tide'))
    """
    names = variable_names(variables)
    if len(names) > _MOST_VARIABLES:
        raise ValueError(
            f"{len(names)} variables make {2 ** len(names):,} models, and some would win by luck. "
            f"Choose at most {_MOST_VARIABLES} for which you have a biological reason."
        )
    census = read_census(data, count, names, total)
    problem = census.problem
    used = np.array(list(product([False, True], repeat=len(names))), dtype=bool)
    found, saturates = search(problem, used)
    sizes = used.sum(axis=1).tolist()
    scores = np.array([aic(problem, *model) for model in zip(found.cost, sizes, strict=True)])
    best = int(scores.argmin())
    if not found.converged[best]:
        raise FitError("The best model did not converge. Plot the counts, and try fewer variables.")
    if failed := (~found.converged).sum():
        warn(f"{failed} of {len(used)} models did not converge, so they may be ranked too low.")
    support = np.exp((scores[best] - scores) / 2)
    table = pd.DataFrame(
        {
            "variables": [tuple(compress(names, flags)) for flags in used],
            "parameters": [parameter_count(problem, size) for size in sizes],
            "rss": found.cost,
            "r_squared": [r_squared(problem.roots, rss) for rss in found.cost],
            "aic": scores,
            "delta_aic": scores - scores[best],
            "weight": support / support.sum(),
            "converged": found.converged,
            "saturates": saturates,
        }
    ).sort_values("aic", kind="stable", ignore_index=True)
    point = found.x[best, np.append([True, True], used[best])]
    winner = finish(census.keep(used[best]), point, bool(saturates[best]))
    return Selection(table, winner, census.left_out)
