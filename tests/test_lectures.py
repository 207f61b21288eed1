"""The decks as they are written, and a small book with decks that a lecturer might write."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest
from bs4 import BeautifulSoup
from lectures import decks
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from textbook.mentions import mentions

ROOT = Path(__file__).parents[1]
NAMES = [*(f"day-{n}" for n in range(1, 6)), "whole-paper"]  # A lecturer's own may differ in style.
DECKS = [decks.read(ROOT / "slides" / f"{name}.md") for name in NAMES]
each_deck = pytest.mark.parametrize("deck", DECKS, ids=lambda deck: deck.name)


def words(tokens):
    return [token.content for token in tokens if token.type == "inline"]


def test_the_decks_teach_the_main_line():
    subjects = [subject for deck in DECKS for subject in deck.subjects]
    assert {*(f"Chapter {n}" for n in range(1, 10)), "book/whole-paper"} <= set(subjects)
    assert DECKS[-1].minutes == 40


@each_deck
def test_a_slide_has_few_words_and_timed_notes(deck):
    for slide in deck.slides:
        shown = re.sub(r"\$.*?\$|!\[.*|\. \. \.", "", "\n".join(words(slide.shown)))
        assert len(shown.split()) <= 45, slide.title
        assert slide.minutes and words(slide.notes), slide.title


@each_deck
def test_each_vote_is_settled_live_and_then_answered(deck):
    votes = [i for i, slide in enumerate(deck.slides) if slide.title.startswith("Vote")]
    assert len(votes) >= 2
    for i in votes:
        _, live, pause, answer = words(deck.slides[i + 1].shown)
        choices = sum(token.type == "list_item_open" for token in deck.slides[i].shown)
        assert live.startswith(("[[Widget", "[[Playground")) and pause == ". . ."
        assert answer[:6] in [f"**{letter}.**" for letter in "ABCDEF"[:choices]]


@each_deck
def test_a_measured_figure_on_a_slide_is_one_that_the_book_states(deck):
    """The chapters assert their own figures, so a changed result cannot live on in a deck."""
    chapters = [nbformat.read(path, 4) for path in ROOT.glob("book/*.ipynb")]
    prose = "\n".join(c.source for book in chapters for c in book.cells if c.cell_type != "code")
    text = re.sub(r"\[\[.*|Notes \(.*?\)", "", deck.file.read_text("utf-8")).replace("\n", " ")
    for start, end, _ in reversed(list(mentions(text))):
        text = text[:start] + text[end:]
    figure = re.compile(r"(?<![\d.])(?:\d+\.\d+|\d+%|\d+ dB)")
    assert set(figure.findall(text)) <= set(figure.findall(prose.replace("\n", " ")))


CONF = f"""
import sys
sys.path[:0] = {[str(ROOT), str(ROOT / "book" / "_ext")]!r}
extensions = ["myst_nb", "textbook", "lectures"]
exclude_patterns = ["_build"]
myst_enable_extensions = ["dollarmath"]

def setup(app):
    from live import stills
    app.connect("doctree-read", stills.replace_outputs, priority=50)
"""
SETUP = "import matplotlib.pyplot as plt\nfrom ipywidgets import IntSlider, interact"
WIDGET = """@interact(n=IntSlider(2, min=1, max=3))
def show(n):
    plt.plot([0, n])
    plt.show()
    print("twice", 2 * n)"""
GOOD = """# Talk <b>one</b> | two

Chapter 1

Notes (1.5 min): Say $x^2$.

## Things

[[Figure 1.1]]

. . .

[[Equation 1.1]]

* first
* second

Notes (2 min): See Figure
1.2.

## Live

Note that (a) is no note.

[[Widget 1.3: n=3]]

[[Widget 1.3]]

