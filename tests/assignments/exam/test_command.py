"""The command, the pages that it writes, and the practice paper."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import coursework
import pytest

from assignments.__main__ import main
from assignments.course import CourseError
from assignments.exam import _exams, _pages, _questions
from assignments.exam._kit import Dice
from assignments.exam._questions import all_kinds
from assignments.markup import PAGES

ROOT = Path(__file__).parents[3]


def exam(folder, *options, seed=4817):
    main(["exam", str(folder), "--seed", str(seed), *options])
    return contents(folder)


def contents(folder):
    return {path.name: path.read_text("utf-8") for path in folder.glob("*.html")}


def marks(pattern, page):
    return sum(map(int, re.findall(pattern, page)))


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    return exam(tmp_path_factory.mktemp("exam"), "--kinds", *all_kinds(), seed=736251940)


def test_the_marks_add_up_in_the_steps_the_parts_the_questions_and_the_heading(everything):
    paper, key = everything["paper-A.html"], everything["key-A.html"]
    totals = {marks(r'"marks">(\d+) marks?<', key)}
    for page in (paper, key):
        totals |= {
            marks(p, page) for p in (r">\[(\d+)\]<", r"(\d+) marks, about", r"s, (\d+) marks")
        }
    assert totals == {sum(kind.form.marks for kind in all_kinds().values())}


def test_the_pages_print_what_the_tests_read_and_the_paper_tells_nothing(everything):
    paper, key = (
        re.sub(r'<span class="whole">(.*?</math>.)</span>', r"\1", everything[name])
        for name in ("paper-A.html", "key-A.html")
    )
    prose = PAGES.filters["prose"]
    for question in _exams.papers(736251940, list(all_kinds().values()), 200, 1)[0].questions:
        for text in (question.setting, *(part.ask for part in question.parts)):
            assert prose(text) in paper and prose(text) in key
        for part in question.parts:
            for text in (part.answer, *(step for _, step in part.steps)):
                assert prose(text) in key and prose(text) not in paper
            if part.sheet:
                assert part.sheet.html(True) in key and part.sheet.html(True) not in paper
    assert "736251940" in key and "736251940" not in paper
    assert len({re.search(r", paper (\w+)", page)[1] for page in (paper, key)}) == 1


def test_the_pages_stand_alone_and_every_formula_is_set(everything):
    for page in everything.values():
        assert not re.search(r"<script|<link|<img|href=|url\(|<code>|\$|\\|&lt;&lt;", page)


def test_a_full_paper_covers_every_chapter_in_time_and_every_kind_is_used():
    used = set()
    for seed in range(60):
        kinds, minutes = _exams.by_chapters(seed, range(1, 10), None)
        assert [kind.chapter for kind in kinds] == list(range(1, 10))
        assert minutes == 90 and 80 <= sum(kind.minutes for kind in kinds) <= 85
        used |= {kind.name for kind in kinds}
    assert used == all_kinds().keys()


@pytest.mark.parametrize(
    ("options", "minutes", "chapters"),
    [
        (["--chapters", "5"], 15, "5"),
        (["--chapters", "2-3,7"], 35, "237"),
        (["--chapters", "8", "4"], 25, "48"),
        (["--chapters", "6", "--minutes", "25"], 25, "66"),
        (["--kinds", "null", "caches"], 20, "52"),
    ],
)
def test_options_make_a_quiz(tmp_path, options, minutes, chapters):
    key = exam(tmp_path, *options)["key-A.html"]
    assert f"</b> {minutes} minutes" in key
    assert "".join(re.findall(r"· Chapter (\d)", key)) == chapters


def test_versions_have_the_same_kinds_and_other_answers_than_each_other_and_the_practice():
    kinds = list(all_kinds().values())
    papers = _exams.papers(1, kinds, 200, 3)
    assert len({paper.code for paper in papers}) == 3
    for kind, *questions in zip(kinds, *(paper.questions for paper in papers), strict=True):
        questions.append(_exams._practice_question(kind))
        assert len({question.answers for question in questions}) == 4
        assert {(q.title, q.marks) for q in questions} == {(kind.form.title, kind.form.marks)}


def test_no_seed_repeats_a_practice_question():
    kind = all_kinds()["groups"]  # It has the fewest answers.
    answers = {_exams.papers(seed, [kind], 10, 1)[0].questions[0].answers for seed in range(150)}
    assert _exams._practice_question(kind).answers not in answers


def test_a_seed_gives_the_same_numbers_on_every_machine():
    kinds, _ = _exams.by_names(["caches", "mend", "ruler", "null", "bounds"], None)
    last = _exams.papers(4817, kinds, 50, 2)[-1]
    digits = [re.sub(r"\D", "", question.setting)[:12] for question in last.questions]
    assert digits == ["484", "214123131223", "11223212", "1112213212", "431601230235"]


def test_an_exam_can_be_repeated_and_extended_but_not_replaced(tmp_path, capsys):
    quiz = ["--chapters", "2"]
    first = exam(tmp_path, *quiz)
    both = exam(tmp_path, *quiz, "--versions", "2")
    assert len(both) == 4 and first.items() < both.items() and exam(tmp_path, *quiz) == both
    for name in first:  # Version B alone still marks the folder as taken.
        (tmp_path / name).unlink()
    left = contents(tmp_path)
    with pytest.raises(SystemExit):
        exam(tmp_path, *quiz, seed=1)
    assert "paper-B.html belongs to another exam" in capsys.readouterr().err
    assert contents(tmp_path) == left


def test_a_course_folder_takes_an_exam_and_its_public_seed_draws_a_warning(tmp_path, capsys):
    (tmp_path / "course.json").write_text(json.dumps({"format": 1, "seed": 4817}))
    assert len(exam(tmp_path, "--chapters", "2", seed=5)) == 2
    assert capsys.readouterr().err == ""
    exam(tmp_path / "quiz", "--chapters", "2")
    assert "course's seed" in capsys.readouterr().err
    assert (tmp_path / "quiz" / ".gitignore").read_text() == "*\n"


def test_a_title_stays_text(tmp_path):
    for page in exam(tmp_path, "--chapters", "2", "--title", "<b>Zoë & $x$").values():
        assert "<h1>&lt;b&gt;Zoë &amp; $x$</h1>" in page


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ("--chapters 8-10", "no question on Chapter 10"),
        ("--chapters 0", "no question on Chapter 0"),
        ("--chapters 5-2", "is not like 3, 1-4"),
        ("--chapters five", "is not like 3, 1-4"),
        ("--minutes 0", "the shortest question takes"),
        ("--chapters 2 --minutes 90", "all questions on these chapters take"),
        ("--kinds null --minutes 5", "these questions take"),
        ("--kinds nul", "no kind 'nul': choose among beam"),
        ("--kinds null null", "twice"),
        ("--kinds null --chapters 5", "not both"),
        ("--versions 0", "from 1 to 8"),
        ("--versions 9", "from 1 to 8"),
        ("--seed -1", "0 or more"),
        ("--seed practice", "invalid int"),
    ],
)
def test_a_bad_option_is_named_and_nothing_is_written(tmp_path, capsys, options, told):
    with pytest.raises(SystemExit) as stop:
        exam(tmp_path / "new", *options.split())
    assert stop.value.code and told in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("answer", "values", "told"),
    [("<<x>>", {}, "undefined"), ("<<x>>", {"x": 0.1}, "Fraction"), ("1", None, "returned None")],
)
def test_a_faulty_kind_is_named(answer, values, told):
    form = _questions._form("Mine", f"ASK: Why?\nROOM: 1\nANSWER: {answer}\nMARK 1: So.")
    with pytest.raises(CourseError, match=f"mine.py.*{told}"):
        _questions.Kind("mine", 1, 5, form, lambda dice: values).question(Dice(""))


def test_the_build_writes_the_practice_paper_with_each_solution_folded(tmp_path):
    coursework.write_practice_exam(
        SimpleNamespace(builder=SimpleNamespace(format="html"), outdir=tmp_path)
    )
    assert '"../exam/practice.html"' in (ROOT / "book/assignments.md").read_text("utf-8")
    page = (tmp_path / "exam" / "practice.html").read_text("utf-8")
    assert page == _pages.practice_page("../book/assignments.html")
    unfolded, solutions = re.subn(r"(?s)<details>.*?</details>", "", page)
    assert solutions == 9 and 'class="answer"' in page and 'class="answer"' not in unfolded


def test_the_manual_lists_every_kind():
    manual = (ROOT / "docs/exams.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| (\d) \| (\d+) \| (\d+) \|", manual)
    kinds = all_kinds().values()
    assert rows == [(k.name, str(k.chapter), str(k.minutes), str(k.form.marks)) for k in kinds]
