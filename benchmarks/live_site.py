"""How long a reader waits for the widgets of the built site, and what is downloaded.

Usage: python benchmarks/live_site.py [CHAPTER ...]
"""

import gzip
import os
import sys
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).parent.parent
SITE = Path(os.environ.get("SITE_DIR", ROOT / "_build" / "html")).resolve()
sys.path.insert(0, str(ROOT / "book" / "_ext"))

from live import preview  # noqa: E402

READING = 10_000
SLIDING = ".live-widget:has(form [type=range])"
STEPS = """async (box, [count, pause]) => {
  const sleep = (time) => new Promise((wake) => setTimeout(wake, time));
  const slider = box.querySelector("[type=range]");
  box.scrollIntoView({behavior: "instant"});
  const times = [];
  box.step ??= slider.valueAsNumber > slider.max / 2 ? -1 : 1;
  while (times.length < count) {
    const next = slider.valueAsNumber + box.step;
    if (next < 0 || next > slider.max) break;  // turning back would meet remembered frames
    await sleep(pause);
    const start = performance.now();
    slider.value = next;
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    while (box.dataset.state === "busy") await sleep(1);
    if (box.dataset.state !== "live") throw new Error(box.innerText);
    await box.querySelector("img").decode();
    times.push((performance.now() - start) / 1000);
  }
  return times;
}"""
COUNT_SCENES = """() => {
  window.scenes = [];
  const note = () => scenes.push(performance.now());
  new MutationObserver(note).observe(document.querySelector(".beams"), {childList: true});
}"""


def measure(browser: Browser, address: str) -> dict[str, list[float]]:
    """Time two visits, each with an empty cache. A step's time is the median for one widget."""
    times = {}
    visits = {"on arrival": (0, "step, no pause", 0), "after reading": (READING, "step", 400)}
    for first, (wait, later, pause) in visits.items():
        with browser.new_page() as page:
            page.set_default_timeout(300_000)
            page.goto(address)
            page.wait_for_timeout(wait)
            widgets = page.locator(SLIDING).all()
            times[first] = widgets[0].evaluate(STEPS, [1, 0])
            steps = [widget.evaluate(STEPS, [5, pause]) for widget in widgets]
            times[later] = [median(one) for one in steps if one]
    return times


def megabytes(answers: list[tuple[int, Path]]) -> float:
    """Return the size of the files that were sent, had the host gzipped all but the bundles."""
    files = {file for status, file in answers if status == 200}
    sent = (
        f.read_bytes() if f.suffix == ".bin" else gzip.compress(f.read_bytes(), 6) for f in files
    )
    return sum(map(len, sent)) / 1e6


def downloads(browser: Browser, chapter: str) -> dict[str, list[float]]:
    """Measure what a phone downloads when it touches nothing, and then for a first move."""
    with (
        preview.serve(SITE) as (address, answers),
        browser.new_page(viewport={"width": 375, "height": 700}, has_touch=True) as page,
    ):
        page.set_default_timeout(300_000)
        page.goto(f"{address}book/{chapter}.html", wait_until="networkidle")
        untouched = megabytes(answers)
        page.locator(SLIDING).first.evaluate(STEPS, [1, 0])
        python = megabytes([answer for answer in answers if "python" in answer[1].parts[-2:]])
    return {"page on a phone": [untouched], "Python": [python]}


def drag(browser: Browser, address: str, scheme: str) -> float:
    """Return the scenes drawn in a second while a user of the playground is being dragged."""
    with browser.new_page() as page:
        page.set_default_timeout(300_000)
        page.goto(f"{address}?scheme={scheme}")
        page.wait_for_function("livePython.running && livePython.idle")
        user = page.locator(".user").first
        user.hover()
        box = user.bounding_box()
        assert box
        page.evaluate(COUNT_SCENES)
        page.mouse.down()
        for step in range(300):
            page.mouse.move(box["x"] + 4 * abs(step % 60 - 30), box["y"] + step % 7)
        scenes = page.evaluate("scenes")
        return 1000 * (len(scenes) - 1) / (scenes[-1] - scenes[0])


def main(chapters: list[str]) -> None:
    chapters = chapters or sorted(path.stem for path in SITE.glob("book/[0-9]*.html"))
    results: dict[tuple[str, str], list[float]] = {}
    with sync_playwright() as playwright:
        browser = preview.launch(playwright)
        for chapter in chapters:
            with preview.serve(SITE) as (address, _):
                times = measure(browser, f"{address}book/{chapter}.html")
            for unit, found in {"s": times, "MB": downloads(browser, chapter)}.items():
                shown = {name: [round(value, 3) for value in some] for name, some in found.items()}
                print(chapter, unit, shown, flush=True)
                for name, some in found.items():
                    results.setdefault((name, unit), []).extend(some)
        with preview.serve(SITE) as (address, _):
            page = f"{address}book/playground.html"
            frames = {name: drag(browser, page, name) for name in ("finite_field", "optimized")}
    for (name, unit), some in results.items():
        print(f"{name}: median {median(some):.3f} {unit}, most {max(some):.3f} {unit}")
    for name, count in frames.items():
        print(f"playground, {name} on show: {count:.0f} frames a second")


if __name__ == "__main__":
    if not SITE.is_dir() or not all((SITE / f"book/{x}.html").exists() for x in sys.argv[1:]):
        sys.exit(f"{__doc__}Run make book first, and name each chapter as in 01-model.")
    main(sys.argv[1:])
