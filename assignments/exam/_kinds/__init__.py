"""One file for each kind of question. docs/exams.md says how to add one."""
