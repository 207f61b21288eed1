"""Python in JupyterLite. It is slow to start, so the tests share one, unless ALL_CHAPTERS=1."""

import json
import os
import re
from urllib.parse import urljoin

import nbformat
import pytest
from notebooks import needs, readers
from playwright.sync_api import expect

from assignments.sources import instructor_notebook
from cachelib import Network
from cachelib.schemes import uncoded
from tests.site.test_lab import (
    ACTIVE,
    WHOLE_CHAPTER,
    WORK,
    press_through_the_exercises,
    run_all,
)
from tests.site.test_lite_keeps_work import CLOSE_ALL, PANEL, opened, sources

pytestmark = [pytest.mark.site]
if not os.environ.get("ALL_CHAPTERS"):
    pytestmark.append(pytest.mark.xdist_group("lite with Python"))

SLOW_START_NOTICE = "Matplotlib is building the font cache; this may take a moment.\n"
RUN_ALL = """async () => {
  const panel = jupyterapp.shell.currentWidget;
  await panel.context.ready;
  await panel.sessionContext.ready;
  await jupyterapp.commands.execute("notebook:run-all-cells");
  const notebook = panel.context.model.toJSON();
  return notebook.cells.filter((cell) => cell.cell_type === "code" && cell.source.length);
}"""
HAND_OVER = f"""async (path) => {{
  const {{ commands, serviceManager, shell }} = jupyterapp;
  const {{ model }} = {PANEL}.sessionContext.session;
  const session = serviceManager.sessions.connectTo({{model}});
  const code = "import ipywidgets; ipywidgets.Widget.close_all()\\n%reset -f";
  await session.kernel.requestExecute({{code}}).done;
  await ({CLOSE_ALL})();
  await session.setPath(path);
  session.dispose();
  const panel = await commands.execute("docmanager:open", {{path}});
  await panel.revealed;
  shell.activateById(panel.id);
}}"""


@pytest.fixture(scope="module")
def at_an_exercise(lasting_visit):
    page = lasting_visit("book/05-zero-forcing.html", typeset=False)
    page.get_by_role("link", name="Work on Exercise 5.1").click()
    expect(page.get_by_text("Ready: the cells above have run")).to_be_visible(timeout=WHOLE_CHAPTER)
    return page


@pytest.fixture
def follow(request, everything):
    """Return a function that opens a link's notebook, and returns the page that shows it."""

    def follow_link(link):
        address, _, path = urljoin(link.page.url, link.get_attribute("href")).partition("?path=")
        assert address.endswith("/a/sub-path/lite/lab/index.html")
        if everything:
            link.click()
            return opened(link.page, path)
        page = request.getfixturevalue("at_an_exercise")
        page.evaluate(HAND_OVER, path)
        return opened(page, path)

    return follow_link


def ran_in_order(cells):
    counts = [cell["execution_count"] for cell in cells]
    return counts == list(range(counts[0], counts[0] + len(cells)))


def run_on_top(page, code):
    """Start a new first cell, and return its output."""
    page.evaluate(
        f"""async (source) => {{
          const {{ content, model, sessionContext }} = {PANEL};
          await sessionContext.ready;
          model.sharedModel.insertCell(0, {{cell_type: "code", source}});
          content.activeCellIndex = 0;
          jupyterapp.commands.execute("notebook:run-cell");
        }}""",
        code,
    )
    return page.locator(".jp-Cell").first.locator(".jp-OutputArea")


def test_an_exercises_link_opens_its_work_cell_ready_to_run(at_an_exercise, everything):
    page = at_an_exercise
    expect(page.get_by_role("heading", name="Exercise 5.1")).to_be_in_viewport()
    assert page.evaluate(ACTIVE) == page.evaluate(f"{WORK}[0].source")
    assert page.evaluate(f"{WORK}[0].execution_count") is None
    expect(page.locator(".jp-Cell.jp-mod-active")).to_be_in_viewport()
    assert "exercise=" not in page.url
    page.keyboard.type("print(H.shape)\n")
    page.keyboard.press("ControlOrMeta+Enter")
    output = page.locator(".jp-Cell.jp-mod-active .jp-OutputArea")
    expect(output).to_contain_text("(2, 3)\nNot answered yet.")
    press_through_the_exercises(page)
    if everything:
        run_all(page)


