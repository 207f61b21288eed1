"""Save a figure as SVG. The build's kernels run this file as they start, to show figures so."""

import base64
import io
import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEAVY = 200_000
"""Bytes of SVG, past which a page shows a bitmap of double size in its place."""


def _saved(figure: "Figure", kind: str, **options: Any) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=2 * figure.dpi, bbox_inches="tight", **options)
    return file.getvalue()


def svg(figure: "Figure") -> str:
    """Return the same text for the same figure, with its letters as outlines."""
    import matplotlib as mpl

    with mpl.rc_context({"svg.hashsalt": "book"}):
        text = _saved(figure, "svg", metadata={"Date": None, "Creator": None}).decode()
    return re.sub(r"\s*\n\s*", " ", text)


def _shown(figure: "Figure") -> tuple[dict[str, str], dict[str, Any]]:
    data = {"image/svg+xml": (text := svg(figure))}
    if len(text) > HEAVY:
        data["image/png"] = base64.b64encode(_saved(figure, "png")).decode()
    points = re.findall(r'(width|height)="([\d.]+)pt"', text)[:2]
    size = {side: round(float(length) / 72 * figure.dpi) for side, length in points}
    return data, dict.fromkeys(data, size)


if __name__ == "__main__":
    from IPython import get_ipython

    formatter = get_ipython().display_formatter.mimebundle_formatter
    formatter.for_type_by_name("matplotlib.figure", "Figure", _shown)
