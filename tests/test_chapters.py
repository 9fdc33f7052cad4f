"""House style, checked on the stored notebooks. nbval holds those to a fresh run."""

import re
from collections import Counter
from pathlib import Path

import nbformat
import pytest

from tests.support.notebooks import NOTEBOOKS, stored_ledger_rows

CHAPTERS = Path(__file__).resolve().parents[1] / "chapters"
SOLUTIONS = [path for path in NOTEBOOKS if path.parent.name == "solutions"]
NUMBER = r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?"


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(CHAPTERS).as_posix())


def cells(path):
    return nbformat.read(path, as_version=4).cells


def printed(cell):
    """The text of a code cell's outputs."""
    bundles = [
        out.get("data", {"text/plain": out.get("text", "")}) for out in cell.get("outputs", [])
    ]
    return "\n".join(data.get("text/markdown") or data.get("text/plain", "") for data in bundles)


def shown(cell):
    return cell.source if cell.cell_type == "markdown" else printed(cell)


def numbers(text):
    return {number.replace(",", "") for number in re.findall(NUMBER, text.replace("−", "-"))}


def exercises(path):
    found = [(re.match(r"### Exercise (\d+)\n", cell.source), cell) for cell in cells(path)]
    return {int(match[1]): cell.source for match, cell in found if match}


def solutions(path):
    """What each solution prints, by exercise number."""
    outputs = {}
    for cell in cells(path):
        if cell.cell_type == "markdown":
            outputs |= {int(n): "" for n in re.findall(r"^## Exercise (\d+)$", cell.source, re.M)}
        elif outputs:
            outputs[max(outputs)] += printed(cell) + "\n"
    return outputs


@each(NOTEBOOKS)
def test_figures_have_alt_text_and_a_caption(path):
    notebook = cells(path)
    for cell, following in zip(notebook, [*notebook[1:], notebook[0]], strict=True):
        images = [o.data for o in cell.get("outputs", []) if "image/png" in o.get("data", {})]
        if images:
            assert len(images) == 1, cell.source
            if "text/html" not in images[0]:
                assert len(cell.metadata.mystnb.image.alt) > 30
            assert shown(following).startswith("**Figure "), cell.source


@each(NOTEBOOKS)
@pytest.mark.parametrize("kind", ["Figure", "Table"])
def test_captions_are_numbered_in_order(path, kind):
    text = "\n".join(map(shown, cells(path)))
    found = [int(number) for number in re.findall(rf"^\*\*{kind} (\d+)\.\*\*", text, re.M)]
    assert found == list(range(1, len(found) + 1))


@each(NOTEBOOKS)
def test_notebooks_read_well_outside_the_book(path):
    for cell in cells(path):
        assert not re.search(r"\{(cite|numref|glue|eval|ref)\b|```\{|:::|\\tag", shown(cell))
        assert not re.search(r"/(home|Users|tmp|root|work)/", printed(cell))
        if cell.cell_type == "code":
            assert cell.execution_count, "Run the notebook before saving it."
            assert not re.search(r"^\s*assert |NBVAL_", cell.source, re.M), "Let changes flow."


@each([path for path in NOTEBOOKS if exercises(path)])
def test_every_exercise_has_a_solution_that_prints_its_check(path):
    asked, answered = exercises(path), solutions(CHAPTERS / "solutions" / path.name)
    assert list(asked) == list(answered) == list(range(1, len(asked) + 1))
    for number, text in asked.items():
        assert re.search(r"\((warm-up|core|project)\)", text)
        assert f"[Solution](solutions/{path.name}#exercise-{number})" in text
        check = re.search(r"\*You should see\*(.*)", text)
        if numbers(answered[number]):
            assert check, f"Exercise {number} has a numeric answer but no check."
        if check:
            assert numbers(check[1]) <= numbers(answered[number]), f"Exercise {number}"


@each(SOLUTIONS)
def test_every_solution_notebook_has_a_chapter(path):
    assert exercises(CHAPTERS / path.name)


def test_the_book_has_enough_exercises_and_every_study_a_slider():
    assert sum(len(exercises(path)) for path in NOTEBOOKS) >= 45
    studies = [path for path in NOTEBOOKS if stored_ledger_rows(path)]
    assert len(studies) >= 5
    for path in studies:
        assert len(exercises(path)) >= 5, path.name
        assert "gullkit-slider" in path.read_text(encoding="utf-8"), path.name


def test_the_readme_quotes_the_run():
    readme = (CHAPTERS.parent / "README.md").read_text(encoding="utf-8")
    tally = Counter(row["verdict"] for path in NOTEBOOKS for row in stored_ledger_rows(path))
    assert (
        f"{tally.total()} numeric results, **{tally['reproduced']} reproduce, "
        f"{tally['differs']} differ and {tally['needs raw data']} need raw data**"
    ) in readme
    eagles = "\n".join(map(printed, cells(CHAPTERS / "eagles-and-gulls.ipynb")))
    finished, budgeted = re.search(r"about (\d+%) of the refits\D*(\d+%)", eagles).groups()
    assert f"from {budgeted} to about {finished}" in readme
