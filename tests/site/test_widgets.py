import gzip
import io
import json
import re
from contextlib import redirect_stdout
from functools import partial

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from bs4 import BeautifulSoup, SoupStrainer
from live import stills
from live.runner import results
from playwright.sync_api import expect

pytestmark = [pytest.mark.site, pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-inter")]
shares_python = pytest.mark.xdist_group("widgets")

WIDGET = ".live-widget:has(form)"
PYTHON = "_static/live/python/"
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}
AS_SET = """(form) => livePython.ask({
  ...JSON.parse(form.dataset.source),
  positions: [...form.querySelectorAll("input, select")]
    .map((c) => Number(c.type === "checkbox" ? c.checked : c.value)),
})"""
BOTH_WAYS = """async (request) => {
  const frames = [];
  for (const use of ["False", "True"]) {
    const cell = `from runner import shortcuts; shortcuts.use(${use})\n${request.cell}`;
    frames.push(await livePython.ask({...request, cell}));
  }
  return frames;
}"""

SHOWS = """(shown, html) => {
  const expected = Object.assign(document.createElement("div"), {innerHTML: html});
  const words = (root) => {
    root.querySelectorAll(".math").forEach((formula) => formula.replaceWith("…"));
    return root.textContent;
  };
  return words(shown.cloneNode(true)) === words(expected);
}"""

SHOWN_PICTURE = """async (image) => {
  const reader = new FileReader();
  reader.readAsDataURL(await (await fetch(image.src)).blob());
  await new Promise((done) => (reader.onload = done));
  return reader.result.split(",")[1];
}"""
MANY_MOVES = """async (slider) => {
  const ask = livePython.ask.bind(livePython), asked = [];
  livePython.ask = (request) => (asked.push(request), ask(request));
  for (let move = 0; move <= 40; move++) {
    slider.value = move === 40 ? slider.max : move % slider.max;
    slider.dispatchEvent(new Event("input", {bubbles: true}));
  }
  delete livePython.ask;
  return asked.length;
}"""
MOVE_TO_AN_ERROR = """async (slider) => {
  const ask = livePython.ask.bind(livePython), panel = slider.closest(".live-widget");
  livePython.ask = (request) => ask({...request, cell: "1 / 0"});
  for (let place = slider.max; place >= 0 && panel.dataset.state !== "error"; place--) {
    slider.value = place;
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    while (panel.dataset.state === "busy") await new Promise((wake) => setTimeout(wake, 20));
  }
  delete livePython.ask;
}"""
# Python does nothing after its first two frames, which are those next to the nearest widget's.
ONLY_TWO_FRAMES = """() => {
  const ask = livePython.ask.bind(livePython);
  window.drawn = [];
  livePython.ask = async (request) => {
    if (drawn.length === 2) await new Promise(() => {});
    const frame = await ask(request);
    drawn.push(request.positions);
    return frame;
  };
  const [text, bar] = document.querySelectorAll(".live-bar :is([role=status], progress)");
  window.said = [];
  livePython.addEventListener("progress", () => said.push([text.textContent, bar.position]));
}"""
SETTLED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 100)))"
NO_DRAWING_AHEAD = "Object.defineProperty(document, 'hidden', {value: true});"
IDLE_WORKER = "window.Worker = class { postMessage() {} terminate() {} };"
NO_CONNECTION = "delete Navigator.prototype.connection;"


@pytest.fixture
def visit(visit):
    return partial(visit, typeset=False)


@pytest.fixture(scope="module")
def running(lasting_visit):
    """Return a function from a chapter to its page, which stays open with its Python."""
    options = {"typeset": False, "script": NO_DRAWING_AHEAD}
    return lambda chapter: lasting_visit(f"book/{chapter.stem}.html", **options)


@pytest.fixture(scope="module")
def manifest(site):
    return json.loads((site / PYTHON / "manifest.json").read_text())


def python_downloads(page):
    """Return the bundles that were sent since the last call."""
    names = [file.name for _, file in page.answers if file.suffix == ".bin"]
    page.answers.clear()
    return [name.rsplit(".", 2)[0] for name in names]


def ask(page, module, function, argument):
    request = {"module": module, "function": function, "argument": argument}
    return page.evaluate("(request) => livePython.ask(request)", request)


def native_text(source, shown):
    """Run the cell under the real ``interact``, with its controls set as the page shows them."""
    scope = {}
    plt.switch_backend("agg")
    with plt.rc_context(), redirect_stdout(io.StringIO()):
        exec(source["setup"] + "\n" + source["cell"], scope)
        boxes = (getattr(f, "widget", None) for f in scope.values())
        (box,) = (box for box in boxes if isinstance(box, ipywidgets.interactive))
        values = []
        for control, label in zip(box.kwargs_widgets, shown, strict=True):
            control.unobserve(box.update, names="value")
            if isinstance(control, ipywidgets.Dropdown | ipywidgets.SelectionSlider):
                control.label = label
            else:
                control.value = type(control.value)(label)
            values.append(control.value)
        with redirect_stdout(io.StringIO()) as text:
            box.f(**{c._kwarg: v for c, v in zip(box.kwargs_widgets, values, strict=True)})
    plt.close("all")
    return text.getvalue().rstrip()


