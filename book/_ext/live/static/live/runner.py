"""Run one ``@interact`` cell without a notebook. The build and the browser both use this file."""

import base64
import io
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt


@dataclass
class Control:
    """An argument of the cell's function, as a list of positions that a reader can choose from."""

    kind: str
    description: str
    values: list[Any]
    labels: list[str]
    start: int


def _control(name: str, widget: Any) -> Control:
    if isinstance(widget, ipywidgets.Checkbox):
        kind, values, labels = "checkbox", [False, True], ["off", "on"]
    elif isinstance(widget, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        steps = int((widget.max - widget.min) / widget.step + 1e-9)
        grid = {round(widget.min + i * widget.step, 10) for i in range(steps + 1)}
        kind, values = "range", sorted(grid | {widget.value})
        labels = [f"{value:.10g}" for value in values]
    elif isinstance(widget, ipywidgets.SelectionSlider | ipywidgets.Dropdown):
        kind = "select" if isinstance(widget, ipywidgets.Dropdown) else "range"
        values, labels = list(widget._options_values), list(widget._options_labels)
    else:
        raise TypeError(
            f"{name} must be an IntSlider, FloatSlider, SelectionSlider, Dropdown or Checkbox, "
            f"not {type(widget).__name__}"
        )
    start = widget.index if hasattr(widget, "index") else values.index(widget.value)
    return Control(kind, widget.description or name, values, labels, start)


@contextmanager
def _replaced(module: Any, name: str, value: Any) -> Iterator[None]:
    original = getattr(module, name)
    setattr(module, name, value)
    try:
        yield
    finally:
        setattr(module, name, original)


class Widget:
    """The function and the controls that ``cell`` hands to ``interact``, once ``setup`` has run."""

    def __init__(self, setup: str, cell: str) -> None:
        found = []

        def interact(**controls: Any) -> Callable[..., Any]:
            def record(function: Callable[..., None]) -> Callable[..., None]:
                found.append((function, controls))
                return function

            return record

        plt.switch_backend("agg")
        scope = {"__name__": "__main__"}
        with _replaced(ipywidgets, "interact", interact), redirect_stdout(io.StringIO()):
            exec(compile(setup, "<setup cell>", "exec"), scope)
            exec(compile(cell, "<widget cell>", "exec"), scope)
        if len(found) != 1:
            raise ValueError(f"a widget cell needs one @interact function, not {len(found)}")
        self.function, controls = found[0]
        self.controls = {name: _control(name, widget) for name, widget in controls.items()}

    def draw(self, positions: Sequence[int]) -> tuple[bytes, str]:
        """Return the figure as a PNG and the printed text, with the controls at ``positions``."""
        chosen = zip(self.controls.items(), positions, strict=True)
        arguments = {name: control.values[i] for (name, control), i in chosen}
        png, text = io.BytesIO(), io.StringIO()
        try:
            with _replaced(plt, "show", lambda: None), redirect_stdout(text):
                self.function(**arguments)
            if plt.get_fignums():
                plt.gcf().savefig(png, format="png", pil_kwargs={"compress_level": 3})
        finally:
            plt.close("all")
        return png.getvalue(), text.getvalue().rstrip()


_widgets: dict[tuple[str, str], Widget] = {}


def answer(request: str) -> str:
    """Answer a page's JSON request for a drawing. Each cell is run once and kept."""
    asked = json.loads(request)
    source = asked["setup"], asked["cell"]
    if source not in _widgets:
        _widgets[source] = Widget(*source)
    png, text = _widgets[source].draw(asked["positions"])
    return json.dumps({"png": base64.b64encode(png).decode(), "text": text})
