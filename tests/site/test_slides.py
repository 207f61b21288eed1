import re
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

pytestmark = pytest.mark.site

DECKS = [p.stem for p in sorted(Path(__file__).parents[2].glob("slides/*.md")) if p.stem != "index"]
FAULTS = Path(__file__).with_name("slides.js").read_text("utf-8")
GO_TO = """(selector) => {
  const slide = document.querySelector(selector).closest("section");
  Reveal.slide(Reveal.getIndices(slide).h);
  return Reveal.getIndices().h;
}"""


@pytest.mark.parametrize("deck", DECKS)
def test_every_slide_fits_both_projectors(visit, deck):
    page = visit(f"slides/{deck}.html")
    page.evaluate("() => deckReady")
    expect(page.locator(".live-widget:has([data-panel]):not(.live-drawn)")).to_have_count(0)
    for width, height in [(1280, 720), (1024, 768)]:
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("Reveal.layout()")
        assert page.evaluate(FAULTS) == []
    assert page.problems() == []


def test_an_open_deck_runs_on_with_no_network_and_obeys_a_clicker(visit):
    page = visit("slides/whole-paper.html", viewport={"width": 1024, "height": 768})
    page.evaluate("() => deckReady")
    here = page.evaluate(GO_TO, "[data-source]")
    shown = page.locator("section.present")
    shown.get_by_role("button", name="Run live").click()
    expect(shown.locator(".live-widget")).to_have_attribute("data-state", "live")
    page.context.set_offline(True)

    slider, answer = shown.get_by_label("SNR (dB)"), shown.locator(".fragment")
    slider.click()
    slider.fill("4")
    expect(shown.locator(".live-results")).to_contain_text(re.compile(r"7\.69.*6\.43.*8\.59"))
    expect(answer).to_be_hidden()
    page.keyboard.press("ArrowRight")  # The mouse has left the focus on the slider.
    expect(answer).to_be_visible()
    slider.focus()
    page.keyboard.press("Shift+Tab")
    slider.press("ArrowRight")  # One who came by keyboard means the slider.
    expect(slider).to_have_value("5")
    page.keyboard.press("PageDown")
    assert page.evaluate("Reveal.getIndices().h") == here + 1

    here = page.evaluate(GO_TO, ".live-widget:not(.beams-alone) [data-panel]")
    first, second = (shown.locator(".user").nth(k).bounding_box() for k in (0, 1))
    page.mouse.move(first["x"] + first["width"] / 2, first["y"] + first["height"] / 2)
    page.mouse.down()
    page.mouse.move(second["x"] + second["width"] / 2, second["y"] - 20)
    page.mouse.up()
    expect(shown.locator("label:has([value=finite_field]) b")).to_have_text("0.00")
    page.keyboard.press("PageUp")
    assert page.evaluate("Reveal.getIndices().h") == here - 1
    assert page.evaluate(FAULTS) == []
    assert "?" not in page.url
    assert page.problems() == []


def test_the_speakers_window_has_the_notes_and_turns_the_slides(visit):
    page = visit("slides/whole-paper.html")
    page.evaluate("() => deckReady")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    speaker = opened.value
    expect(speaker.locator(".speaker-controls-notes")).to_contain_text("Minute 0 to 1")
    expect(speaker.frame_locator("#current-slide iframe").locator(".reveal.ready")).to_be_visible()
    speaker.keyboard.press("PageDown")
    expect(page.locator("section.present h2")).to_have_text("The problem")
    expect(speaker.locator(".speaker-controls-notes")).to_contain_text("Minute 1 to 3")


def test_a_handout_has_a_page_for_each_slide(visit):
    page = visit("slides/whole-paper.html?print-pdf")
    expect(page.get_by_role("button", name="Print")).to_be_visible()
    expect(page.locator(".pdf-page")).to_have_count(slides := page.locator("section").count())
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == slides


@pytest.mark.parametrize(
    "source, target",
    [("index", "index"), ("02-placement", "day-1"), ("14-arrays", "index")]
    + [("08-finite-field", "day-4"), ("whole-paper", "whole-paper")],
)
def test_the_book_links_the_slides(site, source, target):
    article = BeautifulSoup((site / f"book/{source}.html").read_bytes(), "html.parser").article
    assert article.find("a", href=f"../slides/{target}.html")
    assert (site / "slides" / f"{target}.html").exists()
