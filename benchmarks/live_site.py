"""Start time, time for a move and download size of the widgets in the built site, on loopback."""

import gzip
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Locator, sync_playwright

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "book" / "_ext"))

from live import preview  # noqa: E402

SETTLED = """async (panel) => {
  while (panel.dataset.state === "busy") await new Promise((wake) => setTimeout(wake, 5));
  if (panel.dataset.state !== "live") throw new Error(panel.innerText);
}"""


def move(panel: Locator) -> float:
    slider = panel.get_by_role("slider").first
    start = perf_counter()
    slider.press("ArrowRight" if slider.input_value() == "0" else "ArrowLeft")
    panel.evaluate(SETTLED)
    return perf_counter() - start


def main(chapters: list[str]) -> None:
    site = ROOT / "_build" / "html"
    with sync_playwright() as playwright, preview.serve(site) as (address, answers):
        browser = preview.launch(playwright)
        for chapter in chapters or sorted(path.stem for path in ROOT.glob("book/*.ipynb")):
            page = browser.new_page()
            page.goto(f"{address}book/{chapter}.html")
            answers.clear()
            panels = page.locator(".live-widget").all()
            start = move(panels[0])
            slowest = max(median(move(panel) for _ in range(5)) for panel in panels)
            print(f"{chapter}: start {start:.1f} s, move {slowest:.2f} s", flush=True)
            page.close()
        files = [file.read_bytes() for file in {file for _, file in answers}]
        packed = sum(len(gzip.compress(file, 6)) for file in files)
        print(f"download {sum(map(len, files)) / 1e6:.0f} MB, {packed / 1e6:.0f} MB gzipped")


if __name__ == "__main__":
    main(sys.argv[1:])
