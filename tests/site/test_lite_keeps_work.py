"""What a reader writes in JupyterLite survives a download, a reload and a correction."""

import json
import uuid
from functools import partial

import nbformat
import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.site, pytest.mark.xdist_group("lite without Python")]

CHAPTER, ASSIGNMENT = "02-placement.ipynb", "assignments/1-placement.ipynb"
LITE = "lite/lab/index.html?path="
NO_PYTHON = {"lite/static/pyodide/pyodide.asm.js": None}
PANEL = "jupyterapp.shell.currentWidget"
CLOSE_ALL = """async () => {
  for (const panel of [...jupyterapp.shell.widgets("main")].filter(({ context }) => context)) {
    // An autosave that began after this one would find the notebook gone, and open a dialog.
    const saving = panel.context.save();
    panel.context.save = async () => {};
    await saving;
    panel.dispose();
  }
}"""
WIDGET = {"application/vnd.jupyter.widget-view+json": {"model_id": "gone", "version_major": 2}}


def opened(page, path):
    page.wait_for_function(
        f"path => window.{PANEL.replace('.', '?.')}?.context?.isReady"
        f" && {PANEL}.context.path === path",
        arg=path,
    )
    return page


def reopen(page, path, stored=None):
    """Close all, and open ``path`` as the site has it, or as an earlier visit ``stored`` it."""
    page.evaluate(CLOSE_ALL)
    page.evaluate(
        """async ([path, folder, content]) => {
          const { commands, serviceManager: { contents }, shell } = jupyterapp;
          if (content) await contents.save(path, {type: "notebook", format: "json", content});
          else await contents.delete(path);
          await commands.execute("filebrowser:go-to-path", {path: folder});
          const panel = await commands.execute("docmanager:open", {path});
          await panel.revealed;
          shell.activateById(panel.id);
        }""",
        [path, f"/{path.rpartition('/')[0]}", stored],
    )
    return opened(page, path)


@pytest.fixture(scope="module")
def shared_page(lasting_visit):
    page = lasting_visit(f"{LITE}{CHAPTER}", service_workers="block")
    page.changed.update(NO_PYTHON)  # JupyterLite asks for it only once it has loaded.
    opened(page, CHAPTER).wait_for_load_state("networkidle")
    return page


@pytest.fixture
def lite(shared_page):
    """Open a notebook afresh, but in one page for all tests, since JupyterLite is slow to load."""
    yield partial(reopen, shared_page)
    shared_page.unroute_all()


def sources(page):
    return dict(page.evaluate(f"{PANEL}.model.sharedModel.cells.map((c) => [c.id, c.source])"))


def write(page, cell, text):
    page.evaluate(
        f"([id, text]) => {PANEL}.model.sharedModel.cells.find((c) => c.id === id).setSource(text)",
        [cell, text],
    )


def stored(page, path):
    get = "async (path) => (await jupyterapp.serviceManager.contents.get(path, {content: true}))"
    return page.evaluate(get + ".content", path)


def reload_when_saved(page, path):
    page.wait_for_function(f"!{PANEL}.model.dirty")
    page.reload()
    opened(page, path)


def answers(notebook):
    return [cell for cell in notebook.cells if cell.metadata.get("nbgrader", {}).get("solution")]


def take_the_new_version(page, path):
    page.get_by_role("button", name="Take the new version").click()
    expect(page.get_by_text("This is the new version")).to_be_visible()
    opened(page, path)


def test_every_download_gives_what_is_on_the_screen_and_a_reload_brings_it_back(lite, site):
    page = lite(ASSIGNMENT)
    expect(page.get_by_text("stored in this browser only")).to_be_visible()
    answer = answers(nbformat.read(site / ASSIGNMENT, 4))[0].id
    # With saving switched off, a download can have the edits only from the screen.
    page.evaluate(f"void ({PANEL}.context.save = async () => {{}})")
    item = page.locator(".lm-Menu").get_by_role("menuitem", name="Download", exact=True)
    listed = page.locator(".jp-DirListing-item", has_text="1-placement")
    routes = {
        "toolbar": lambda: page.locator('.jp-Toolbar [data-command="docmanager:download"]').click(),
        "menu": lambda: (page.get_by_role("menuitem", name="File").click(), item.click()),
        "file list": lambda: (listed.click(button="right"), item.click()),
    }
    for route, click in routes.items():
        write(page, answer, f"# by the {route}: é ∑")
        with page.expect_download() as download:
            click()
        assert download.value.suggested_filename == "1-placement.ipynb"
        notebook = nbformat.read(download.value.path(), 4)
        nbformat.validate(notebook)
        assert answers(notebook)[0].source == f"# by the {route}: é ∑"
        assert notebook.metadata.kernelspec.name == "python3"
        assert notebook.metadata.coursework.seed == 0

    page.evaluate(
        f"""async (id) => {{
          const {{ context, model }} = {PANEL};
          delete context.save;
          const started = new Promise((resolve) => context.saveState.connect(resolve));
          const saving = context.save();
          await started;
          model.sharedModel.cells.find((c) => c.id === id).setSource("# typed during a save");
          await saving;
        }}""",
        answer,
    )
    page.wait_for_function(f"!{PANEL}.model.dirty")
    other = "assignments/2-max-min.ipynb"
    page.locator(".jp-DirListing-item", has_text="2-max-min").dblclick()
    expect(page.get_by_text("needs cvxpy, which cannot run in a browser")).to_be_visible()
    reload_when_saved(page, other)
    page.get_by_role("tab", name="1-placement.ipynb").click()
    assert sources(opened(page, ASSIGNMENT))[answer] == "# typed during a save"
    expect(page.get_by_text("newer version")).to_have_count(0)


