"""Patterns in a run of labels or cells."""

from collections.abc import Sequence
from string import ascii_lowercase

from ._parts import WORD


def words(label: str) -> str:
    return " ".join(WORD.findall(label)).lower()


def counts(cells: Sequence[str]) -> bool:
    """Whether, repeats aside, they read 0, 1, 2, ... or 1, 2, 3, ..."""
    seen = list(filter(None, dict.fromkeys(cells)))
    return bool(seen) and any(seen == [str(s + n) for n in range(len(seen))] for s in (0, 1))


def repeats(cells: Sequence[str]) -> bool:
    """Whether they could be one of two indices, as 0, 0, 1, 1 and 0, 1, 0, 1 could."""
    return 1 < len(set(cells)) <= len(cells) / 2


def alike(labels: Sequence[str]) -> bool:
    """Whether they differ only in their numbers, or in ending with A, B, C."""
    stems = [words(label) for label in labels]
    lettered = "".join(stem.rpartition(" ")[2] for stem in stems) == ascii_lowercase[: len(stems)]
    return len({stem[:-1] if lettered else stem for stem in stems}) == 1
