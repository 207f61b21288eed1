"""Tables and grids that are blank on the paper, and filled in on the key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from markupsafe import Markup

from ..markup import PAGES

Point = tuple[int | Fraction | Decimal, int | Fraction | Decimal]
SIDE, MARGIN = 240, 30


@dataclass(frozen=True)
class Table:
    """Cells of Markdown. The paper shows the headings and the first column."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    def html(self, solved: bool) -> Markup:
        rows = [row if solved else [row[0], *[""] * len(row[1:])] for row in self.rows]
        lines = [self.headings, ["---"] * len(self.headings), *rows]
        return PAGES.filters["prose"]("\n".join(f"| {' | '.join(line)} |" for line in lines))


@dataclass(frozen=True)
class Grid:
    """Squared paper from ``low`` to ``high`` on both axes. Only the key shows what is drawn."""

    low: int
    high: int
    axes: tuple[str, str]
    line: Sequence[Point]
    dots: Mapping[str, Point] = field(default_factory=dict)

    def _place(self, x: int | Fraction | Decimal, y: int | Fraction | Decimal) -> tuple[int, int]:
        step = SIDE / (self.high - self.low)
        right, down = step * (float(x) - self.low), step * (self.high - float(y))
        return round(MARGIN + right), round(MARGIN + down)

    def _path(self, style: str, *points: Point) -> str:
        places = " ".join("{},{}".format(*self._place(*point)) for point in points)
        return f'<polyline class="{style}" points="{places}"/>'

    def _label(self, text: object, point: Point, right: int, down: int, anchor: str) -> str:
        x, y = self._place(*point)
        label = Markup('<text x="{}" y="{}" text-anchor="{}">{}</text>')
        return label.format(x + right, y + down, anchor, str(text).replace("-", "−"))

    def html(self, solved: bool) -> Markup:
        low, high, shapes = self.low, self.high, []
        for n in range(low, high + 1):
            style = "rule" if n else "axis"
            shapes += [
                self._path(style, (n, low), (n, high)),
                self._path(style, (low, n), (high, n)),
                self._label(n, (n, low), 0, 16, "middle"),
                self._label(n, (low, n), -6, 4, "end"),
            ]
        shapes.append(self._label(self.axes[0], (high, 0), 6, 4, "start"))
        shapes.append(self._label(self.axes[1], (0, high), 0, -8, "middle"))
        if solved:
            shapes.append(self._path("drawn", *self.line))
            for name, point in self.dots.items():
                shapes.append('<circle cx="{}" cy="{}" r="3.5"/>'.format(*self._place(*point)))
                shapes.append(self._label(name, point, 6, -6, "start"))
        height = SIDE + 2 * MARGIN
        width = height + MARGIN  # The name of a dot stands to its right.
        title = "The drawing that the answer describes" if solved else "A grid to draw on"
        return Markup(
            f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{title}">'
            f"{''.join(shapes)}</svg>"
        )
