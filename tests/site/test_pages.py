import json
import re
import tarfile

import pytest
from live import assets
from playwright.sync_api import expect

pytestmark = pytest.mark.site

UNRENDERED = """() => {
  const article = document.querySelector("article.bd-article").cloneNode(true);
  const bad = [...article.querySelectorAll("mjx-merror, .math:not(:has(mjx-container))"),
               ...article.querySelectorAll("mjx-mtext[style*='color: red']")];
  article.querySelectorAll("pre, code, .math, script").forEach((node) => node.remove());
  return [...bad.map((node) => node.textContent), ...(article.textContent.match(/\\$.*/g) ?? [])];
}"""
AXE = """async () => (await axe.run("article.bd-article", {preload: false})).violations
  .filter((rule) => ["serious", "critical"].includes(rule.impact))
  .flatMap((rule) => rule.nodes.slice(0, 3).map((node) =>
    `${rule.id}: ${node.html.slice(0, 120)} ${node.any[0]?.message ?? ""}`))"""


@pytest.fixture(scope="module")
def axe():
    with tarfile.open(assets.fetch("axe-core")) as archive:
        return archive.extractfile("package/axe.min.js").read().decode()


@pytest.mark.parametrize(("width", "theme"), [(375, "dark"), (1280, "light")])
def test_page_is_whole_and_readable(visit, axe, name, width, theme):
    page = visit(f"{name}.html", viewport={"width": width, "height": 800}, color_scheme=theme)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    assert page.evaluate(UNRENDERED) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.add_script_tag(content=axe)
    violations = page.evaluate(AXE)
    assert not violations, "\n".join(violations)
    assert page.problems() == []
    assert [file for _, file in page.answers if "pyodide" in file.parts] == []


def test_search_finds_a_page(visit):
    page = visit("search.html?q=cache")
    page.locator("#search-results li a").first.click()
    expect(page).to_have_url(re.compile(r"/book/.*\.html"))
    assert page.problems() == []


def test_python_comes_from_the_site(browser, site):
    folder = site / "lite" / "static" / "pyodide"
    packages = json.loads((folder / "pyodide-lock.json").read_text())["packages"]
    assert [name for name, p in packages.items() if not (folder / p["file_name"]).exists()] == []
