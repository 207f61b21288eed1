"""Fixtures for browsing the built site, which is in SITE_DIR or else _build/html."""

import os
import re
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from urllib.parse import urljoin

import nbformat
import pytest
from live import preview, stills
from playwright.sync_api import Error, expect, sync_playwright
from sphinx_external_toc.parsing import parse_toc_yaml

SITE = Path(os.environ.get("SITE_DIR", Path(__file__).parents[2] / "_build" / "html")).resolve()
ROOT = SITE.parents[1]
PAGES = [
    name.removesuffix(".md").removesuffix(".ipynb") for name in parse_toc_yaml(ROOT / "_toc.yml")
]
CHAPTERS = [ROOT / f"{name}.ipynb" for name in PAGES if (ROOT / f"{name}.ipynb").exists()]
WITH_WIDGETS = [path for path in CHAPTERS if stills.sources(path)]
# What is slow in a browser is tried on a sample, unless ALL_CHAPTERS=1.
EVERYTHING = os.environ.get("ALL_CHAPTERS") or os.environ.get("LITE_CHAPTERS") == "all"
IN_BROWSER = re.findall(
    r"path=assignments/([\w-]+)", (ROOT / "book/assignments.md").read_text("utf-8")
)


def sample(*kinds):
    """Return a few chapters whose code holds, between them, each of these pieces of text."""
    code = {
        path: "".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code")
        for path in WITH_WIDGETS
    }
    chosen, left = [], {kind for kind in kinds if any(kind in text for text in code.values())}
    while left:
        chosen.append(max(code, key=lambda path: sum(kind in code[path] for kind in left)))
        left = {kind for kind in left if kind not in code[chosen[-1]]}
    return chosen


CASES = {
    "name": PAGES,
    "chapter": WITH_WIDGETS,
    "operated": WITH_WIDGETS if EVERYTHING else sample("Dropdown(", "Checkbox(", "show_table("),
    "notebook": CHAPTERS if EVERYTHING else sample('available("cvxpy")'),
    "assignment": IN_BROWSER if EVERYTHING else IN_BROWSER[-1:],
}

# A reader who saves data gets no Python until a control moves, which keeps most tests short.
SAVE_DATA = "Object.defineProperty(navigator, 'connection', {value: {saveData: true}});"
# Typesetting is most of the time that a chapter takes to load. test_pages.py checks it on each.
NO_TYPESETTING = """document.addEventListener("readystatechange", () => {
  if (window.MathJax) MathJax.startup = {typeset: false};
}, {once: true});"""
# With no graphics card, Jupyter's spinners take a third of the time for which they turn.
NO_SPINNERS = """if (location.pathname.includes("/lab/")) {
  document.adoptedStyleSheets = [new CSSStyleSheet()];
  document.adoptedStyleSheets[0].replaceSync("*, ::before, ::after {animation: none !important}");
}"""

expect.set_options(timeout=300_000)


def pytest_generate_tests(metafunc):
    for name, cases in CASES.items():
        if name in metafunc.fixturenames:
            metafunc.parametrize(name, cases, ids=lambda case: Path(case).stem)


def unavailable(reason):
    (pytest.fail if os.environ.get("REQUIRE_BROWSER") == "1" else pytest.skip)(reason)


@pytest.fixture(scope="module")
def site():
    if not (SITE / "lite").exists():
        unavailable(f"no full site in {SITE}: run make book")
    return SITE


@pytest.fixture(scope="module")
def browser(site):
    with sync_playwright() as playwright:
        try:
            chromium = preview.launch(playwright)
        except Error as error:
            unavailable(f"no browser: install chromium ({error.message.splitlines()[0]})")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def everything():
    return bool(EVERYTHING)


@pytest.fixture(scope="module")
def widget_page():
    return f"book/{WITH_WIDGETS[0].stem}.html"


@pytest.fixture(scope="module")
def first_operated():
    return CASES["operated"][0]


@contextmanager
def visitor(browser):
    """Yield a function that opens a page, and gives it ``answers`` and ``problems()``."""
    with ExitStack() as stack:

        def open_page(path, *, script="", save_data=True, typeset=True, site=SITE, **options):
            changed = options.pop("changed", {})
            served = preview.serve(site, changed=changed)
            address, answers = stack.enter_context(served)
            context = stack.enter_context(browser.new_context(**options))
            context.set_default_timeout(300_000)
            context.add_init_script(SAVE_DATA * save_data + NO_TYPESETTING * (not typeset) + script)
            context.add_init_script(NO_SPINNERS)
            page, errors, requests = context.new_page(), [], []
            # By default it would have the page drawn sixty times a second.
            page.wait_for_function = partial(page.wait_for_function, polling=50)
            context.on("request", lambda request: requests.append(request.url))
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("console", lambda line: line.type == "error" and errors.append(line.text))
            own = (urljoin(address, "/"), "data:", "blob:")  # outside the sub-path it gets a 404
            page.answers, page.changed = answers, changed
            page.problems = lambda: [
                *errors,
                *(url for url in requests if not url.startswith(own)),
                *(f"{status} {file}" for status, file in answers if status >= 400),
            ]
            page.goto(path if path.startswith(("file:", "http://127.0.0.1:")) else address + path)
            return page

        yield open_page


@pytest.fixture
def visit(browser):
    with visitor(browser) as open_page:
        yield open_page


@pytest.fixture(scope="module")
def lasting_visit(browser):
    """Open pages that serve a whole module, since starting Python costs more than using it."""
    with visitor(browser) as open_page:
        yield cache(open_page)
