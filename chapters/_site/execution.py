"""Run notebooks quietly, and run them again when the code or data under them changes."""

import importlib
import os
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx


def connect(app: Sphinx) -> None:
    os.environ["GULLKIT_PROGRESS"] = "0"
    # On a new machine, Matplotlib would announce its font cache in the first chapter.
    importlib.import_module("matplotlib.font_manager")
    app.connect("doctree-read", _depend_on_code_and_data)


def is_notebook(app: Sphinx, docname: str) -> bool:
    return Path(app.env.doc2path(docname)).suffix == ".ipynb"


def _depend_on_code_and_data(app: Sphinx, doctree: nodes.document) -> None:
    if is_notebook(app, app.env.docname):
        for pattern in ("gullkit/**/*.py", "gullkit/**/*.mplstyle", "data/**/*.csv"):
            for path in Path(app.srcdir).glob(pattern):
                app.env.note_dependency(str(path))
