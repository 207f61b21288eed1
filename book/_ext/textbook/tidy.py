"""Put chapters in the form in which they are committed: no outputs, folds set for JupyterLab."""

import sys

import nbformat

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def tidy(notebook: nbformat.NotebookNode) -> None:
    """Strip what running leaves behind, and fold in JupyterLab what the website folds."""
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        kept = {key: cell.metadata[key] for key in ("tags", "mystnb") if cell.metadata.get(key)}
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            if {"hide-input", "remove-cell"} & set(kept.get("tags", [])):
                kept["jupyter"] = {"source_hidden": True}
        elif cell.source.startswith("#### Solution"):
            kept["jp-MarkdownHeadingCollapsed"] = True
        cell.metadata = kept


if __name__ == "__main__":
    for path in sys.argv[1:]:
        chapter = nbformat.read(path, as_version=4)
        tidy(chapter)
        nbformat.write(chapter, path)
