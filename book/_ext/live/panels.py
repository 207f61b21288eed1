"""A panel of ``cachelib.figures.panels`` on the page: its first scene, and where its script is."""

import json
import shutil
from html import escape
from pathlib import Path

from sphinx.application import Sphinx

from cachelib.figures.panels.host import STYLES, Panel

from . import assets, omitted
from .runner import cells
from .widgets import BAR, Still

FOLDER = "_static/live/panels"


def still(source: dict[str, str], page: str, index: int) -> Still:
    """Run the cell, whose last line must make a panel."""
    omitted.check(source)
    before, _, last = source["cell"].rstrip().rpartition("\n")
    panel = eval(last, cells.run(before, cells.run(source["setup"])))
    if not isinstance(panel, Panel):
        raise TypeError(f"a panel cell must make a Panel, not {type(panel).__name__}")
    version = assets.sha256(panel.script.read_bytes())[:8]
    data = {
        "module": panel.module.__name__,
        "script": f"{'../' * page.count('/')}{FOLDER}/{panel.script.name}?v={version}",
        "addressed": hasattr(panel.module, "from_address"),
        "state": panel.state,
        "scene": panel.scene,
    }
    html = (
        f'<p class="live-note" role="alert"></p><div data-panel="{escape(json.dumps(data))}"></div>'
    )
    return Still(BAR + html, panel.module.draw(panel.state), "", "as it starts")


def copy_files(app: Sphinx) -> None:
    """Give the site the panels' scripts and styles, which live in the package."""
    if app.builder.format == "html":
        others = shutil.ignore_patterns("*.py", "__pycache__")
        shutil.copytree(STYLES.parent, Path(app.outdir, FOLDER), ignore=others, dirs_exist_ok=True)
