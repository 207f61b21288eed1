"""Write a formula as a line of plain text, for search results and the descriptions of pages."""

import re
import unicodedata
from functools import cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_LOWERED = dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True))
_RAISED = dict(zip("0123456789−()HT∘*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾ᴴᵀ°*", strict=True))
_ACCENTS = {"~": "\u0303", "^": "\u0302", "\u0304": "\u0304", "―": "", "⏟": ""}
_IN_MORE_FONTS = str.maketrans("⧵⟂", "∖⊥")
_SPACED = set("=≤≥<>≈≠∈∉⊆→⊕×∝")
_FUNCTIONS = {"log", "ln", "min", "max", "sin", "cos", "tan", "det", "lim", "∑", "⨁"}


def _grouped(text: str) -> str:
    return text if re.fullmatch(r"√?[\w.]+|\([^()]*\)|.", text) else f"({text})"


def _script(text: str, mark: str, letters: dict[str, str]) -> str:
    if set(text) <= set(letters):
        return "".join(letters[letter] for letter in text)
    return mark + _grouped(text.replace(" ", ""))


def _written(node: Element) -> str:
    parts = [_written(child).strip() for child in node]
    match node.tag, parts:
        case "mfrac", [top, bottom] if node.get("linethickness") == "0":
            return f"{top} choose {bottom}"
        case "mfrac", [top, bottom]:
            return f" {_grouped(top)}/{_grouped(bottom)} "
        case "msqrt", _:
            return "√" + _grouped("".join(parts))
        case "mover" | "munder", [base, accent] if accent in _ACCENTS:
            return base + _ACCENTS[accent]
        case "msub" | "munder", [base, low]:
            text = base + _script(low, "_", _LOWERED)
        case "msup" | "mover", [base, high]:
            text = base + _script(high, "^", _RAISED)
        case "msubsup" | "munderover", [base, low, high]:
            text = base + _script(low, "_", _LOWERED) + _script(high, "^", _RAISED)
        case "mspace", _:
            return " "
        case "mtable", _:
            return "; ".join(parts)
        case "mtr", _:
            return " ".join(parts)
        case _, []:
            base = text = unicodedata.normalize("NFKC", unescape(node.text or "").lstrip("\\"))
        case _:
            return "".join(map(_written, node))
    if base in _SPACED | _FUNCTIONS:
        return f" {text} "
    return f"{text} " if re.search(r"[_^]\w+$|,$", text) else text


@cache
def formula(latex: str) -> str:
    r"""Return ``\frac{\gamma_1}{2}`` as "γ₁/2"."""
    latex = re.sub(r"\\(begin|end)\{(aligned|gathered)\}|\\[bB]igg?[lr]?\b|\\!", "", latex)
    if r"\begin" not in latex:
        latex = re.sub(r"\\\\(\[\w+\])?", r"\\quad ", latex).replace("&", "")
    text = " ".join(_written(convert_to_element(latex)).split()).translate(_IN_MORE_FONTS)
    return re.sub(r"(?<=[(\[{]) | (?=[)\]},.;/]|[|‖]([²,.) ]|$))", "", text)
