"""Write an exam into a folder, without replacing another."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ..course import Course, CourseError, write_whole
from ._exams import CHAPTERS, VERSIONS, by_chapters, by_names, papers
from ._pages import TITLE, key_page, paper_page


def _warn_of_a_known_seed(folder: Path, seed: int) -> None:
    for root in (folder.resolve(), *folder.resolve().parents):
        try:
            known = Course.open(root).seed
        except CourseError:
            continue
        if known == seed:
            print(
                f"warning: {seed} is the course's seed, which students can read in their "
                "notebooks. With it they can make this key: use another for marks that count.",
                file=sys.stderr,
            )


def write_exam(
    folder: Path,
    seed: int,
    *,
    chapters: Sequence[int] | None = None,
    kinds: Sequence[str] | None = None,
    minutes: int | None = None,
    versions: int = 1,
    title: str | None = None,
) -> None:
    """Write ``paper-A.html``, ``key-A.html`` and so on. The arguments are the command's options."""
    if seed < 0:
        raise CourseError(f"the seed must be 0 or more, not {seed}")
    if not 1 <= versions <= len(VERSIONS):
        raise CourseError(f"--versions must be from 1 to {len(VERSIONS)}, not {versions}")
    if chapters and kinds:
        raise CourseError("give --chapters or --kinds, not both")
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file: give a folder")
    chosen, minutes = (
        by_names(kinds, minutes) if kinds else by_chapters(seed, chapters or CHAPTERS, minutes)
    )

    # A version that is not asked for, but is in the folder, must belong to this exam too.
    present = [p for name in ("paper", "key") for p in folder.glob(f"{name}-[{VERSIONS}].html")]
    count = max([versions, *(VERSIONS.index(path.stem[-1].upper()) + 1 for path in present)])
    exam, pages = papers(seed, chosen, minutes, count), {}
    for paper in exam:
        pages[folder / f"paper-{paper.version}.html"] = paper_page(paper, title or TITLE).encode()
        pages[folder / f"key-{paper.version}.html"] = key_page(paper, title or TITLE, seed).encode()
    for path, page in pages.items():
        if path.exists() and path.read_bytes() != page:
            raise CourseError(
                f"{path} belongs to another exam, or was edited: give a new folder, or delete "
                "the old papers and keys"
            )

    _warn_of_a_known_seed(folder, seed)
    if not folder.exists():
        write_whole(folder / ".gitignore", b"*\n")
    for path, page in pages.items():
        if not path.exists():
            write_whole(path, page)
    print(f"{minutes} minutes, {exam[0].marks} marks: {', '.join(kind.name for kind in chosen)}")
    for paper in exam:
        hand_out, keep = (folder / f"{name}-{paper.version}.html" for name in ("paper", "key"))
        print(f"Print {hand_out}, and keep {keep} to yourself.")
