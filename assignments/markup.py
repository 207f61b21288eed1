"""Turn students' Markdown into HTML in which their text stays text, and needs no network."""

import html
import re
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

TAG_OR_LINK = re.compile(r"<(?=[A-Za-z/!?])|\](?=:|\((?!attachment:))")
UNSAFE = {"href", "style", "class", "src"}


def as_plain_markdown(text: str) -> str:
    """Put a space after the start of each tag and link, so that any viewer shows it as text."""
    return TAG_OR_LINK.sub(r"\g<0> ", text)


def _space_as_tex_does(row: ElementTree.Element) -> None:
    """Close up slashes, bars and a number's sign, and set a logarithm off from its neighbours."""
    signs = [item for item in row if item.tag == "mspace" or "".join(item.itertext()).strip()]
    for before, item in zip([None, *signs], signs, strict=False):
        opening = before is not None and before.tag == "mo" and before.text in ("(", ",", "=")
        if item.tag == "mo" and (
            item.text in ("/", "|", "‖") or opening and item.text in ("−", "·")
        ):
            item.attrib |= {"lspace": "0", "rspace": "0"}
        if row.tag == "mrow" and before is not None:
            after_log = before.tag == "msub" and before[0].text == "log" and item.tag != "mo"
            before_log = item.tag == "msub" and item[0].text == "log" and before.tag != "mo"
            if after_log or before_log:
                row.insert(list(row).index(item), ElementTree.Element("mspace", width="0.167em"))


@lru_cache(maxsize=4096)
def _formula(latex: str, display: str) -> str:
    """Return MathML, or the LaTeX itself if it cannot be read."""
    # The converter would slant one upright letter, and Chromium knows no sans-serif.
    plain = re.sub(r"\\mathrm(?=\{\w\})", r"\\text", latex.replace(r"\mathsf", r"\mathrm"))
    try:
        root = convert_to_element(plain.replace("{aligned}", "{align*}"), display=display)
    except Exception:  # The converter has a dozen unrelated error types.
        return f"<code>{html.escape(latex)}</code>"
    for element in root.iter():
        # Few fonts have the converter's own sign for \setminus.
        element.text = element.text and html.unescape(element.text).replace("\u29f5", "\u2216")
        element.attrib = {key: value for key, value in element.items() if key not in UNSAFE}
    for element in list(root.iter()):
        _space_as_tex_does(element)
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)


def _picture(renderer: Any, tokens: Any, index: int, options: Any, attachments: Any) -> str:
    name = tokens[index].attrs["src"].removeprefix("attachment:")
    for kind, data in attachments.get(name, {}).items():
        address = html.escape(f"data:{kind};base64,{''.join(data)}")
        return f'<img alt="Pasted picture" src="{address}">'
    return html.escape(tokens[index].content)


MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable(["link", "autolink", "reference"])
    .use(amsmath_plugin, renderer=lambda latex: _formula(latex, "block"))
    .use(
        dollarmath_plugin,
        allow_labels=False,
        double_inline=True,
        renderer=lambda latex, form: _formula(latex, "block" if form["display_mode"] else "inline"),
    )
)
MARKDOWN.add_render_rule("image", _picture)


@lru_cache(maxsize=256)  # The questions are the same on every student's page.
def _without_pictures(text: str) -> str:
    return MARKDOWN.render(text, {})


def _prose(text: str, attachments: dict[str, Any] | None = None) -> Markup:
    return Markup(
        MARKDOWN.render(text, dict(attachments)) if attachments else _without_pictures(text)
    )


@lru_cache(maxsize=256)
def _code(text: str) -> Markup:
    return Markup(highlight(text, PythonLexer(), HtmlFormatter(nowrap=True)))


PAGES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
PAGES.filters |= {"prose": _prose, "code": _code, "number": lambda value: f"{round(value, 2):g}"}
