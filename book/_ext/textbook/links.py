"""Give everything numbered an address, and make each mention of it a link."""

import re
from collections.abc import Iterator, Set
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders import Builder
from sphinx.domains import Domain
from sphinx.environment import BuildEnvironment
from sphinx.util.nodes import make_refnode

from .mathematics import TAG
from .mentions import NAME, mentions, section_name

Place = tuple[str, str]
"""A page, and an id on it."""

_DOTTED_CODE = re.compile(r"\w+(\.\w+)+")
_NOT_PROSE = (
    *(nodes.Titular, nodes.FixedTextElement, nodes.literal, nodes.math, nodes.reference),
    *(addnodes.pending_xref, addnodes.desc_signature),
)


class Book(Domain):
    """Where each numbered thing is, kept with the environment from one build to the next."""

    name = label = "book"
    dangling_warnings = {"mention": "reference target not found: %(target)s"}
    initial_data: dict[str, Any] = {"pages": {}, "places": {}}

    def clear_doc(self, docname: str) -> None:
        self.data["pages"].pop(docname, None)

    def merge_domaindata(self, docnames: Set[str], otherdata: dict[str, Any]) -> None:  # type: ignore[override]
        self.data["pages"] |= {page: otherdata["pages"][page] for page in docnames}

    def resolve_xref(
        self,
        env: BuildEnvironment,
        fromdocname: str,
        builder: Builder,
        typ: str,
        target: str,
        node: addnodes.pending_xref,
        contnode: nodes.Element,
    ) -> nodes.reference | None:
        place: Place | None = self.data["places"].get(target)
        if "page" in node and (place is None or place[0] != node["page"]):
            return make_refnode(builder, fromdocname, node["page"], None, contnode)
        if place is None:
            return None
        link = make_refnode(builder, fromdocname, *place, contnode)
        link["classes"] += ["mention", *["mention-short"] * (len(contnode.astext()) <= 20)]
        return link

    def resolve_any_xref(self, *args: Any, **options: Any) -> list[Any]:
        return []


def _picture(caption: nodes.paragraph) -> nodes.Element:
    """Return what a caption describes: the output of the cell above it, or else that block."""
    above = caption.previous_sibling()
    if not isinstance(above, nodes.Element) or isinstance(above, nodes.title):
        return caption
    outputs = (box for box in above.findall(nodes.container) if "cell_output" in box["classes"])
    return next(outputs, above)


def _numbered(doctree: nodes.document) -> Iterator[tuple[str, nodes.Element]]:
    for node in doctree.findall(nodes.Element):
        if isinstance(node, nodes.math_block):
            if tag := TAG.search(node.astext()):
                yield f"Equation {tag[1]}", node
        elif "figure-note" in node["classes"] and isinstance(node, nodes.paragraph):
            if name := NAME.match(node.astext()):
                yield name[0], _picture(node)
        elif "statement" in node["classes"] and (name := NAME.match(node[0].astext())):
            yield name[0], node
        elif isinstance(node, nodes.section):
            title = node[0].astext()
            if node.parent is doctree and (number := re.match(r"(\d+)\. ", title)):
                yield f"Chapter {number[1]}", doctree
            elif name := re.match(r"(Exercise \S+):", title):
                yield name[1], node
        elif isinstance(node, nodes.table) and node.astext().split()[:1] == ["Assignment"]:
            for row in node.findall(nodes.row):
                if number := re.match(r"(\d+)\. ", row.astext()):
                    yield f"Assignment {number[1]}", row


def _address(name: str, node: nodes.Element, doctree: nodes.document) -> str:
    if node is doctree:
        return ""
    if not isinstance(node, nodes.section):
        anchor = nodes.make_id(name)
        while anchor in doctree.ids:  # a heading may have the same words
            anchor += "-stated"
        node["ids"].insert(0, anchor)
        doctree.ids[anchor] = node
    return node["ids"][0]


