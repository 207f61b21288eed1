"""Citing, previews of links, the 404 page, the PDF and printing."""

import html
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest
import yaml
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect
from pybtex.database import parse_file, parse_string
from sharing import pdf
from sphinx.cmd.build import build_main

import cachelib

pytestmark = pytest.mark.site

ROOT = Path(__file__).parents[2]
SITE_URL, REPOSITORY_URL = "https://example.org/a/book", "https://example.org/code"
CONF = """
extensions = ["myst_parser", "sharing"]
html_theme, html_title, root_doc = "sphinx_book_theme", "A book", "book/index"
"""
PALE_TEXT = """() => [...document.querySelectorAll("article *")].filter((node) => {
  const channels = getComputedStyle(node).color.match(/[\\d.]+/g).slice(0, 3);
  const written = [...node.childNodes].some((child) => child.data?.trim());
  return written && node.checkVisibility() && Math.min(...channels) > 140;
}).length"""


def soup(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def graph(page, key):
    return page.find("meta", property=f"og:{key}")["content"]


def test_the_citation_file_and_page_agree_with_the_package_and_the_bibliography(site):
    book = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    paper = parse_file(ROOT / "book" / "references.bib").entries["shariatpanahi2017"]
    shown = parse_string(soup(site / "book" / "citing.html").pre.text, "bibtex").entries.values()
    first, second = shown
    assert book["version"] == cachelib.__version__
    assert (second.fields["title"], second.fields["note"]) == (
        book["title"],
        f"Version {book['version']}",
    )
    assert first == paper
    assert book["preferred-citation"]["title"] == paper.fields["title"]
    surnames = [author["family-names"] for author in book["preferred-citation"]["authors"]]
    assert surnames == [author.last_names[0] for author in paper.persons["author"]]


def test_a_page_says_what_it_is_and_how_to_cite_it(site, name):
    text = (site / f"{name}.html").read_text("utf-8")
    (description,) = re.findall(r'<meta name="description" content="(.*)"', text)
    assert re.fullmatch(r"[^\\$]{40,220}", html.unescape(description))
    assert re.search("<title>(.*)</title>", text)[1].count("Coded Caching") == 1
    footer = BeautifulSoup(text[text.index('<ul class="book-footer"') :], "html.parser").ul
    links = {urljoin(f"/{name}.html", link["href"]) for link in footer("a")}
    assert f"Version {cachelib.__version__}" in footer.text
    assert {"/book/citing.html#how-to-cite", "/book/citing.html#licence"} <= links
    assert (f"/{pdf.ADDRESS}" in links) == (site / pdf.ADDRESS).exists()


def test_the_addresses_and_the_pdf_come_and_go_between_builds(tmp_path, monkeypatch):
    (tmp_path / "book").mkdir()
    for file in ("LICENSE", "book/citing.md"):
        shutil.copy(ROOT / file, tmp_path / file)
    (tmp_path / "conf.py").write_text(CONF)
    (tmp_path / "book/index.md").write_text("# A book\n```{toctree}\nciting\nreferences\n```")
    (tmp_path / "book/references.md").write_text('# R & "D"\n\nIs 1 < "2"?')
    site, printed = tmp_path / "_build/html", tmp_path / "_build/book.pdf"

    def build(site_url="", repository_url=""):
        monkeypatch.setenv("SITE_URL", site_url)
        monkeypatch.setenv("REPOSITORY_URL", repository_url)
        assert build_main(["-qW", str(tmp_path), str(site)]) == 0
        return soup(site / "book/references.html")

    printed.parent.mkdir()
    printed.write_bytes(b"%PDF")
    page = build(SITE_URL, REPOSITORY_URL)
    assert (graph(page, "title"), graph(page, "description")) == ("R & “D”", "Is 1 < “2”?")
    assert graph(page, "url") == f"{SITE_URL}/book/references.html"
    report = page.find("a", string="Report an error on this page")["href"]
    assert report.startswith(f"{REPOSITORY_URL}/issues/new?")
    assert graph(page, "url") in parse_qs(urlsplit(report).query)["body"][0]
    picture = graph(soup(site / "index.html"), "image").removeprefix(f"{SITE_URL}/")
    with Image.open(site / picture) as card:
        assert card.size == (1200, 630)
    assert soup(site / "404.html").base["href"] == f"{SITE_URL}/"
    assert len(page("a", href=f"../{pdf.ADDRESS}")) == 2
    assert (site / pdf.ADDRESS).read_bytes() == b"%PDF"

    printed.unlink()
    build()
    assert not (site / pdf.ADDRESS).exists()
    for file in site.rglob("*.html"):
        assert not re.search(rf"example\.org|{pdf.ADDRESS}|Report an", file.read_text("utf-8")), (
            file
        )


def test_the_404_page_finds_the_site_from_any_depth(visit, site):
    page = visit("404.html")
    home = page.url.removesuffix("404.html")
    page.route("**/zero-forcing.html", lambda route: route.fulfill(path=site / "404.html"))
    page.goto(f"{home}book/no/such/zero-forcing.html")
    expect(page.locator("a")).to_have_js_property("href", f"{home}book/index.html")
    page.get_by_role("button").click()
    expect(page).to_have_url(f"{home}search.html?q=zero+forcing")


def test_the_dark_theme_prints_in_dark_ink_and_comes_back(visit, widget_page):
    page = visit(widget_page, typeset=False, script="localStorage.mode = 'dark';")
    assert page.evaluate(PALE_TEXT) > 100
    page.emulate_media(media="print")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    assert page.evaluate(PALE_TEXT) == 0
    page.emulate_media(media="screen")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
