"""The memory that a reading session takes in WebKit, Safari's engine. It needs webkit2gtk-driver.

Usage: python benchmarks/live_memory.py [SITE]
"""

import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "book" / "_ext"))

from live import other_browsers, preview  # noqa: E402

CHAPTERS = ("05", "09", "10", "01", "12")  # Back leads to a widget with 775 different frames
# Each move sets every slider of the first widget afresh, so that few frames are remembered ones.
MOVE = """const box = document.querySelector(".live-widget:has([data-source])");
box.scrollIntoView({behavior: "instant"});
window.seed ??= 1;
for (let move = 0; move < count; move++) {
  for (const slider of box.querySelectorAll("[type=range]")) {
    slider.value = (seed = (seed * 16807) % 2147483647) % (Number(slider.max) + 1);
  }
  box.querySelector("form").dispatchEvent(new Event("input"));
  do await new Promise((wake) => setTimeout(wake, 50));
  while (box.dataset.state === "busy");
}
return box.dataset.state;"""


def report(tab: other_browsers.Tab, label: str, moves: int) -> None:
    """Make the moves, and print the resident memory of the processes that hold WebKit's pages."""
    if (state := tab.run(f"const count = {moves};{MOVE}")) != "live":
        sys.exit(f"{label}: the widget's state is {state}")
    time.sleep(5)
    family = psutil.Process().children(recursive=True)
    held = [process for process in family if process.name().startswith("WebKitWebProces")]
    print(f"{label}: {sum(one.memory_info().rss for one in held) / 1e6:.0f} MB", flush=True)


def main(site: Path) -> None:
    with preview.serve(site) as (address, _), other_browsers.webkit(address) as tab:
        for number in CHAPTERS:
            (page,) = site.glob(f"book/{number}-*.html")
            tab.open(f"{address}book/{page.name}")
            report(tab, page.stem, 1)
        tab.back()
        report(tab, "Back", 1)
        for hundreds in range(1, 4):
            report(tab, f"{100 * hundreds} moves", 100)


if __name__ == "__main__":
    site = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "_build" / "html"
    if not (site / "lite").is_dir():
        sys.exit(f"{__doc__}Run make book first.")
    main(site.resolve())
