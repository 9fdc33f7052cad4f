"""The models of *From Seconds to Decades*, ready for your own counts."""

from gullkit import (
    aggregation,
    book,
    datasets,
    environment,
    loafing,
    movement,
    predator_prey,
    timescales,
)
from gullkit._errors import FitError, GullkitWarning

__all__ = [
    "FitError",
    "GullkitWarning",
    "aggregation",
    "book",
    "datasets",
    "environment",
    "loafing",
    "movement",
    "predator_prey",
    "timescales",
]
