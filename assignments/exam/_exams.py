"""Choose the kinds of question for an exam, and draw the numbers of each version."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from ..course import CourseError
from ._kit import Dice
from ._questions import Kind, Question, all_kinds

CHAPTERS = range(1, 10)
VERSIONS = "ABCDEFGH"
FULL_LENGTH = 90
PRACTICE = ("beam", "caches", "mend", "ruler", "null", "hears", "pentagon", "bounds", "upgrade")


@dataclass(frozen=True)
class Paper:
    """One version of an exam."""

    version: str
    minutes: int
    kinds: Sequence[Kind]
    questions: Sequence[Question]

    @property
    def marks(self) -> int:
        return sum(question.marks for question in self.questions)

    @property
    def code(self) -> str:
        """Tie a paper to its key, by a digest of what it asks and not by the seed."""
        asked = [(q.setting, [part.ask for part in q.parts]) for q in self.questions]
        digest = hashlib.sha256(ascii(asked).encode()).digest()
        return "".join("BCDFGHJKLMNPRSTV"[byte % 16] for byte in digest[:5])


def _working_time(minutes: int) -> int:
    """Keep five minutes in ninety for reading and checking."""
    return minutes - minutes // 18


def _deal(dice: Dice, kinds: list[Kind], minutes: int) -> list[Kind]:
    """Take kinds while they fit, each from a chapter that has had the fewest."""
    left, taken = dice.shuffled(kinds), list[Kind]()
    while left := [kind for kind in left if kind.minutes <= minutes and kind not in taken]:
        taken.append(min(left, key=lambda kind: sum(k.chapter == kind.chapter for k in taken)))
        minutes -= taken[-1].minutes
    return [kind for kind in kinds if kind in taken]


def by_chapters(seed: int, chapters: Sequence[int], minutes: int | None) -> tuple[list[Kind], int]:
    """Return kinds that fill the time and cover as many chapters as it allows, and that time."""
    kinds = [kind for kind in all_kinds().values() if kind.chapter in chapters]
    if missing := sorted(set(chapters) - {kind.chapter for kind in kinds}):
        known = ", ".join(map(str, sorted({kind.chapter for kind in all_kinds().values()})))
        raise CourseError(f"there is no question on Chapter {missing[0]}: choose among {known}")
    if minutes is None:
        minutes = min(FULL_LENGTH, 5 + 10 * len(set(chapters)))
    least, most = min(kind.minutes for kind in kinds), sum(kind.minutes for kind in kinds)
    if minutes < least:
        raise CourseError(f"--minutes {minutes} is too few: the shortest question takes {least}")
    if _working_time(minutes) > most + 10:
        raise CourseError(
            f"--minutes {minutes} is too many: all questions on these chapters take {most}"
        )
    dice = Dice(f"{seed} kinds")
    deals = [_deal(dice, kinds, _working_time(minutes)) for _ in range(20)]
    return max(deals, key=lambda deal: len({kind.chapter for kind in deal})), minutes


def by_names(names: Sequence[str], minutes: int | None) -> tuple[list[Kind], int]:
    """Return these kinds in this order, and the time for them."""
    for name in names:
        if name not in all_kinds():
            raise CourseError(f"there is no kind '{name}': choose among {', '.join(all_kinds())}")
        if names.count(name) > 1:
            raise CourseError(f"--kinds names '{name}' twice")
    kinds = [all_kinds()[name] for name in names]
    needed = sum(kind.minutes for kind in kinds)
    if minutes is None:
        minutes = next(n for n in range(5, 5 * needed + 5, 5) if _working_time(n) >= needed)
    if minutes < needed:
        raise CourseError(f"--minutes {minutes} is too few: these questions take {needed}")
    return kinds, minutes


@cache
def _practice_question(kind: Kind) -> Question:
    return kind.question(Dice(f"practice {kind.name}"))  # A lecturer's seed is a number.


def _versions_of(kind: Kind, seed: int, count: int) -> list[Question]:
    """Draw versions that share no whole answer, and as few answers to parts as can be found."""
    dice, drawn = Dice(f"{seed} {kind.name}"), list[Question]()

    def shared(new: Question) -> int:
        return sum(a == b for old in drawn for a, b in zip(new.answers, old.answers, strict=True))

    for _ in range(count):
        used = [question.answers for question in (_practice_question(kind), *drawn)]
        tried = (kind.question(dice) for _ in range(200))
        unused = (question for question in tried if question.answers not in used)
        if not (fresh := list(islice(unused, 20 if drawn else 1))):
            raise CourseError(f"{kind.name}.py has too few different answers: vary its numbers")
        drawn.append(min(fresh, key=shared))
    return drawn


def papers(seed: int, kinds: list[Kind], minutes: int, versions: int) -> list[Paper]:
    """Return the versions of one exam. Asking for more leaves the earlier ones as they were."""
    rows = zip(*(_versions_of(kind, seed, versions) for kind in kinds), strict=True)
    return [Paper(VERSIONS[n], minutes, kinds, questions) for n, questions in enumerate(rows)]


def practice_paper() -> Paper:
    kinds, minutes = by_names(PRACTICE, FULL_LENGTH)
    return Paper(VERSIONS[0], minutes, kinds, [_practice_question(kind) for kind in kinds])
