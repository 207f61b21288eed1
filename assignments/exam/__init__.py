"""Pen-and-paper exams that are new for each seed. docs/exams.md is the manual.

``_kinds``     has one file for each kind of question, written with the tools of ``_kit``
``_questions`` reads those files, and fills their text with numbers
``_exams``     chooses the kinds of an exam, and draws its versions
``_pages``     lays out a paper and its key, and ``_sheets`` the tables and grids on them
``_folder``    writes the pages
"""

from ._folder import write_exam
from ._pages import practice_page

__all__ = ["practice_page", "write_exam"]
