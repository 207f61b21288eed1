"""A chapter in a real JupyterLab, with the settings that ``run.py lab`` gives it."""

import json
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect
from textbook.tidy import tidy

import run

pytestmark = pytest.mark.site

CHAPTER = Path(__file__).parents[2] / "book" / "02-placement.ipynb"
LAST = "### Exercise 2.99: one more\n\n#### Hint\n\nA nudge.\n\n#### Solution\n\nThe secret."
NOTEBOOK = "jupyterapp.shell.currentWidget.content"
CELLS = f"{NOTEBOOK}.widgets.map((cell) => [cell.model.sharedModel.source, cell.isHidden])"


@pytest.fixture
def lab(tmp_path):
    """Yield the address of the chapter, which ends in a solution that prints and then fails."""
    chapter = nbformat.read(CHAPTER, as_version=4)
    failing = nbformat.v4.new_code_cell("print('The answer.')\n1 / 0")
    chapter.cells += [nbformat.v4.new_markdown_cell(LAST), failing]
    tidy(chapter)
    nbformat.write(chapter, tmp_path / CHAPTER.name)
    for name in ("references.md", "notation.md"):
        shutil.copy(CHAPTER.with_name(name), tmp_path)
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
            yield f"{url}lab/tree/{CHAPTER.name}?token={token}"
        finally:
            server.terminate()


def misfolded(page):
    """Return the cells that are in view under a hint or a solution, or out of view elsewhere."""
    wrong, folded = [], False
    for text, hidden in page.evaluate(CELLS):
        heading = text.startswith(("## ", "### ", "#### "))
        wrong += [text] * (hidden != (folded and not heading))
        folded = text.startswith(("#### Hint", "#### Solution")) if heading else folded
    return wrong


def test_solutions_stay_folded_until_a_click_and_markdown_pages_open_rendered(browser, lab):
    with browser.new_context() as context:
        context.set_default_timeout(90_000)
        page = context.new_page()
        page.goto(lab)
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.wait_for_function(f"{NOTEBOOK}.widgets.at(-2).isHidden")
        assert misfolded(page) == []
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').catch(() => {})")
        page.wait_for_function(f"{NOTEBOOK}.widgets.at(-2).model.outputs.length === 2")
        assert misfolded(page) == []
        expect(page.get_by_role("heading", name="End of the chapter")).to_be_in_viewport()
        secret, hint = (page.locator("p", has_text=text) for text in ("The secret.", "A nudge."))
        expect(secret).to_be_hidden()
        page.get_by_role("button", name="2 cells hidden").last.click()
        expect(secret).to_be_visible()
        expect(hint).to_be_hidden()

        page.evaluate(f"{NOTEBOOK}.scrollToItem(0)")
        page.locator('.jp-Notebook a[href*="references"]').first.click()
        title = page.locator(".jp-MarkdownViewer h1:visible")
        expect(title).to_contain_text("Bibliography")
        page.locator(".jp-DirListing-item", has_text="notation.md").dblclick()
        expect(title).to_contain_text("Notation")
