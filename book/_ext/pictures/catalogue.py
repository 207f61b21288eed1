"""Look up the book's figures and equations by number, once every page has been read."""

from pathlib import Path
from typing import NamedTuple

from docutils import nodes
from sphinx.environment import BuildEnvironment


class Picture(NamedTuple):
    """A figure's best file, its caption as Markdown, and the index of the cell that draws it."""

    file: Path
    alt: str
    caption: str
    source: Path
    cell: int | None


def _markdown(node: nodes.Node) -> str:
    if not isinstance(node, nodes.Element):
        return node.astext().replace("\n", " ")
    marks = {nodes.math: "$", nodes.literal: "`", nodes.emphasis: "*", nodes.strong: "**"}
    mark = marks.get(type(node), "")
    return mark + "".join(map(_markdown, node.children)) + mark


class Catalogue:
    """What the book numbers, under names such as "Figure 5.3" and "Equation 5.1"."""

    def __init__(self, env: BuildEnvironment) -> None:
        self.env = env
        self.places: dict[str, tuple[str, str]] = env.domaindata["book"]["places"]
        self._pages: dict[str, nodes.document] = {}

    def place(self, name: str) -> tuple[str, str]:
        """Return the page that holds it, and its anchor there."""
        if name not in self.places:
            raise LookupError(f"the book has no {name}")
        return self.places[name]

    def _node(self, name: str) -> nodes.Element:
        page, anchor = self.place(name)
        if page not in self._pages:
            self._pages[page] = self.env.get_doctree(page)
        return self._pages[page].ids[anchor]

    def equation(self, name: str) -> str:
        """Return its LaTeX, with the number."""
        return self._node(name).astext()

    def picture(self, name: str) -> Picture:
        node = self._node(name)
        if (image := node.next_node(nodes.image)) is None:
            raise LookupError(f"{name} is not a picture")
        after = node.findall(nodes.paragraph, siblings=True, ascend=True)
        caption = next(text for text in after if "figure-note" in text["classes"])
        return Picture(
            Path(self.env.srcdir, image.get("vector", image["uri"])),
            image.get("alt", ""),
            _markdown(caption),
            Path(self.env.doc2path(self.place(name)[0])),
            node.parent.get("cell_index"),
        )
