"""Put on a slide what it names between double brackets: a figure, an equation or a widget."""

import json
import re
from html import escape
from pathlib import Path
from urllib.parse import parse_qs

from live import assets, panels, stills, widgets
from live.runner import results
from matplotlib import rc_context
from pictures import drawing
from pictures.catalogue import Catalogue
from textbook.mathematics import TAG

import cachelib
from cachelib.figures.panels.cell import START

NAMED = re.compile(r"\[\[(?P<kind>\w+)\s*(?P<number>[^\s:\]]*)\s*(?::\s*(?P<settings>.*?))?\s*\]\]")
SHARPER = '\nimport matplotlib\nmatplotlib.rcParams["figure.dpi"] = 150'
"""Ends a widget's setup, since a slide shows its frames larger than a page does."""

_LAST_STOP = re.compile(r"(?<!\\)[.,](?=\s*(\\end\{aligned\})?\s*\\tag)")
"""In the book an equation is part of a sentence, and on a slide it is not."""


def _settings(text: str) -> dict[str, str]:
    pairs = [part.split("=") for part in text.split(",") if part.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError(f"settings are written as in 'L=2, t=1', and not as {text!r}")
    return {name.strip(): label.strip() for name, label in pairs}


def equation(latex: str) -> str:
    """Set the number close by, where MathJax would send it to the edge of the screen."""
    number = f'<span class="number">({escape(tag[1])})</span>' if (tag := TAG.search(latex)) else ""
    formula = escape(TAG.sub("", latex).strip())
    return f'<div class="formula"><div class="math">\\[{formula}\\]</div>{number}</div>'


class Material:
    """Finds the book's things for the decks, and writes their pictures into ``folder``."""

    def __init__(self, catalogue: Catalogue, folder: Path) -> None:
        self.catalogue, self.folder = catalogue, folder
        self._kept = Path(catalogue.env.doctreedir, "lectures")
        self._kept.mkdir(exist_ok=True)
        packages = [Path(module.__file__ or "").parent for module in (cachelib, widgets, drawing)]
        code = [file for package in packages for file in sorted(package.rglob("*.[pj][ys]"))]
        self._version = assets.sha256(b"".join(file.read_bytes() for file in code))
        self._count = 0

    def image(self, content: bytes, alt: str, suffix: str = ".svg") -> str:
        file = self.folder / f"{assets.sha256(content)[:16]}{suffix}"
        file.write_bytes(content)
        return f'<img src="{self.folder.name}/{escape(file.name)}" alt="{escape(alt)}">'

    def _run(self, tag: str, source: dict[str, str], start: dict[str, str]) -> dict[str, str]:
        """Return a cell's controls, figure and text, from the last build if nothing changed."""
        key = assets.sha256(json.dumps([self._version, source, start]).encode())[:16]
        if not (kept := self._kept / f"{key}.json").exists():
            with rc_context():
                if tag == "widget":
                    still = widgets.still(source, "slides/deck", 0, **start)
                else:
                    still = panels.still(source, "slides/deck", 0)
                figure = drawing.svg(still.figure)
            shown = {"controls": still.controls, "svg": figure, "text": results.html(still.text)}
            kept.write_text(json.dumps(shown))
        return json.loads(kept.read_text())

    def _live(self, still: dict[str, str], alt: str, look: str = "") -> str:
        self._count += 1  # Controls have ids, and a deck may show one widget twice.
        controls = still["controls"].replace('"live-0-', f'"live-{self._count}-')
        image = self.image(still["svg"].encode(), alt)
        text = f'<div class="live-results" aria-live="polite">{still["text"]}</div>'
        return f'<div class="live-widget {look}">{controls}{image}{text}</div>'

    def _figure(self, name: str, settings: dict[str, str], live: bool) -> str:
        picture = self.catalogue.picture(name)
        if not live and not settings:
            return self.image(picture.file.read_bytes(), picture.alt, picture.file.suffix)
        cells = stills.sources(picture.source) if picture.source.suffix == ".ipynb" else {}
        if picture.cell not in cells:
            raise LookupError(f"{name} is a still figure, with no controls")
        source = cells[picture.cell] | {"setup": cells[picture.cell]["setup"] + SHARPER}
        still = self._run("widget", source, settings)
        if live:
            return self._live(still, picture.alt)
        return self.image(still["svg"].encode(), picture.alt)

    def _playground(self, link: str, look: str) -> str:
        address = link.rpartition("?")[2]
        if unknown := sorted(parse_qs(address).keys() - START.keys()):
            raise ValueError(f"the playground has no setting {unknown[0]}: use {', '.join(START)}")
        cell = f"from cachelib.figures.panels import playground\nplayground({address!r})"
        setup = "from cachelib.figures import use_style\nuse_style()"
        still = self._run("panel", {"setup": setup, "cell": cell}, {})
        # The deck's address says which slide is shown, so the playground must leave it alone.
        own, left = (escape(json.dumps({"addressed": value})[1:-1]) for value in (True, False))
        still["controls"] = still["controls"].replace(own, left)
        return self._live(still, "A cell seen from above, with its users and their beams.", look)

    def html(self, text: str) -> tuple[str, str]:
        """Return what ``text`` stands for, and the name by which the book knows it."""
        named = NAMED.fullmatch(text)
        kind, number, settings = named.groups("") if named else ("", "", "")
        if kind in ("Playground", "Beams") and not number:
            return self._playground(settings, "beams-alone" if kind == "Beams" else ""), ""
        if kind == "Equation" and not settings:
            return equation(_LAST_STOP.sub("", self.catalogue.equation(f"Equation {number}"))), ""
        if kind in ("Figure", "Widget"):
            name = f"Figure {number}"
            return self._figure(name, _settings(settings), kind == "Widget"), name
        examples = "[[Figure 5.4]], [[Equation 5.2]], [[Widget 5.3: L=4]] or [[Playground]]"
        raise ValueError(f"write one of {examples} in a paragraph of its own")
