"""What it costs to read a page to its end, apart from Python."""

import gzip
import re
from functools import cache

import pytest
from light import icons

pytestmark = pytest.mark.site

LIMIT = 1_500_000
LOADED = re.compile(r'<(?:script|img)\b[^>]*\bsrc="([^"?:]+)["?]|<link\b[^>]*\bhref="([^"?]+\.css)')
# Scripts and style sheets fetch these. No page needs them all.
ON_DEMAND = ("mathjax/output/chtml/fonts/woff-v2/*", "icons/*.woff", "live/panels/*.js")


@cache
def gzipped(file):
    return len(gzip.compress(file.read_bytes(), 6))


def test_a_page_is_light(site, name):
    page = site / f"{name}.html"
    html = page.read_text("utf-8")
    files = {(page.parent / "".join(address)).resolve() for address in LOADED.findall(html)}
    assert {".css", ".js"} <= {file.suffix for file in files}
    assert [file for file in files if re.search("fontawesome|search", file.name)] == []
    files |= {page, *(file for kind in ON_DEMAND for file in site.glob(f"_static/{kind}"))}
    assert sum(map(gzipped, files)) < LIMIT
    # One icon that the small font lacks would fetch the whole of the theme's.
    assert set(re.findall(r'class="[^"]*\b(?:fas|fa-solid) fa-([\w-]+)', html)) <= icons.SHOWN