def move_by_keyboard(control):
    """Move a control by one position and return what it then shows."""
    if control.get_attribute("type") == "checkbox":
        control.press("Space")
        return control.is_checked()
    if control.get_attribute("type") == "range":
        control.press("ArrowRight" if control.input_value() == "0" else "ArrowLeft")
        return control.get_attribute("aria-valuetext")
    # On macOS an arrow key would only open the list.
    control.select_option(index=abs(int(control.input_value()) - 1))
    return control.locator("option:checked").text_content()


def one_step(control):
    """Return a position next to the one that a control's HTML gives it, and what that shows."""
    if control.name == "select":
        options = control.select("option")
        labels, at_first = [option.text for option in options], options[0].has_attr("selected")
        return (1, labels[1]) if at_first else (0, labels[0])
    if control["type"] == "checkbox":
        return int(checked := not control.has_attr("checked")), checked
    position = abs(int(control["value"]) - 1)
    return position, json.loads(control["data-labels"])[position]


@shares_python
def test_every_widget_agrees_with_native_python(running, first_operated, site, chapter):
    page = running(first_operated)
    html = (site / f"book/{chapter.stem}.html").read_text("utf-8")
    forms = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("form"))
    forms = forms.select("form[data-source]")
    for form, source in zip(forms, stills.sources(chapter).values(), strict=True):
        assert json.loads(form["data-source"]) == source
        positions, shown = zip(*map(one_step, form.select("input, select")), strict=True)
        plain, quick = page.evaluate(BOTH_WAYS, source | {"positions": list(positions)})
        assert quick and quick.get("png"), quick
        assert plain == quick, "a shortcut changes the picture"
        assert quick["results"] == results.html(native_text(source, shown))
    assert page.problems() == []


@shares_python
def test_moved_controls_bring_the_right_picture_and_results(running, operated):
    page = running(operated)
    panels = page.locator(WIDGET).all()
    for panel, source in zip(panels, stills.sources(operated).values(), strict=True):
        shown = [move_by_keyboard(control) for control in panel.locator("input, select").all()]
        expect(panel).not_to_have_attribute("data-state", "busy")
        assert panel.get_attribute("data-state") == "live", panel.inner_text()
        frame = panel.locator("form").evaluate(AS_SET)
        assert frame["results"] == results.html(native_text(source, shown))
        assert panel.locator(".live-results").evaluate(SHOWS, frame["results"])
        assert panel.locator("img").evaluate(SHOWN_PICTURE) == frame["png"]
    assert len(page.workers) == 1
    assert page.problems() == []


@shares_python
def test_last_position_wins_and_an_error_is_shown(running, first_operated, site):
    panel = running(first_operated).locator(WIDGET).first
    slider = panel.get_by_role("slider").first
    assert slider.evaluate(MANY_MOVES) <= 1, "moves were not collapsed"
    expect(panel).to_have_attribute("data-state", "live")
    last = panel.locator("form").evaluate(AS_SET)
    assert panel.locator("img").evaluate(SHOWN_PICTURE) == last["png"]

    slider.evaluate(MOVE_TO_AN_ERROR)
    assert "ZeroDivisionError" in panel.get_by_role("status").text_content()
    panel.get_by_role("button", name="Reset").press("Enter")
    expect(panel).to_have_attribute("data-state", "live")
    html = (site / f"book/{first_operated.stem}.html").read_text("utf-8")
    built = re.search(r'class="live-results"[^>]*>(.*?)</div>', html, re.DOTALL)[1]
    assert panel.locator(".live-results").evaluate(SHOWS, built)


def test_a_phone_downloads_python_near_a_widget_and_only_once(visit, site, widget_page, manifest):
    page = visit(widget_page, save_data=False, **PHONE)
    panel = page.locator(WIDGET).first
    page.evaluate(ONLY_TWO_FRAMES)
    panel.evaluate("(panel) => panel.scrollIntoView({behavior: 'instant'})")
    page.mouse.wheel(0, 10)
    page.wait_for_function("drawn.length === 2", polling=100)
    sizes = [manifest["sizes"][name] for name in python_downloads(page)]
    assert len(sizes) == 8
    assert (total := sum(sizes) / 1e6) < 11.5
    said = page.evaluate("said")[:-1]
    assert len(said) > 8, "progress goes by bytes, and not by files"
    for text, position in said:
        assert text == f"Downloading Python: {position * total:.1f} of {total:.1f} MB"
    move_by_keyboard(panel.get_by_role("slider").first)
    expect(panel).to_have_attribute("data-state", "live")  # from a frame that was drawn ahead

    with page.workers[0].expect_event("close"):
        page.evaluate("dispatchEvent(new PageTransitionEvent('pagehide'))")
    old = gzip.decompress((site / PYTHON / manifest["files"]["cachelib"]).read_bytes())
    added = b"def twice(x): return 2 * x"
    new = gzip.compress(old.replace(b"]\n", b',["update.py",%d]]\n' % len(added), 1) + added, 1)
    files = manifest["files"] | {"cachelib": f"cachelib.{'0' * 16}.bin"}
    page.changed[PYTHON + files["cachelib"]] = new
    page.changed[f"{PYTHON}manifest.json"] = json.dumps(manifest | {"files": files}).encode()
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.evaluate("delete livePython.ask")
    assert ask(page, "update", "twice", 21) == {"value": 42}
    assert python_downloads(page) == ["cachelib"]
    assert page.problems() == []


