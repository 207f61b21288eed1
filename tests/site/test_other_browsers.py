"""A widget, the playground and the editor in WebKit and in Firefox, with one Python for each."""

import os
import re
import shutil

import pytest
from bs4 import BeautifulSoup
from live import other_browsers, preview

from cachelib.figures.panels import cell

pytestmark = [pytest.mark.site, pytest.mark.filterwarnings("ignore:setting remote_server_addr")]

PAGE = "book/14-arrays.html"
# Gives every script below ``until``, which waits, and ``centre``, which scrolls to an element.
TOOLS = """const one = (selector) => document.querySelector(selector);
const until = async (holds) => {
  for (const end = Date.now() + 280_000; !holds(); await new Promise((go) => setTimeout(go, 50))) {
    const failed = one("[data-state=failed], [data-state=error]");
    if (failed || Date.now() > end) throw new Error(failed?.innerText ?? `never: ${holds}`);
  }
};
const centre = (element) => {
  const {x, y, width, height} = element.getBoundingClientRect();
  return [Math.round(x + width / 2), Math.round(y + height / 2)];
};
const show = (element) => (element.scrollIntoView({block: "center", behavior: "instant"}), element);
const settled = () => until(() => !one("[data-state=busy]"));
"""
MOVE = """const box = one(".live-widget:has([data-source] [type=range])");
const [slider, image] = ["[type=range]", "img"].map((selector) => box.querySelector(selector));
const before = image.src;
slider.value = Math.abs(slider.value - 1);
slider.dispatchEvent(new Event("input", {bubbles: true}));
await until(() => box.dataset.state === "live");
await until(() => image.complete && image.currentSrc === image.src);
return image.src !== before && image.naturalWidth > 100;"""
TWO_TEAMS = """Object.assign(one(".panel-editor select"), {value: "Two teams"}).onchange();
await settled();
return one(".panel-verdict").textContent;"""


def require(name, *programs):
    if not all(map(shutil.which, programs)):
        missing = pytest.fail if os.environ.get("REQUIRE_OTHER_BROWSERS") == "1" else pytest.skip
        missing(f"no {name}: {' or '.join(programs)} is missing")


@pytest.fixture
def address(site):
    """Serve Chapter 14 with the playground added, scaled down as it is on a slide."""
    html = BeautifulSoup((site / "book/playground.html").read_text("utf-8"), "html.parser")
    scaled = f'<div style="transform: scale(0.7)">{html.select_one(".live-widget")}</div>'
    # Python does only what it is asked, and nothing is typeset, which keeps the test short.
    spare = """<script>Object.defineProperty(document, "hidden", {value: true});
      navigator.connection = {saveData: true};
      if (window.MathJax) MathJax.startup = {typeset: false};</script>"""
    page = (site / PAGE).read_text("utf-8").replace("</article>", f"{scaled}{spare}</article>", 1)
    with preview.serve(site, changed={PAGE: page.encode()}) as (address, _):
        yield address


def use_all_three(tab):
    def run(script):
        return tab.run(TOOLS + script)

    def drag(start, end):
        there, onward = ({"type": "pointerMove", "x": x, "y": y} for x, y in (start, end))
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        steps = [there, down, up] if start == end else [there, down, onward, up]
        tab.act({"type": "pointer", "id": "mouse", "actions": steps})

    assert run(f"await until(() => document.querySelectorAll('.live-drawn').length === 2);{MOVE}")

    first, second = run("show(one('.user')); return [...one('.users').children].map(centre);")[:2]
    drag(first, second)
    places = "[...one('.users').children].map((user) => user.getAttribute('aria-label'))"
    rates = "[...document.querySelectorAll('.panel-cell b')].map((b) => b.textContent)"
    places, rates = run(f"await settled(); return [{places}, {rates}];")
    bearing, distance = map(int, re.search(r"at (-?\d+)° and (\d+) m", places[0]).groups())
    assert bearing == pytest.approx(0, abs=1)
    assert distance == pytest.approx(300, abs=6)  # which is a pixel or two
    state = cell.START | {"bearings": [bearing, 0, 35], "distances": [distance, 300, 300]}
    assert rates[:4] == [f"{row['rate']:.2f}" for row in cell.scene(state)["rates"][:4]]

    entry = "one('[aria-label=\"Piece 1 of user 2\"]')"
    for key, verdict in [("3", "This table cannot work."), ("1", "It works")]:
        spot = run(f"return centre(show({entry}));")
        drag(spot, spot)
        presses = [{"type": kind, "value": key} for kind in ("keyDown", "keyUp")]
        tab.act({"type": "key", "id": "keyboard", "actions": presses})
        found = run(f"await settled(); return [{entry}.value, one('.panel-verdict').textContent];")
        assert (found[0], found[1][: len(verdict)]) == (key, verdict)


def test_webkit(address):
    require("WebKit", "WebKitWebDriver", "Xvfb")
    with other_browsers.webkit(address) as tab:
        tab.open(address + PAGE)
        use_all_three(tab)

        tab.run("window.kept = true;")
        tab.open(f"{address}_static/live/live.css")
        tab.back()
        assert tab.run("return window.kept && !livePython.running;"), "its Python was not ended"
        assert "It works: 4 users a slot" in tab.run(TOOLS + TWO_TEAMS)


def test_firefox(address):
    require("Firefox", other_browsers.FIREFOX)
    with other_browsers.firefox() as tab:
        tab.open(address + PAGE)
        use_all_three(tab)
