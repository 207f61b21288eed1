import json
import re
import tarfile
from copy import copy
from functools import cache
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from live import assets
from playwright.sync_api import expect
from textbook.mentions import mentions

pytestmark = pytest.mark.site

UNRENDERED = """() => {
  const article = document.querySelector("article.bd-article").cloneNode(true);
  const bad = [...article.querySelectorAll("mjx-merror, .math:not(:has(mjx-container))"),
               ...article.querySelectorAll("mjx-mtext[style*='color: red']")];
  article.querySelectorAll("pre, code, .math, script").forEach((node) => node.remove());
  return [...bad.map((node) => node.textContent), ...(article.textContent.match(/\\$.*/g) ?? [])];
}"""
LAYOUT = Path(__file__).with_name("layout.js").read_text(encoding="utf-8")
FOLDS = "(open) => document.querySelectorAll('article details').forEach((d) => (d.open = open))"
AXE = Path(__file__).with_name("accessibility.js").read_text(encoding="utf-8")
BY_THEME_OR_WIDTH = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
# Previews, a tablet's width and accessibility depend on the theme, far more than on what a page
# says. Between them these pages have each kind of block, and ALL_CHAPTERS=1 takes all pages.
AUDITED = [
    *("index", "running", "02-placement", "06-complex-field"),
    *("whole-paper", "playground", "references", "api"),
]


@pytest.fixture(scope="module")
def axe():
    with tarfile.open(assets.fetch("axe-core")) as archive:
        return archive.extractfile("package/axe.min.js").read().decode()


def layout_faults(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.evaluate(FOLDS, True)
    return [f"At {width} px: {fault}" for fault in page.evaluate(LAYOUT, width == 1280)]


def check_previews(page):
    page.evaluate(FOLDS, False)
    links = page.locator("a.mention:visible")
    for step, width in enumerate([1280, 768, 375] if links.count() else []):
        page.set_viewport_size({"width": width, "height": 800})
        links.nth(step * (links.count() - 1) // 2).focus()
        expect(page.locator("#preview")).to_be_visible()
        expect(page.locator("#preview")).to_be_in_viewport(ratio=1)
        assert page.evaluate(UNRENDERED) == []
        page.locator("a:focus").blur()


def check_accessibility(page, axe, *, thinned):
    page.add_script_tag(content=axe)
    for width, theme, rules in [(1280, "light", None), (375, "dark", BY_THEME_OR_WIDTH)]:
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        faults = page.evaluate(AXE, [rules, thinned])
        assert not faults, "\n".join([f"At {width} px, {theme}:", *faults])


def test_page_is_whole_and_readable(visit, axe, everything, name):
    page = visit(f"{name}.html", viewport={"width": 375, "height": 800}, reduced_motion="reduce")
    page.evaluate("() => equations.ready")
    assert page.evaluate(UNRENDERED) == []
    assert page.locator("article details[open]").count() == 0
    audited = everything or Path(name).name in AUDITED
    widths = [375, 768, 1280] if audited else [375, 1280]
    faults = [fault for width in widths for fault in layout_faults(page, width)]
    assert not faults, "\n".join(faults)
    if audited:
        check_previews(page)
        check_accessibility(page, axe, thinned=not everything)
    assert page.problems() == []
    assert [file for _, file in page.answers if "pyodide" in file.parts] == []


@cache
def article(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").article


@cache
def by_id(path):
    return {tag["id"]: tag for tag in article(path).find_all(id=True)}


def test_every_reference_is_a_link_to_what_it_names(site, name):
    path = site / f"{name}.html"
    page = article(path)
    for link in page.select("a.mention"):
        file, _, anchor = link["href"].partition("#")
        linked = (path.parent / file).resolve() if file else path
        target = by_id(linked)[anchor] if anchor else article(linked).h1
        if link.code:
            assert target["id"].endswith(link.text)
            continue
        if target.name == "section" and not anchor.startswith("exercise-"):
            continue
        if anchor.startswith("figure-"):
            assert target.img
            target = target.find_next(class_="figure-note")
        label = (target.find(class_="equation-number") if "equation" in anchor else target).text
        assert re.search(r"([PW]\.)?\d+(\.\d+)?", label)[0] == link.text.split()[-1].strip("()")
    for paragraph in page.select("p:not(.admonition-title)"):
        paragraph = copy(paragraph)
        for label in paragraph.select("a, code, .math, .figure-note > strong:first-child"):
            label.string = "…"
        assert [mention.name for mention in mentions(paragraph.text)] == [], paragraph.text


def test_the_paper_map_leads_to_the_api_reference(site):
    names = article(site / "book" / "paper-map.html").select(
        "td + td code:not(#how-the-two-are-kept-equal *)"
    )
    assert names
    assert [code.text for code in names if not code.find_parent("a")] == []


def test_a_chapter_shows_no_imports_before_its_first_idea(site, chapter):
    first = article(site / "book" / f"{chapter.stem}.html").select_one(".cell_input")
    assert "imports" in first.find_parent("details").summary.text


def test_python_comes_from_the_site(site):
    folder = site / "lite" / "static" / "pyodide"
    packages = json.loads((folder / "pyodide-lock.json").read_text())["packages"]
    assert [name for name, p in packages.items() if not (folder / p["file_name"]).exists()] == []
