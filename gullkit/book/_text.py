"""Tables and sentences that come from the run."""

import inspect

import pandas as pd

from gullkit._markdown import Formats, to_markdown


def table(frame: pd.DataFrame | pd.Series, formats: Formats = None) -> None:
    """Display every row of a table, rounded, with its text shown literally.

    Args:
        frame: What to show. Missing values are left blank.
        formats: A format such as `".2f"` or `".0%"` for all numbers, or a dict of them by
            column. The default is four significant digits.
    """
    _display(to_markdown(pd.DataFrame(frame), formats))


def say(markdown: str) -> None:
    """Display Markdown as prose, so that a sentence can quote numbers that were just computed."""
    _display(inspect.cleandoc(markdown))


def _display(markdown: str) -> None:
    from IPython.display import display

    display({"text/markdown": markdown, "text/plain": markdown}, raw=True)
