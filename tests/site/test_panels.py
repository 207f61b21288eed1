"""The playground and the array editor, on the website and in JupyterLite."""

import json
import re

import pytest
from playwright.sync_api import expect

from cachelib.figures.panels import cell

pytestmark = pytest.mark.site
shares_python = pytest.mark.xdist_group("playground")

PAGE = "book/playground.html"
COVERED = """(svg) => {
  const labels = [...svg.querySelectorAll(".carries")];
  const shapes = [...svg.querySelectorAll(".null, .user circle:not(.reach), .carries rect")];
  const covers = (label, shape) => {
    const { left, right, top, bottom } = label.querySelector("text").getBoundingClientRect();
    return Array.from({length: Math.floor(shape.getTotalLength())}, (_, along) =>
      shape.getPointAtLength(along).matrixTransform(shape.getScreenCTM()),
    ).some(({x, y}) => left < x && x < right && top < y && y < bottom);
  };
  return labels.map((label) => shapes.some((s) => !label.contains(s) && covers(label, s)));
}"""


def expect_rates(page, **changes):
    rows = cell.scene(cell.START | changes)["rates"]
    shown = [f"{row['rate']:.2f}" if "rate" in row else "" for row in rows]
    expect(page.locator(".panel-rates b")).to_have_text(shown)


def centre(user):
    user.evaluate("(user) => user.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = user.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.fixture(scope="module")
def opened(lasting_visit):
    return lasting_visit(f"{PAGE}?scheme=<img src=x>&snr_db=3", typeset=False, has_touch=True)


@pytest.fixture
def page(opened):
    """One playground with one Python, which each test leaves as it found it."""
    yield opened
    opened.get_by_role("button", name="Reset").click()
    expect_rates(opened)


@shares_python
def test_a_bad_address_gets_the_default(page):
    expect(page.get_by_role("alert")).to_contain_text("not '<img src=x>'")
    expect_rates(page)


@shares_python
def test_a_finger_drags_without_scrolling(page):
    x, y = centre(page.locator(".user").nth(1))
    touch = page.context.new_cdp_session(page)
    top = page.evaluate("scrollY")
    for kind, up in [("touchStart", 0), ("touchMove", 40), ("touchMove", 140)]:
        points = [{"x": x, "y": y - up}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect_rates(page, distances=[300, 500, 300])
    assert page.evaluate("scrollY") == top


@shares_python
def test_labels_keep_clear_and_reset_leaves_the_experiment(page):
    drawing, menu = page.locator(".panel-cell svg"), page.get_by_label("Experiment")
    assert drawing.evaluate(COVERED) == [False] * 3
    menu.select_option("Six users")
    expect(page.locator(".carries")).to_have_count(4)
    assert drawing.evaluate(COVERED) == [False] * 4
    page.get_by_role("button", name="Reset").click()
    assert menu.input_value() == "Pick an experiment…"
    assert page.locator(".panel-task").text_content() == "Or just drag a user."
    assert page.locator(".panel-rates .bar:visible").count() == 4


@shares_python
def test_mouse_and_keys_move_users_and_the_address_works_offline(page):
    users = page.locator(".user")
    target = centre(users.nth(1))
    users.first.hover()
    page.mouse.down()
    page.mouse.move(*target, steps=5)
    finite_field = page.locator(".panel-rates label", has_text="finite field").locator("b")
    expect(finite_field).to_have_text("0.00")  # while the button is still down
    page.mouse.up()
    expect_rates(page, bearings=[0, 0, 35])
    for key in ("Shift+ArrowLeft", "ArrowLeft", "ArrowUp"):
        page.keyboard.press(key)
    page.get_by_role("button", name="Add a user").click()
    page.get_by_role("slider", name="antennas").press("ArrowRight")
    expect(page.locator(".panel-rates .bar:visible")).to_have_count(4)
    page.locator(".panel-rates summary").click()
    page.get_by_role("radio", name="cyclic").check()
    state = {"bearings": [-6, 0, 35, -33], "distances": [310, 300, 300, 300], "antennas": 3}
    expect_rates(page, **state)
    expect(page.locator(".beams polygon")).to_have_count(4)
    expect(page).to_have_url(re.compile("bearings=-6,0,35,-33&.*scheme=cyclic"))
    cyclic = cell.scene(cell.START | state)["rates"][-1]["rate"]
    expect(page.locator(".panel [aria-live]").last).to_contain_text(f"Rates: cyclic {cyclic:.2f},")
    assert page.problems() == []
    assert not any(file.name.startswith("matplotlib") for _, file in page.answers)

    # The page itself is in the browser's cache, or else there is nothing to open.
    page.route(re.compile(r"/live/(python/|panels/.*\.js)|/lite/"), lambda route: route.abort())
    page.reload()
    expect_rates(page, **state)
    expect(page.get_by_role("radio", name="cyclic")).to_be_checked()  # and so unfolded
    users.first.press("Delete")
    expect_rates(page, bearings=[0, 35, -33], antennas=3)
    page.get_by_role("button", name="Reset").click()
    expect_rates(page)
    expect(page).to_have_url(re.compile(r"\.html$"))


def test_the_playground_works_as_a_notebook(visit, site):
    # Loading scipy and matplotlib is most of a kernel's start, and test_lite.py does that.
    name = "lite/static/pyodide/pyodide-lock.json"
    lock = json.loads((site / name).read_text("utf-8"))
    lock["packages"]["cachelib"]["depends"] = ["numpy", "anywidget"]
    page = visit(PAGE, typeset=False, changed={name: json.dumps(lock).encode()})
    page.get_by_role("link", name="Open as notebook").click()
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext")
    page.evaluate("""async () => {
      const panel = jupyterapp.shell.currentWidget;
      await panel.sessionContext.ready;
      await jupyterapp.commands.execute("notebook:run-all-cells");
      await panel.content.scrollToItem(1);
    }""")
    page.locator(".user").first.press("Shift+ArrowLeft")
    expect_rates(page, bearings=[-35, 0, 35])
    assert page.locator(".jp-RenderedText[data-mime-type$='stderr']:has-text('Error')").count() == 0


def test_the_editor_shows_a_fault_and_then_a_rate(visit):
    page = visit("book/14-arrays.html", typeset=False)
    panel = page.locator(".panel-editor")
    entry = panel.get_by_label("Piece 1 of user 2")
    entry.fill("2")
    expect(entry).to_have_attribute("aria-invalid", "true")
    expect(panel).to_contain_text("needs more nulls")
    panel.get_by_role("slider", name="antennas").press("ArrowRight")
    expect(entry).to_have_attribute("aria-invalid", "false")
    expect(panel.locator(".panel-rates b")).to_have_count(2)
    entry.press("ArrowRight")
    expect(panel.locator(".slot")).to_have_count(3)
    panel.get_by_role("button", name="Add a user").click()
    expect(panel).to_contain_text("Give piece 1 of user 4")
    panel.get_by_label("Example").select_option("Two teams")
    entry.fill("7")
    panel.get_by_role("button", name="Undo my edits").click()
    expect(entry).to_have_value("*")
    page.locator(".live-widget", has=panel).get_by_role("button", name="Reset").click()
    expect(entry).to_have_value("1")
    assert panel.get_by_label("Example").input_value() == "Three users, one antenna"
    assert page.problems() == []
