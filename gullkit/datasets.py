"""Real data that the book uses. `data/README.md` gives each source and license."""

import pandas as pd

from gullkit import _data

__all__ = ["eagles_and_gulls"]


def eagles_and_gulls() -> pd.DataFrame:
    """Field counts for 1980-2016 from Table 1 of Henson et al. (2019).

    Returns:
        One row per `year`, with NaN where nobody counted: `gull_nests` at Violet Point on
        Protection Island, occupied `eagle_territories` in Washington State, and
        `island_eagles`, the most eagles seen on the island at one time.

    Examples:
        >>> gk.datasets.eagles_and_gulls().count().to_dict()
        {'year': 37, 'gull_nests': 20, 'eagle_territories': 21, 'island_eagles': 11}
    """
    return _data.load("eagles_and_gulls")
