"""Cut the theme's icon font down to the icons that the book shows: 2 kB in place of 156."""

from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

SHOWN = {
    *("angle-down", "angle-left", "angle-right", "arrow-up", "bars", "bell", "book", "download"),
    *("circle-half-stroke", "expand", "file", "file-pdf", "list", "magnifying-glass", "moon"),
    "sun",
}

# For any other icon the browser falls back on the theme's whole font.
_FACE = """/* Icons by Font Awesome, under the SIL Open Font License 1.1. */
@font-face {{
  font-display: block;
  font-family: "Font Awesome 6 Free";
  font-weight: 900;
  src: url(shown.woff);
  unicode-range: {codes};
}}
"""


def write(static: Path) -> None:
    """Write the small font and its style sheet into ``icons`` of the site's ``static`` folder."""
    font = TTFont(static / "vendor/fontawesome/webfonts/fa-solid-900.ttf", recalcTimestamp=False)
    codes = sorted(code for code, name in font.getBestCmap().items() if name in SHOWN)
    cutter = subset.Subsetter(subset.Options(layout_features=[], name_IDs=[0]))
    cutter.populate(unicodes=codes)
    cutter.subset(font)
    font.flavor = "woff"
    font.save(static / "icons" / "shown.woff")
    face = _FACE.format(codes=", ".join(f"U+{code:X}" for code in codes))
    (static / "icons" / "font.css").write_text(face, "utf-8")
