"""The copies that readers open, and the folder that ``run.py lab`` keeps them in."""

import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from notebooks import lab, needs, readers


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


def test_a_solution_becomes_folded_text_and_only_the_authors_cells_go():
    cells = [
        *(code("x = 1"), code("assert x == 1", "remove-cell")),
        new_markdown_cell("### Exercise 1.1: sums"),
        *(code("check", "check", "remove-cell"), code("y = ...", "work", "remove-cell")),
        *map(new_markdown_cell, ["#### Hint\nCount.", "#### Solution", "Add."]),
        *(code("y = 2"), code("assert y == 2", "remove-cell")),
        new_markdown_cell("### Exercise 1.2: more"),
    ]
    copy = readers.copy(new_notebook(cells=cells))
    nbformat.validate(copy)
    assert [cell.source for cell in copy.cells] == [
        *("x = 1", "### Exercise 1.1: sums", "check", "y = ..."),
        "<details><summary>Hint</summary>\n\nCount.\n\n</details>",
        "<details><summary>Solution</summary>\n\nAdd.\n\n```python\ny = 2\n```\n\n</details>",
        "### Exercise 1.2: more",
    ]
    assert [cell.id for cell in copy.cells] == [cells[n].id for n in (0, 2, 3, 4, 5, 6, 10)]


@pytest.mark.parametrize(
    ("source", "more"),
    [
        ("playground = 'anywidget'", set()),
        ("from cachelib.figures.panels import array_editor", {"anywidget"}),
        ("from cachelib.figures import panels", {"anywidget"}),
        ("import numpy, cvxpy as cp", {"cvxpy"}),
        ("if available('cvxpy'):\n    import cvxpy", set()),
    ],
)
def test_needs_follow_imports_and_not_words(source, more):
    notebook = new_notebook(cells=[code("from cachelib.figures import use_style"), code(source)])
    assert set(needs.of(notebook)) == {"numpy", "scipy", "tqdm", "matplotlib"} | more


def test_a_readers_file_is_never_written_over(tmp_path, capsys):
    def refresh(text):
        lab.refresh(tmp_path, {"a.ipynb": text, "b.ipynb": text})
        return {path.stem: path.read_text() for path in tmp_path.glob("*.ipynb")}

    refresh("first")
    (tmp_path / "a.ipynb").write_text("mine")
    assert refresh("first") == {"a": "mine", "b": "first"}
    assert (
        refresh("second") == refresh("second") == {"a": "mine", "a-new-1": "second", "b": "second"}
    )
    assert capsys.readouterr().out.count("a-new-1.ipynb") == 1
    assert refresh("third") == {"a": "mine", "a-new-1": "third", "b": "third"}

    (tmp_path / "a-new-1.ipynb").write_text("mine too")
    (tmp_path / lab.RECORD).write_text("{damaged")
    kept = {"a": "mine", "a-new-1": "mine too", "b": "third"}
    assert refresh("last") == kept | {"a-new-2": "last", "b-new-1": "last"}
    (tmp_path / "a.ipynb").unlink()
    assert refresh("last")["a"] == "last"


def test_the_folder_is_the_same_each_time_and_holds_all_that_it_links_to(monkeypatch):
    monkeypatch.delenv("SITE_URL", raising=False)
    files = lab.contents()
    assert files == lab.contents()
    targets = set(re.findall(r"\]\(([\w./-]+\.[a-z]+)[#)]", "\n".join(files.values())))
    assert "assignments/1-placement.ipynb" in targets
    assert targets <= files.keys()
    pages = "\n".join(text for name, text in files.items() if name.endswith(".md"))
    assert re.findall(r"\{\{\w+\}\}|```\{literalinclude", pages) == []
    assert not [
        name for name, text in files.items() if re.search('href="\\.\\.|#### Solution', text)
    ]
