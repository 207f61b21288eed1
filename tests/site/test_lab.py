"""A student's key presses in JupyterLab. test_lite.py repeats them in JupyterLite."""

import json
import secrets
import subprocess
import sys
import time

import pytest
from notebooks import lab
from playwright.sync_api import expect

import run

pytestmark = pytest.mark.site

CHAPTER = "05-zero-forcing.ipynb"
WHOLE_CHAPTER = 600_000  # milliseconds
NOTEBOOK = "jupyterapp.shell.currentWidget.content"
ACTIVE = f"{NOTEBOOK}.activeCell.model.sharedModel.source"
CODE = f"{NOTEBOOK}.model.toJSON().cells.filter((c) => c.cell_type === 'code' && c.source.length)"
WORK = f"{CODE}.filter((cell) => cell.metadata.tags?.includes('work'))"
WRONG = "receive = lambda k, heard, c, cache: dict.fromkeys(c, 0); check_receiver(receive)"


@pytest.fixture
def jupyterlab(browser, tmp_path):
    """Yield the address of the chapter."""
    lab.refresh(tmp_path, lab.contents())
    token = secrets.token_hex()
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "RUNTIME")}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
        *("--LabApp.news_url=", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    environment = run.environment() | folders | {"JUPYTER_TOKEN": token}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            while not list(tmp_path.glob("RUNTIME/jpserver-*.html")):
                assert server.poll() is None
                time.sleep(0.1)
            url = json.loads(next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_text())["url"]
            yield f"{url}lab/tree/{CHAPTER}?token={token}"
        finally:
            server.terminate()


def press_through_the_exercises(page):
    """Press Shift+Enter as far as the last work cell, and put a wrong answer there."""
    while "check_receiver(receive)" not in page.evaluate(ACTIVE) or "@Check" in page.evaluate(
        ACTIVE
    ):
        index = page.evaluate(f"{NOTEBOOK}.activeCellIndex")
        page.keyboard.press("Shift+Enter")
        page.wait_for_function(f"{NOTEBOOK}.activeCellIndex === {index + 1}")
        assert page.evaluate(f"{NOTEBOOK}.outerNode.scrollTop") > 3000, "thrown to the top"
        assert page.locator(".jp-Notebook details[open]").count() == 0
    for key in ("Enter", "ControlOrMeta+a"):
        page.keyboard.press(key)
    page.keyboard.insert_text(WRONG)
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".jp-OutputArea-output", has_text="Not yet.")).to_be_visible()


def run_all(page):
    """Run All reaches the end, opens nothing, and leaves the wrong answer wrong."""
    before = page.evaluate(f"{CODE}.at(-1).execution_count")
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells'); }")
    finished = f"{CODE}.at(-1).execution_count > {before} && {CODE}.at(-1).outputs.length"
    page.wait_for_function(finished, timeout=WHOLE_CHAPTER)
    outputs = page.evaluate(f"{CODE}.flatMap((cell) => cell.outputs)")
    assert [output for output in outputs if output["output_type"] == "error"] == []
    *blank, wrong = page.evaluate(f"{WORK}.map((cell) => [cell.outputs[0].text].flat().join(''))")
    assert blank and all("Not answered yet." in text for text in blank)
    assert wrong.startswith("Not yet.")
    assert page.locator(".jp-Notebook details[open]").count() == 0
    page.evaluate(f"{NOTEBOOK}.scrollToItem({NOTEBOOK}.widgets.length - 1)")
    solution = page.locator(".jp-Notebook details", has_text="def receive")
    expect(solution.locator("pre").first).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("pre").first).to_be_visible()


def test_in_jupyterlab_no_solution_runs_or_opens_and_pages_open_rendered(jupyterlab, visit):
    page = visit(jupyterlab)
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.locator(".jp-Notebook h1").click()
    for _ in range(2):  # the title, and the imports
        page.keyboard.press("Shift+Enter")
    cells = f"{NOTEBOOK}.model.sharedModel.cells"
    first = page.evaluate(f"{cells}.findIndex((c) => c.source.startsWith('### Exercise'))")
    page.evaluate(f"{NOTEBOOK}.scrollToItem({first}, 'center')")
    page.get_by_role("heading", name="Exercise 5.1").click(position={"x": 9, "y": 9})
    press_through_the_exercises(page)
    run_all(page)

    page.evaluate(f"{NOTEBOOK}.scrollToItem(0)")
    page.locator('.jp-Notebook a[href*="04-max-min"]').first.click()
    expect(page.get_by_role("tab", name="04-max-min.ipynb")).to_be_visible()
    page.locator(".jp-DirListing-item", has_text="notation.md").dblclick()
    expect(page.locator(".jp-MarkdownViewer h1:visible")).to_contain_text("Notation")