def test_a_correction_is_offered_and_keeps_what_the_reader_wrote(lite, site):
    page = lite(CHAPTER)
    latest = nbformat.read(site / "lite/files" / CHAPTER, 4)
    mine, theirs, both = [c for c in latest.cells if c.cell_type == "code" and c.source][2:5]
    write(page, mine.id, "mine = 1")
    write(page, both.id, "both = 'reader'")
    page.evaluate(
        f"void {PANEL}.model.sharedModel.insertCell(3, {{cell_type: 'code', source: 'x'}})"
    )
    for cell in (theirs, both):
        cell.source = latest.metadata.published[cell.id] = "corrected = True"
    page.route(f"**/files/{CHAPTER}", lambda route: route.fulfill(body=json.dumps(latest)))
    before = sources(page)
    reload_when_saved(page, CHAPTER)
    page.get_by_role("button", name="Not now").click()
    assert sources(page) == before

    reopen(page, CHAPTER, stored(page, CHAPTER))
    take_the_new_version(page, CHAPTER)
    expect(page.get_by_text("changed or removed 1 of your")).to_be_visible()
    expected = before | {theirs.id: "corrected = True", both.id: "corrected = True"}
    assert list(sources(page).items()) == list(expected.items())
    old = stored(page, "02-placement-old-1.ipynb")
    assert {cell["id"]: "".join(cell["source"]) for cell in old["cells"]} == before
    expect(page.get_by_text("newer version")).to_have_count(0)


def test_a_copy_that_records_no_version_is_brought_up_to_date(lite, site):
    page = lite(ASSIGNMENT)
    current = sources(page)
    old = nbformat.read(site / ASSIGNMENT, 4)
    del old.cells[1]
    old.cells[0].source = "# A misprinted title"
    answer = answers(old)[0]
    answer.source = "my_answer = 1"
    answer.outputs = [nbformat.v4.new_output("display_data", WIDGET)]
    reopen(page, ASSIGNMENT, old)
    reload_when_saved(page, ASSIGNMENT)
    shown = json.dumps(page.evaluate(f"{PANEL}.model.toJSON()"))
    assert "bring back its widget" in shown and "widget-view" not in shown
    take_the_new_version(page, ASSIGNMENT)
    assert sources(page) == current | {answer.id: "my_answer = 1"}

    old.metadata.coursework.seed = 4817  # An instructor's notebook is never swapped for the site's.
    reopen(page, ASSIGNMENT, old)
    reload_when_saved(page, ASSIGNMENT)
    page.wait_for_load_state("networkidle")
    expect(page.get_by_text("stored in this browser only")).to_be_visible()
    expect(page.get_by_text("newer version")).to_have_count(0)


@pytest.mark.parametrize("recorded", [False, True], ids=["no record", "empty work cells"])
def test_work_carries_over_from_chapters_whose_solutions_ran(lite, recorded):
    """The first release had no work cells and no record. The ids are those of both releases."""
    name, answer = "05-zero-forcing.ipynb", "mine = [1j, 1]"
    page = lite(name)
    current = sources(page)
    question, work, solution = [
        nbformat.v4.new_markdown_cell("### Exercise 5.1: a null by hand", id="d1b89570"),
        nbformat.v4.new_code_cell(id="a64df0f5" if recorded else str(uuid.uuid4())),
        nbformat.v4.new_markdown_cell("#### Solution", id="c85002ea"),
    ]
    solution.metadata["jp-MarkdownHeadingCollapsed"] = True
    model = nbformat.v4.new_code_cell("pair = np.array([[1, 1], [1j, 1]])", id="114e8b12")
    old = nbformat.v4.new_notebook(cells=[question, work, solution, model])
    old.metadata.kernelspec = {"name": "python", "display_name": "Python (Pyodide)"}
    if recorded:
        old.metadata.published = {cell.id: cell.source for cell in old.cells}
    work.source = answer
    reopen(page, name, old)
    take_the_new_version(page, name)
    expected = list(current.values())
    expected.insert(list(current).index("a64df0f5") + 1, answer)
    assert list(sources(page).values()) == expected


def test_slow_saves_do_not_collide(lite):
    page = lite(CHAPTER)
    page.wait_for_load_state("networkidle")
    most_at_once = page.evaluate(
        f"""async () => {{
          const {{ contents }} = jupyterapp.serviceManager;
          const save = contents.save.bind(contents);
          let [now, most] = [0, 0];
          contents.save = async (...given) => {{
            most = Math.max(most, ++now);
            await new Promise((resolve) => setTimeout(resolve, 600));
            return save(...given).finally(() => now--);
          }};
          await Promise.all([{PANEL}.context.save(), {PANEL}.context.save()]);
          delete contents.save;
          return most;
        }}"""
    )
    assert most_at_once == 1


def test_on_a_phone_the_notebook_has_the_width_and_its_links_open_the_rendered_pages(visit):
    phone = {"width": 390, "height": 750}
    page = visit(f"{LITE}{CHAPTER}", viewport=phone, changed=NO_PYTHON, service_workers="block")
    opened(page, CHAPTER)
    page.wait_for_function("jupyterapp.shell.leftCollapsed")
    page.wait_for_load_state("networkidle")
    assert page.locator(".jp-NotebookPanel").bounding_box()["width"] > 300
    with page.context.expect_page() as popup:
        page.locator('.jp-Notebook a[href*="references"]').first.click()
    expect(popup.value.locator("article")).to_contain_text("Maddah-Ali")
    assert popup.value.url.endswith("/a/sub-path/book/references.html")
