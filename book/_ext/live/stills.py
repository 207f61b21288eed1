"""Put what stands for each widget and panel on the page in the place of its cell's output."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import matplotlib as mpl
import nbformat
from docutils import nodes
from pictures import drawing
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from . import assets, panels, widgets
from .runner import pixels, results

KINDS: dict[str, Callable[..., widgets.Still]] = {"widget": widgets.still, "panel": panels.still}


def sources(notebook: Path, tag: str = "widget") -> dict[int, dict[str, str]]:
    """Return the code that each cell with this tag needs, by the index of the cell."""
    cells = nbformat.read(notebook, as_version=4).cells
    setup = "\n".join(cell.source for cell in cells if "setup" in cell.metadata.get("tags", []))
    return {
        index: {"setup": setup, "cell": cell.source}
        for index, cell in enumerate(cells)
        if tag in cell.metadata.get("tags", [])
    }


def _for_print(block: str | results.Table) -> nodes.Element:
    if isinstance(block, str):
        return nodes.literal_block(block, block, language="none")
    rows = [nodes.row() for _ in block]
    for row, cells in zip(rows, block, strict=True):
        for cell in cells:
            runs = (
                nodes.math("", run) if is_math else nodes.Text(run)
                for is_math, run in results.runs(cell)
            )
            row += nodes.entry("", nodes.paragraph("", "", *runs))
    columns = [nodes.colspec(colwidth=1) for _ in block[0]]
    parts = [*columns, nodes.thead("", rows[0]), nodes.tbody("", *rows[1:])]
    return nodes.table("", nodes.tgroup("", *parts, cols=len(columns)), classes=["colwidths-auto"])


def _parts(app: Sphinx, still: widgets.Still, alt: str) -> Iterator[nodes.Node]:
    room = still.figure.bbox_inches.padded(pixels.MARGIN)
    if room.count_contains(still.figure.get_tightbbox().corners()) < 4:
        raise ValueError(f"a label or legend lies over {pixels.MARGIN:g} inch outside its figure")
    if app.builder.format == "latex":
        still.figure.set_dpi(300)
    png = pixels.png(pixels.render(still.figure))
    image = Path(app.doctreedir, "live", f"{assets.sha256(png)[:16]}.png")
    image.parent.mkdir(parents=True, exist_ok=True)
    image.write_bytes(png)
    yield nodes.raw("", still.controls, format="html")
    vector = image.with_suffix(".svg")
    vector.write_text(drawing.svg(still.figure), "utf-8")
    uri, vector_uri = (Path(os.path.relpath(f, app.srcdir)).as_posix() for f in (image, vector))
    yield nodes.image(uri=f"/{uri}", vector=vector_uri, alt=alt)
    shown = f'<div class="live-results" aria-live="polite">{results.html(still.text)}</div>'
    yield nodes.raw("", shown, format="html")
    printed = map(_for_print, results.blocks(still.text))
    note = nodes.paragraph("", f"Interactive on the website; drawn here {still.setting}.")
    yield addnodes.only("", *printed, note, expr="not html")


def replace_outputs(app: Sphinx, doctree: nodes.document) -> None:
    """Run each widget as the browser will, so that one that cannot work there stops the build."""
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix != ".ipynb":
        return
    live = {index: (tag, code) for tag in KINDS for index, code in sources(path, tag).items()}
    for cell in list(doctree.findall(nodes.container)):
        if cell.get("nb_element") != "cell_code" or (index := cell["cell_index"]) not in live:
            continue
        tag, source = live[index]
        alt = cell["cell_metadata"].get("mystnb", {}).get("image", {}).get("alt", "")
        try:
            with mpl.rc_context():
                still = KINDS[tag](source, app.env.docname, index)
                box = nodes.container("", *_parts(app, still, alt), classes=["live-widget"])
        except Exception as error:
            message = f"{path.name}: the widget in cell {index + 1} failed"
            raise ExtensionError(message, error) from error
        for child in list(cell.children):
            if isinstance(child, nodes.container) and child.get("nb_element") == "cell_code_output":
                cell.remove(child)
        cell += nodes.container("", box, nb_element="cell_code_output", classes=["cell_output"])
