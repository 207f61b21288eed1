"""A small book, built for the web and as far as the LaTeX source, which needs no TeX."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from textbook.tidy import tidy

CONF = f"""
import sys
sys.path.insert(0, {str(Path(__file__).parents[1] / "book" / "_ext")!r})
extensions = ["myst_nb", "sphinx_external_toc", "textbook", "pictures", "printed"]
exclude_patterns = ["_build", "jupyter_execute"]
myst_enable_extensions = ["dollarmath"]
latex_engine = "xelatex"
"""
TOC = "format: jb-book\nroot: index\nparts:\n- caption: Basics\n  chapters:\n  - file: one\n"
INDEX = """# Book

Hello. See [Theorem 1](one.ipynb), (1.1), *Figure
1.1*, Exercise 1.1 and Chapter 1, but not `(1.1)` or Lemma 1. Take ($x$), or *$y$*.
Read [on](one.ipynb#one-and-1s), [*again*](one.ipynb#One,-and-1's) or [here](#Book).
"""
PLOT = "plt.plot([0, 1], label='folded')\nplt.show()"
PROSE = """**Figure 1.1.** A line.

> **Theorem 1 (short).** It holds.

$$
a = b \\tag{1.1}
$$

<details><summary>What to look for</summary>

The answer.

</details>

## Theorem 1

### Exercise 1.1: why $a$? (hard)

#### Hint

Think.

#### Solution

By (1.1)."""


@pytest.fixture
def book(tmp_path):
    for name, text in {"conf.py": CONF, "_toc.yml": TOC, "index.md": INDEX, "LICENSE": ""}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def build(book, builder, *cells):
    chapter = new_notebook(cells=[new_markdown_cell("# 1. One\n\n## One, and 1's"), *cells])
    tidy(chapter)
    nbformat.write(chapter, book / "one.ipynb")
    command = [sys.executable, "-m", "sphinx", "-qW", "-b", builder, ".", "_build"]
    no_kernel = ["-Dnb_execution_mode=off"] * (builder == "html")
    subprocess.run(command + no_kernel, cwd=book, check=True)


def test_a_chapter_is_laid_out_for_print(book):
    setup = new_code_cell("import matplotlib.pyplot as plt", metadata={"tags": ["setup"]})
    plot = new_code_cell(PLOT, metadata={"tags": ["hide-input"]})
    build(book, "latex", setup, plot, new_markdown_cell(PROSE))
    tex = next(book.glob("_build/*.tex")).read_text("utf-8").partition("\\begin{document}")[2]
    expected = [
        *("\\chapter{Welcome}", "Hello.", "\\part{Basics}", "\\chapter{1. One}"),
        *("\\begin{bookfigure}", "label{\\detokenize{one:figure-1-1", ".pdf}", "Figure 1.1."),
        *("\\end{bookfigure}", "Theorem 1 (short)", "\\tag{1.1}", "What to look for"),
        *("The answer.", "Hint", "Think.", "Solution", "code imports", "pyplot"),
    ]
    places = [tex.index(part) for part in expected]
    assert places == sorted(places)
    assert "folded" not in tex
    links = set(re.findall(r"\\hyperref\[(.*?)\]", tex))
    assert len(links) == 7
    assert all(tex.count(f"\\label{{{link}}}") == 1 for link in links)


def test_links_on_an_unchanged_page_follow_their_targets(book):
    def page(name):
        return BeautifulSoup((book / "_build" / name).read_text("utf-8"), "html.parser")

    def links():
        return {" ".join(a.text.split()): a["href"] for a in page("index.html").select("a.mention")}

    build(book, "html", new_markdown_cell("A picture."), new_markdown_cell(PROSE))
    sections = dict.fromkeys(["on", "again"], "one.html#one-and-1-s") | {"here": "#"}
    assert links() == sections | {
        "Theorem 1": "one.html#theorem-1-stated",
        "(1.1)": "one.html#equation-1-1",
        "Figure 1.1": "one.html#figure-1-1",
        "Exercise 1.1": "one.html#exercise-1-1-why-a",
        "Chapter 1": "one.html",
    }
    assert [unit.text for unit in page("index.html").select(".unbroken")] == [
        r"(\(x\)),",
        r"\(y\).",
    ]
    exercise = page("one.html").find(id="exercise-1-1-why-a")
    assert [part.text for part in exercise.select(".difficulty, summary")] == [
        "(hard)",
        "Hint",
        "Solution",
    ]
    build(book, "html", new_markdown_cell("> **Lemma 1.** It is new."))
    assert links() == sections | {"Lemma 1": "one.html#lemma-1", "Chapter 1": "one.html"}
