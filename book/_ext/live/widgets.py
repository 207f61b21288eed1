"""An ``@interact`` cell on the page: plain HTML controls, and its first figure and text."""

import json
from html import escape
from typing import NamedTuple

from matplotlib.figure import Figure

from . import omitted
from .runner import cells
from .runner.controls import Control

BAR = (
    '<div class="live-bar"><button type="button" disabled>Run live</button>'
    '<noscript>The controls need JavaScript.</noscript><span role="status"></span>'
    '<progress aria-label="Starting Python" hidden></progress></div>'
)


class Still(NamedTuple):
    """What a page shows before Python runs. ``setting`` tells a reader in print what is drawn."""

    controls: str
    figure: Figure
    text: str
    setting: str


def _control_html(control: Control, key: str) -> str:
    shown = ""
    if control.kind == "select":
        options = "".join(
            f'<option value="{i}"{" selected" * (i == control.start)}>{escape(label)}</option>'
            for i, label in enumerate(control.labels)
        )
        field = f'<select id="{key}" disabled>{options}</select>'
    elif control.kind == "checkbox":
        field = f'<input id="{key}" type="checkbox" disabled{" checked" * control.start}>'
    else:
        field = (
            f'<input id="{key}" type="range" disabled max="{len(control.labels) - 1}" '
            f'value="{control.start}" data-labels="{escape(json.dumps(control.labels))}">'
        )
        shown = escape(control.labels[control.start])
    label = f'<label for="{key}">{escape(control.description)}</label>'
    return f'{label}{field}<span aria-hidden="true">{shown}</span>'


def _move(controls: dict[str, Control], name: str, label: str) -> None:
    if name not in controls:
        raise ValueError(f"its controls are {', '.join(controls)}, and {name} is not one of them")
    if label not in (labels := controls[name].labels):
        raise ValueError(f"{name} must be one of {', '.join(labels)}, and not {label}")
    controls[name].start = labels.index(label)


def still(source: dict[str, str], page: str, index: int, /, **start: str) -> Still:
    """Run the cell with its controls where they start, or else at the labels in ``start``."""
    omitted.check(source)
    widget = cells.Widget(cells.run(source["setup"]), source["cell"])
    controls = widget.controls
    for name, label in start.items():
        _move(controls, name, label)
    figure, text = widget.call([control.start for control in controls.values()])
    if figure is None:
        raise ValueError("it draws no figure")
    fields = "".join(_control_html(c, f"live-{index}-{name}") for name, c in controls.items())
    form = (
        f'<form class="live-controls" autocomplete="off" '
        f'data-source="{escape(json.dumps(source))}">{fields}</form>'
    )
    values = ", ".join(f"{c.description} = {c.labels[c.start]}" for c in controls.values())
    return Still(form + BAR, figure, text, f"with {values}")