def test_a_chapter_needs_only_what_a_browser_has(site, chapter):
    lock = json.loads((site / "lite/static/pyodide/pyodide-lock.json").read_text("utf-8"))
    needed = needs.of(readers.copy(nbformat.read(chapter, 4)))
    assert needed.keys() <= lock["packages"].keys(), "put its use under `if available(...):`"


def test_run_all_succeeds(visit, follow, notebook):
    page = visit(f"book/{notebook.stem}.html", typeset=False)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download notebook").click()
    published = nbformat.read(download.value.path(), 4)
    source = [cell for cell in published.cells if cell.cell_type == "code" and cell.source]
    original = readers.copy(nbformat.read(notebook, 4)).cells
    assert [cell.id for cell in published.cells if cell.id != "preamble"] == [
        c.id for c in original
    ]
    theme = page.locator("a.btn-download-source-button").get_attribute("href")
    assert page.request.get(urljoin(page.url, theme)).body() == download.value.path().read_bytes()

    page = follow(page.get_by_role("link", name="Open as notebook"))
    cells = page.evaluate(RUN_ALL)
    outputs = [output for cell in cells for output in cell["outputs"]]
    errors = [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]
    assert [o for o in errors if o.get("text") != SLOW_START_NOTICE] == []
    assert len(cells) == len(source) and ran_in_order(cells)
    assert page.locator(".jp-Notebook details[open]").count() == 0
    if any('available("cvxpy")' in cell.source for cell in source):
        assert any("needs cvxpy" in "".join(output.get("text", "")) for output in outputs)

    for index, cell in enumerate(published.cells):
        if "widget" in cell.metadata.get("tags", []):
            page.evaluate("(i) => jupyterapp.shell.currentWidget.content.scrollToItem(i)", index)
            shown = page.locator(f'.jp-Cell[data-windowed-list-index="{index}"]')
            shown.locator(".widget-output img").wait_for(state="attached")
    assert page.problems() == []


def test_an_assignment_can_be_solved_in_the_browser(visit, follow, assignment):
    page = visit("book/assignments.html")
    page = follow(page.locator(f'a[href*="path=assignments/{assignment}"]'))
    page.evaluate(
        """(sources) => jupyterapp.shell.currentWidget.context.model.sharedModel.cells
          .forEach((cell) => cell.setSource(sources[cell.id] ?? cell.source))""",
        {cell.id: cell.source for cell in instructor_notebook(assignment, 0).cells},
    )
    cells = page.evaluate(RUN_ALL)
    assert [o for cell in cells for o in cell["outputs"] if o["output_type"] == "error"] == []
    assert ran_in_order(cells)
    assert cells[-1]["outputs"]


def test_scipy_solves_a_schedule_as_it_does_natively(at_an_exercise):
    call = "round(uncoded.tuned_rate(Network(3, 2, 3, 1), [[1, 1j, 1 + 1j], [2, -1, 0.5j]], 20), 6)"
    native = eval(call, {"Network": Network, "uncoded": uncoded})
    imports = "from cachelib import Network\nfrom cachelib.schemes import uncoded"
    output = run_on_top(at_an_exercise, f"{imports}\nprint({call})")
    expect(output).to_contain_text(re.compile(r"\d"))
    assert output.inner_text().strip() == str(native)


def test_the_stop_button_ends_an_endless_loop(at_an_exercise):
    page = at_an_exercise
    run_on_top(page, "while True: print('again')")
    expect(page.get_by_text("Too much output")).to_be_attached()
    page.get_by_role("menuitem", name="Kernel").click()
    page.get_by_role("menuitem", name="Interrupt Kernel").click()
    page.get_by_role("button", name="Keep waiting").click()
    page.locator('.jp-Toolbar [data-command="notebook:interrupt-kernel"]').click()
    page.locator(".jp-Dialog").get_by_role("button", name="Restart").click()
    page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel?.status === 'idle'")
    restarted = run_on_top(page, "print('cell', len(In) - 1)\nfor n in range(9999): print(n)")
    expect(restarted).to_contain_text(re.compile("cell 1\n.*Too much", re.S))
    assert any("while True" in text for text in sources(page).values())