![A dot](my%20dot.svg)
"""
FAULTS = {
    "[[Figure 1.9]]": "the book has no Figure 1.9",
    "[[Equation 2.1]]": "the book has no Equation 2.1",
    "By Theorem 7.": "the book has no Theorem 7",
    "Notes: Set Exercise 1.4.": "the book has no Exercise 1.4",
    "[[Widget 1.1]]": "Figure 1.1 is a still figure",
    "[[Widget 1.3: n=4]]": "n must be one of 1, 2, 3, and not 4",
    "[[Widget 1.3: m=1]]": "its controls are n",
    "[[Widget 1.3: n 2]]": "settings are written as in",
    "[[Playground: antennas=9]]": "antennas must be a whole number from 1 to 4",
    "[[Playground: antenas=3]]": "no setting antenas",
    "[[Fig 1.1]]": "write one of [[Figure 5.4]]",
    "Look: [[Figure 1.1]]": "needs a blank line",
    "![A cat](cat.png)": "the picture cat.png",
    "![A cat](https://localhost/cat.png)": "must work with no network",
    "[more](../book/two.ipynb)": "two.ipynb",
    "Notes (two minutes): The answer is B.": "notes must begin as in",
    "* One\nNotes: The answer is B.": "notes need a blank line above",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    cells = [
        new_markdown_cell("# 1. One\n\n$$\na = b, \\tag{1.1}\n$$"),
        new_code_cell(SETUP, metadata={"tags": ["setup"]}),
        new_code_cell("plt.figure(figsize=(4, 2))\nplt.plot([0, 1])\nplt.show()"),
        new_markdown_cell("**Figure 1.1.** A *line*, $y = x$."),
        new_code_cell("plt.plot(range(5000), 'o')\nplt.show()"),
        new_markdown_cell("**Figure 1.2.** Dots."),
        new_code_cell(WIDGET, metadata={"tags": ["widget"]}),
        new_markdown_cell("**Figure 1.3.** A widget."),
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    files = {
        "conf.py": CONF,
        "LICENSE": "Free.",
        "index.md": "# Book\n\n```{toctree}\nbook/one\nslides/index\n```",
        "book/one.ipynb": nbformat.writes(new_notebook(cells=cells, metadata=kernel)),
        "slides/index.md": "# Lectures\n\n{{decks}}",
        "slides/good.md": "\ufeff" + GOOD.replace("\n", "\r\n"),
        "slides/my dot.svg": "<svg/>",
        "slides/intro.md": "# Like index",
        "slides/untitled.md": "Hello",
        **{f"slides/bad-{i}.md": f"# Bad\n\n{text}" for i, text in enumerate(FAULTS)},
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text.encode())
    command = [sys.executable, "-m", "sphinx", "-q", folder, folder / "_build" / "html"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (folder / "_build" / "html" / "slides" / "good.html").exists(), done.stderr
    return folder / "_build" / "html", done


def page(built, name):
    return BeautifulSoup((built[0] / f"{name}.html").read_text("utf-8"), "html.parser")


def test_each_fault_fails_the_build_and_gives_its_line(built):
    site, done = built
    assert done.returncode == 1
    for i, message in enumerate(FAULTS.values()):
        assert re.search(rf"bad-{i}\.md:3: .*{re.escape(message)}", done.stderr), message
    assert "untitled.md:1: WARNING: a deck must begin with its title" in done.stderr
    assert {path.stem for path in site.glob("slides/*.html")} == {"index", "intro", "good"}


def test_sphinx_reads_no_deck_so_a_new_one_runs_no_chapter_again(built):
    assert [path.name for path in built[0].glob("_sources/slides/*")] == ["index.md.txt"]


def test_a_slide_shows_the_books_own_material_in_steps(built):
    opening, things, live = page(built, "slides/good").select("section")
    in_chapter = built[0] / "book" / page(built, "book/one").select_one("#figure-1-1 img")["src"]
    assert (built[0] / "slides" / things.img["src"]).read_bytes() == in_chapter.read_bytes()
    assert things.select_one(".fragment .formula").text == r"\[a = b\](1.1)"
    assert [item.text for item in things.select("li.fragment")] == ["first", "second"]
    assert [p.text for p in things.aside("p")] == ["Minute 1.5 to 3.5.", "See Figure\n1.2."]
    assert things.aside.a["href"] == "../book/one.html#figure-1-2"
    assert opening.aside.math and "Say" not in opening.select_one(".sheet").text
    assert [text.text for text in live.select(".live-results")] == ["twice 6", "twice 4"]
    assert len({slider["id"] for slider in live.select("input")}) == 2
    assert (built[0] / "slides" / live.find(alt="A dot")["src"]).read_text() == "<svg/>"


def test_a_title_stays_text(built):
    assert page(built, "slides/good").h1.text == "Talk <b>one</b> | two"
    row = page(built, "slides/index").find("a", href="good.html").find_parent("tr")
    assert [cell.text for cell in row.select("td")] == ["Talk <b>one</b> | two", "3.5", "handout"]


def test_a_figure_is_a_lazy_vector_or_else_of_double_size(built):
    line, dots, _ = page(built, "book/one").select(".cell_output img")
    assert line["src"].endswith(".svg") and 300 < int(line["width"]) <= 400
    assert line["loading"] == dots["loading"] == "lazy"
    with Image.open(built[0] / "book" / dots["src"]) as bitmap:
        assert bitmap.width == pytest.approx(2 * int(dots["width"]), rel=0.01)


def test_the_download_has_every_figure_as_a_vector(built):
    with zipfile.ZipFile(built[0] / "downloads" / "figures.zip") as archive:
        figures = [f"figure-1.{n}.svg" for n in (1, 2, 3)]
        assert archive.namelist() == [*figures, "captions.md", "LICENSE"]
        for name in figures:
            assert ElementTree.fromstring(archive.read(name)).find(".//{*}path") is not None
        assert "**Figure 1.1.** A *line*, $y = x$." in archive.read("captions.md").decode()
