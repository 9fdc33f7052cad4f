"""Adapt pages to paper, where nothing folds and nothing scrolls."""

import re

from docutils import nodes
from sphinx.application import Sphinx

# About how many characters of a table fit across the page.
_PAGE_WIDTH = 100


def connect(app: Sphinx) -> None:
    app.connect("doctree-resolved", _adapt)


def _adapt(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    for cell in list(doctree.findall(nodes.container)):
        if "tag_hide-input" in cell["classes"]:
            for part in list(cell.findall(nodes.container)):
                if "cell_input" in part["classes"]:
                    part.parent.remove(part)
    for raw in list(doctree.findall(nodes.raw)):
        if summary := re.search("<summary>(.*)</summary>", raw.astext()):
            raw.replace_self(nodes.rubric(text=summary[1]))
    for table in doctree.findall(nodes.table):
        _wrap_columns(table)
    for entry in doctree.findall(nodes.entry):
        # TeX makes a row with an empty cell twice as tall.
        if not entry.astext():
            entry[:] = [nodes.paragraph(text="\N{NO-BREAK SPACE}")]


def _wrap_columns(table: nodes.table) -> None:
    """Give a wide table's columns room for their longest word, and share out the rest."""
    rows = [[cell.astext() for cell in row.children] for row in table.findall(nodes.row)]
    columns = list(zip(*rows, strict=True))
    full = [max(map(len, column)) + 3 for column in columns]
    if sum(full) <= _PAGE_WIDTH:
        return
    least = [max(map(len, " ".join(column).split()), default=0) + 4 for column in columns]
    wanted = [min(max(most - fewest, 0), 60) for most, fewest in zip(full, least, strict=True)]
    share = max(_PAGE_WIDTH - sum(least), 0) / max(sum(wanted), 1)
    for spec, fewest, extra in zip(table.findall(nodes.colspec), least, wanted, strict=True):
        spec["colwidth"] = round(fewest + extra * share)
    table["classes"] = ["colwidths-given", *["longtable"] * (len(rows) > 8)]
