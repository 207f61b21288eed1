"""The instructor's commands: release, grade, report and exam."""

import argparse
import io
import re
import sys
from pathlib import Path

from .course import Course, CourseError
from .exam import write_exam
from .grading import grade
from .report import match, report
from .roster import Roster
from .sources import NAMES


def _chapters(text: str) -> list[int]:
    """Read one chapter, a range such as 4-6, or several of these with commas between."""
    chapters: list[int] = []
    for run in text.strip(", ").split(","):
        found = re.fullmatch(r"(\d{1,2})(?:[-–](\d{1,2}))?", run.strip())
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise argparse.ArgumentTypeError(f"'{text}' is not like 3, 1-4 or 2,5-7")
        chapters += range(int(found[1]), int(found[2] or found[1]) + 1)
    return chapters


def _add_exam_options(exam: argparse.ArgumentParser) -> None:
    exam.add_argument("folder", type=Path, help="where to write the papers and their keys")
    exam.add_argument("--seed", type=int, required=True, help="picks the questions; keep it secret")
    exam.add_argument(
        "--chapters", type=_chapters, nargs="+", help="such as 1-3 or 2,5-7 (default 1-9)"
    )
    exam.add_argument("--kinds", nargs="+", help="the questions by name, in place of --chapters")
    exam.add_argument("--minutes", type=int, help="the length (default 90 for nine chapters)")
    exam.add_argument("--versions", type=int, default=1, help="papers for one room (default 1)")
    exam.add_argument("--title", help="the heading, such as the course's name and the date")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m assignments", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    releasing = commands.add_parser("release", help="create a course, or add what it lacks")
    grading = commands.add_parser("grade", help="run and score submissions, then report")
    reporting = commands.add_parser("report", help="rewrite the marks and feedback after marking")
    _add_exam_options(commands.add_parser("exam", help="write a pen-and-paper exam and its key"))
    for command in (releasing, grading, reporting):
        command.add_argument("course", type=Path, help="the course folder, one for each term")
    releasing.add_argument("--seed", type=int, required=True, help="picks this term's numbers")
    for command in (grading, reporting):
        command.add_argument("assignment", choices=NAMES)
        command.add_argument(
            "--roster", type=Path, metavar="FILE", help="the platform's gradebook, to be filled in"
        )
        command.add_argument("--column", help="the heading of the roster's column to fill")
    grading.add_argument("submissions", type=Path, help="a zip, a folder or one notebook")
    grading.add_argument("--timeout", type=int, default=30, help="seconds for a cell (default 30)")
    grading.add_argument("--student", help="the name or id of the one student whose work this is")
    grading.add_argument("--jobs", type=int, help="notebooks to run at once (default: one a core)")
    grading.add_argument("--again", action="store_true", help="run unchanged work too")
    reporting.add_argument(
        "--match",
        nargs=2,
        action="append",
        default=[],
        metavar=("STUDENT", "KEY"),
        help="tie an id in the CSV to a user name or number in the roster",
    )
    return parser


def _run(options: argparse.Namespace) -> None:
    if options.command == "exam":
        write_exam(
            options.folder,
            options.seed,
            chapters=[chapter for run in options.chapters or [] for chapter in run],
            kinds=options.kinds,
            minutes=options.minutes,
            versions=options.versions,
            title=options.title,
        )
        return
    if options.command == "release":
        course = Course.release(options.course, options.seed)
        print(f"Hand out the notebooks in {course.root / 'release'}")
        return
    course, name = Course.open(options.course), options.assignment
    course.master(name)
    if options.roster:
        Roster.keep(course, name, options.roster, options.column)
    if options.command == "grade":
        grade(
            course,
            name,
            options.submissions,
            timeout=options.timeout,
            owner=options.student,
            jobs=options.jobs,
            again=options.again,
        )
    for student, key in getattr(options, "match", []):
        match(course, name, student, key)
    report(course, name)


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and turn a refusal into a one-line message."""
    parser = _parser()
    options = parser.parse_args(arguments)
    for option in ("timeout", "jobs"):
        if (value := getattr(options, option, None)) is not None and value < 1:
            parser.error(f"--{option} must be at least 1, not {value}")
    if getattr(options, "column", None) and not options.roster:
        parser.error("--column needs --roster")
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may lack the letters of a name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(options)
    except (CourseError, OSError) as error:
        parser.exit(1, f"error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "\nStopped. Nothing is lost: the same command carries on.\n")


if __name__ == "__main__":
    main()
