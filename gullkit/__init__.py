"""The models of *From Seconds to Decades*, ready for your own counts."""

from gullkit import book, datasets, environment, predator_prey
from gullkit._errors import FitError, GullkitWarning

__all__ = ["FitError", "GullkitWarning", "book", "datasets", "environment", "predator_prey"]
