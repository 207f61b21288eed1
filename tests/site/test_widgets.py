import io
from contextlib import redirect_stdout

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from live import widgets
from playwright.sync_api import expect

pytestmark = pytest.mark.site


def native_text(source, shown):
    """Run the cell under the real ``interact``, with its controls set as the page shows them."""
    scope = {}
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
    control.press("ArrowDown" if control.input_value() == "0" else "ArrowUp")
    return control.locator("option:checked").text_content()


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_moved_widgets_agree_with_native_python(visit, chapter):
    plt.switch_backend("agg")
    page = visit(f"book/{chapter.stem}.html")
    panels = page.locator(".live-widget").all()
    for panel, source in zip(panels, widgets.sources(chapter).values(), strict=True):
        shown = [move_by_keyboard(control) for control in panel.locator("input, select").all()]
        expect(panel).not_to_have_attribute("data-state", "busy")
        assert panel.get_attribute("data-state") == "live", panel.inner_text()
        assert panel.locator("pre").text_content() == native_text(source, shown)
        assert panel.locator("img").get_attribute("src").startswith("data:image/png")
    assert len(page.workers) == 1
    assert page.problems() == []


def test_last_position_wins_and_an_error_is_shown(visit, widget_page):
    page = visit(widget_page)
    panel = page.locator(".live-widget").first
    built = panel.locator("pre").text_content()
    panel.get_by_role("button", name="Run live").press("Enter")
    expect(panel.get_by_role("progressbar")).to_be_visible()
    expect(panel).to_have_attribute("data-state", "live")
    assert panel.locator("pre").text_content() == built

    slider = panel.get_by_role("slider").first
    requests = slider.evaluate("""async (slider) => {
      const draw = livePython.draw.bind(livePython), asked = [];
      livePython.draw = (request) => (asked.push(request), draw(request));
      for (let move = 0; move <= 40; move++) {
        slider.value = move % 2 || move === 40 ? slider.max : 0;
        slider.dispatchEvent(new Event("input", {bubbles: true}));
      }
      const panel = slider.closest(".live-widget");
      while (panel.dataset.state === "busy") await new Promise((wake) => setTimeout(wake, 20));
      return asked;
    }""")
    assert len(requests) == 2
    assert int(slider.get_attribute("max")) in requests[-1]["positions"]
    last = page.evaluate("(request) => livePython.draw(request)", requests[-1])
    assert panel.locator("img").get_attribute("src").endswith(last["png"])

    page.evaluate("""() => {
      const draw = livePython.draw;
      livePython.draw = (request) => (livePython.draw = draw, draw({...request, cell: "1 / 0"}));
    }""")
    slider.press("Home")
    expect(panel.get_by_role("status")).to_contain_text("ZeroDivisionError")
    panel.get_by_role("button", name="Reset").click()
    expect(panel).to_have_attribute("data-state", "live")
    assert panel.locator("pre").text_content() == built


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"script": "delete window.WebAssembly"}, "no WebAssembly"),
        ({"missing": "worker.js"}, "worker.js"),
        ({"missing": "pyodide.mjs"}, "pyodide.mjs"),
        ({"missing": "pyodide.asm.wasm"}, "pyodide.asm.wasm"),
        ({"missing": "numpy-"}, "numpy-"),
        ({}, "opened from disk"),
    ],
)
def test_failed_start_says_why_and_keeps_the_figure(visit, site, widget_page, fault, reason):
    page = visit(widget_page if fault else (site / widget_page).as_uri(), **fault)
    panel = page.locator(".live-widget").first
    slider = panel.get_by_role("slider").first
    start = slider.input_value()
    slider.press("ArrowRight" if start == "0" else "ArrowLeft")
    expect(panel).to_have_attribute("data-state", "failed")
    assert reason in panel.get_by_role("status").text_content()
    assert slider.is_disabled()
    assert slider.input_value() == start
    assert panel.locator("img").evaluate("(image) => image.naturalWidth") > 0


def test_controls_are_disabled_without_javascript(visit, widget_page):
    panel = visit(widget_page, java_script_enabled=False).locator(".live-widget").first
    assert panel.locator("input:enabled, select:enabled, button:enabled").count() == 0
    assert panel.locator("img").is_visible()
