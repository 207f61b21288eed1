"""The book's nbgrader course. Run ``python -m assignments --help``; see docs/instructors.md.

The modules, in the order in which a term meets them:

Release
    ``sources``     turns ``source/*.md`` into notebooks, with or without the solutions
    ``course``      makes and opens a course folder
    ``questions``   lists what earns points, and words a failed check

Grade: whose work is it? ``grading`` leads this stage and the next two.
    ``uploads``     reads the files of a download
    ``platforms``   reads a student's name from a platform's name for a file
    ``folders``     does so where people named the files, with the help of ``names``
    ``collect``     sorts the files into students
    ``records``     knows a student again, and remembers each submission

Grade: run it. ``assess`` does so for one student.
    ``submission``  reads a notebook, and ``syntax`` its code, as the student's computer did
    ``repair``      moves the answers into a fresh copy of the assignment
    ``execute``     runs that, and gives each check its verdict
    ``kernel``      is the confined process in which it runs
    ``evidence``    adds what else the marker must see

Mark
    ``marks``       keeps scores in nbgrader's gradebook, each tied to the work that it is for
    ``reweigh``     makes them follow points that were changed
    ``formgrader``  sets up the page on which written answers are marked

Report: ``report`` leads this stage.
    ``sheet``       reads a table, and fills it without changing another byte
    ``exports``     finds the students and the column of marks in a platform's table
    ``roster``      matches submissions to those students, and enters the marks
    ``standing``    says whether each mark is final
    ``feedback``    writes a student's page, and ``overview`` the class's, through ``markup``

Examine
    ``exam``        writes a pen-and-paper exam and its key; see docs/exams.md
"""
