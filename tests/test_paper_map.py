import pkgutil
import re
from pathlib import Path

TESTS = Path(__file__).parent


def test_the_map_names_code_and_tests_that_exist():
    page = (TESTS.parent / "book" / "paper-map.md").read_text(encoding="utf-8")
    sources = "".join(path.read_text(encoding="utf-8") for path in TESTS.rglob("test_*.py"))
    rows = re.findall(r"\| `([\w.]+)` \| `(\w+)` \|", page)
    assert len(rows) == page.count(".ipynb)")
    for code, test in rows:
        assert callable(pkgutil.resolve_name(f"cachelib.{code}"))
        assert f"def {test}(" in sources
