"""Write what search.html loads: Pagefind's index of the passages, and a catalogue beside it."""

import json
import re
import shutil
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from html import escape
from pathlib import Path

from pagefind_bin import get_executable
from textbook.links import Place

from .passages import Page, Passage

_NUMBERED = re.compile(r"[A-Z][a-z]+ [\w.]+")
_RECORD = """<html lang="en"><body data-pagefind-filter="kind:{}" data-pagefind-meta="teaches:{}">
<h1 data-pagefind-weight="10">{}</h1><p>{}</p></body></html>"""


def _record(passage: Passage, is_api: bool, terms: list[str]) -> str:
    parts = ("api" if is_api else "text", "; ".join(terms), passage.title, passage.text)
    return _RECORD.format(*map(escape, parts))


def _run_pagefind(records: Iterable[str], folder: Path) -> None:
    """Index each record as a page of its own, named by its place in the list."""
    with tempfile.TemporaryDirectory() as scratch:
        for number, record in enumerate(records):
            Path(scratch, f"{number}.html").write_text(record, "utf-8")
        options = ["--site", scratch, "--output-path", str(folder), "--silent"]
        subprocess.run([get_executable(), *options], check=True)
    for unused in [*folder.glob("*-ui.*"), *folder.glob("*-highlight.js")]:
        unused.unlink()


def _words(passages: list[Passage]) -> Counter[str]:
    text = " ".join(f"{passage.title} {passage.text}" for passage in passages).lower()
    compounds = [re.sub("[-_]", "", word) for word in re.findall(r"\w+(?:[-_]\w+)+", text)]
    return Counter(re.findall(r"[^\W_]+", text) + compounds)


def _names(entries: list[Passage], sections: list[Passage], pages: Iterable[Page]) -> list[str]:
    """Return the classes, and the functions that the book names more in code than in its text.

    So "sweep" is a name from the code, and "cache" is a word that a function happens to have.
    """
    in_code = Counter(re.findall(r"\w+", " ".join(page.code for page in pages)))
    in_text = _words(sections)
    paths = (entry.title.rpartition(".") for entry in entries if "#module-" not in entry.address)
    names = {name for owner, _, name in paths if owner == owner.lower() and not name.isupper()}
    return sorted(name for name in names if in_code[name] >= in_text[name])


def _brief(entry: Passage) -> dict[str, str]:
    return entry._replace(text=re.split(r"(?<=\.) (?=[A-Z])", entry.text)[0])._asdict()


def write(site: Path, names: Iterable[str], places: dict[str, Place]) -> None:
    """Index the pages ``names`` of a built site. ``places`` are those of the ``book`` domain."""
    pages = {name: Page(site, name) for name in sorted(names)}
    numbered = {
        name: pages[page].numbered(name, anchor)._asdict()
        for name, (page, anchor) in places.items()
        if _NUMBERED.fullmatch(name)
    }
    taught = defaultdict(list)
    for term, address in (pair for page in pages.values() for pair in page.terms()):
        taught[address].append(term)
    entries = [entry for page in pages.values() for entry in page.take_entries()]
    sections = [section for page in pages.values() for section in page.take_sections()]
    passages = sections + entries
    reference = {entry.within for entry in entries}
    records = (_record(p, p.within in reference, taught[p.address]) for p in passages)

    folder = site / "_static" / "search" / "index"
    shutil.rmtree(folder, ignore_errors=True)
    _run_pagefind(records, folder)
    catalogue = {
        "numbered": numbered,
        "entries": [_brief(entry) for entry in sorted(entries)],
        "passages": [[passage.address, passage.title, passage.within] for passage in passages],
        "names": _names(entries, sections, pages.values()),
        "words": [word for word, _ in _words(passages).most_common()],
    }
    (folder / "catalogue.json").write_text(json.dumps(catalogue, ensure_ascii=False), "utf-8")