def test_only_a_desktop_on_a_fast_line_starts_python_unasked(visit, site, widget_page):
    """The page holds one widget and little else, so that the widget is in sight at once."""
    html = (site / widget_page).read_text("utf-8")
    widget = BeautifulSoup(html, "html.parser").select_one(WIDGET)
    scripts = "".join(
        f'<script defer src="../_static/live/{name}.js"></script>' for name in ("python", "widgets")
    )
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width">{scripts}'
    bare = f"<!doctype html>{head}{widget}".encode()
    changed = {"book/light.html": bare, "book/heavy.html": bare + b" " * 1_000_000}

    def arrives(**options):
        return visit("book/heavy.html", changed=changed, **{"save_data": False} | options)

    def starts(page):
        page.evaluate(SETTLED)
        return page.evaluate("!livePython.idle")

    page = arrives(script=IDLE_WORKER + NO_CONNECTION)
    assert starts(page)
    line = page.context.new_cdp_session(page)
    slow = {"offline": False, "latency": 50, "downloadThroughput": 200e3, "uploadThroughput": -1}
    line.send("Network.enable")
    line.send("Network.emulateNetworkConditions", slow)
    changed["book/heavy.html"] = bare + b" " * 120_000
    page.reload()
    assert not starts(page)
    page.goto(page.url.replace("heavy", "light"))  # which is too little to measure the line by
    assert not starts(page)
    page.keyboard.press("ArrowDown")
    page.wait_for_function("!livePython.idle")

    page = arrives(script=IDLE_WORKER, **PHONE)
    assert not starts(page)
    page.locator("img").tap()
    assert starts(page)

    page = arrives(script=IDLE_WORKER, save_data=True)
    expect(page.get_by_role("status")).to_contain_text(re.compile(r"up to \d+ MB"))
    page.mouse.wheel(0, 10)
    assert not starts(page)
    page.get_by_role("button", name="Run live").press("Enter")
    assert starts(page)
    assert page.get_by_role("progressbar").is_visible()


def expect_failure(panel, reason):
    expect(panel).to_have_attribute("data-state", "failed")
    assert reason in panel.get_by_role("status").text_content()
    assert panel.get_by_role("slider").first.is_disabled()
    assert panel.locator("img").evaluate("(image) => image.decode().then(() => image.width)") > 0


def test_a_failed_start_says_why_and_can_be_tried_again(visit, widget_page, manifest):
    page = visit(widget_page, script=NO_DRAWING_AHEAD)
    panel = page.locator(WIDGET).first
    slider = panel.get_by_role("slider").first
    start = slider.input_value()
    page.evaluate("() => { window.kept = WebAssembly; delete window.WebAssembly; }")
    move_by_keyboard(slider)
    expect_failure(panel, "no WebAssembly")
    assert slider.input_value() == start
    page.evaluate("() => { window.WebAssembly = kept; }")

    files = manifest["files"] | {"manifest.json": "manifest.json"}
    for name in ("manifest.json", "worker", "pyodide.js", "pyodide.asm.wasm", "numpy"):
        page.changed.clear()
        page.changed[PYTHON + files[name]] = None
        page.evaluate("async () => caches.delete((await caches.keys())[0])")
        page.context.new_cdp_session(page).send("Network.clearBrowserCache")
        panel.get_by_role("button", name="Try again").click()
        expect_failure(panel, name)

    # What a build could not bundle comes from where Pyodide's lock file says.
    for name in ("python_stdlib.zip", "numpy", "matplotlib"):
        del files[name]
    page.changed[f"{PYTHON}manifest.json"] = json.dumps(manifest | {"files": files}).encode()
    assert ask(page, "numpy", "isscalar", 1) == {"value": True}
    assert {"numpy", "matplotlib"} <= {file.name.partition("-")[0] for _, file in page.answers}


def test_a_page_from_disk_says_that_it_needs_a_server(visit, site, widget_page):
    panel = visit((site / widget_page).as_uri()).locator(WIDGET).first
    assert "JavaScript" not in panel.inner_text()
    move_by_keyboard(panel.get_by_role("slider").first)
    expect_failure(panel, "opened from disk")


def test_only_a_browser_without_javascript_is_told_that_controls_need_it(visit, widget_page):
    panel = visit(widget_page, java_script_enabled=False).locator(WIDGET).first
    assert panel.locator("input:enabled, select:enabled, button:enabled").count() == 0
    assert panel.locator("img").is_visible()
    assert "The controls need JavaScript." in panel.locator(".live-bar noscript").inner_text()