def _link(name: str, content: nodes.Element, docname: str, **more: Any) -> addnodes.pending_xref:
    return addnodes.pending_xref(
        "", content, refdomain="book", reftype="mention", reftarget=name, refdoc=docname, **more
    )


def _link_text(element: nodes.Element, context: str, offset: int, docname: str) -> None:
    """Link the mentions in an element whose text starts at ``offset`` in its paragraph's."""
    children: list[nodes.Node] = []
    for child in element.children:  # a line break in the source parts the text
        if isinstance(child, nodes.Text) and children and isinstance(children[-1], nodes.Text):
            child = nodes.Text(children.pop() + child)
        children.append(child)
    element.clear()
    for child in children:
        done, offset = offset, offset + len(child.astext())
        if isinstance(child, nodes.Text):
            for start, end, name in mentions(context):
                if done <= start and end <= offset:
                    element += nodes.Text(context[done:start])
                    element += _link(name, nodes.inline("", context[start:end]), docname)
                    done = end
            element += nodes.Text(context[done:offset])
        elif isinstance(child, nodes.literal) and _DOTTED_CODE.fullmatch(child.astext()):
            element += _link(child.astext(), child, docname)
        else:
            caption_label = done == 0 and "figure-note" in element["classes"]
            if isinstance(child, nodes.Element) and not (
                isinstance(child, _NOT_PROSE) or caption_label
            ):
                _link_text(child, context, done, docname)
            element += child


def _take_over(link: addnodes.pending_xref, docname: str) -> None:
    """Resolve a typed link to a section, or one that names a result but gives only its page."""
    page, heading = link["reftarget"], link.get("reftargetid")
    if link["refdomain"] != "doc":  # [words](#heading)
        page, heading = docname, page
    content = nodes.inline("", "", *link.children[0].children)
    if heading:
        link.replace_self(_link(section_name(page, heading), content, docname, refwarn=True))
    elif NAME.fullmatch(name := " ".join(link.astext().split())):
        link.replace_self(_link(name, content, docname, page=page))


def read(app: Sphinx, doctree: nodes.document) -> None:
    """Note what a page numbers, and mark what it mentions, to be resolved when it is written."""
    docname, anchors = app.env.docname, {}
    for name, node in list(_numbered(doctree)):
        if name not in anchors:
            anchors[name] = _address(name, node, doctree)
    app.env.domaindata["book"]["pages"][docname] = anchors
    for section in doctree.findall(nodes.section):
        anchor = "" if section.parent is doctree else section["ids"][0]
        anchors.setdefault(section_name(docname, section[0].astext()), anchor)
    for link in list(doctree.findall(addnodes.pending_xref)):
        on_this_page = section_name(docname, link["reftarget"]) in anchors
        if link["reftype"] == "myst" and (link["refdomain"] == "doc" or on_this_page):
            _take_over(link, docname)
    for paragraph in list(doctree.findall(nodes.paragraph)):
        if all(isinstance(child, nodes.Text | nodes.Inline) for child in paragraph.children):
            _link_text(paragraph, paragraph.astext(), 0, docname)


def _code_places(env: BuildEnvironment) -> dict[str, Place]:
    """Return the entries of the API reference, under each dotted ending that names only one."""
    endings: dict[str, set[Place]] = {}
    for name, entry in env.domaindata["py"]["objects"].items():
        parts = name.split(".")
        for first in range(len(parts) - 1):
            endings.setdefault(".".join(parts[first:]), set()).add((entry.docname, entry.node_id))
    return {ending: places.pop() for ending, places in endings.items() if len(places) == 1}


def outdated(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Gather the places. If one has come, gone or moved, every page must be written again."""
    data, places = env.domaindata["book"], _code_places(env)
    for page, anchors in sorted(data["pages"].items()):
        for name, anchor in anchors.items():
            places.setdefault(name, (page, anchor))
    changed, data["places"] = places != data["places"], places
    return sorted(env.found_docs) if changed else []
