"""Find the book's notebooks, and make small ones."""

import nbformat

from run import ROOT

LEDGER_MIME_TYPE = "application/vnd.gullkit.ledger+json"
NOTEBOOKS = sorted(
    path
    for path in (ROOT / "chapters").rglob("*.ipynb")
    if ".ipynb_checkpoints" not in path.parts and "-Copy" not in path.name
)


def notebook(title, *code):
    """An unexecuted notebook with a title and one cell per piece of code."""
    cells = [nbformat.v4.new_markdown_cell(f"# {title}"), *map(nbformat.v4.new_code_cell, code)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


def stored_ledger_rows(path):
    return [
        dict(row)
        for cell in nbformat.read(path, as_version=4).cells
        for output in cell.get("outputs", [])
        for row in output.get("data", {}).get(LEDGER_MIME_TYPE, {}).get("rows", [])
    ]
