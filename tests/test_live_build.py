import ast
import gzip
import io
import subprocess
from pathlib import Path

import ipywidgets
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from jupyter_client.session import Session
from live import assets, bundles, omitted, runtime
from live.runner import cells, pixels, results
from notebooks import readers
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import docutils_namespace

SETUP = "import matplotlib.pyplot as plt\nfrom ipywidgets import *\nfrom ipywidgets import Text"


def cell(control, body="print(x)"):
    return f"@interact(x={control})\ndef show(x):\n    plt.plot([0, 1])\n    {body}"


@pytest.mark.parametrize(
    ("control", "labels", "start", "last"),
    [
        ("IntSlider(4, min=2, max=6, step=2)", ["2", "4", "6"], 1, "6"),
        ("FloatSlider(0.15, max=0.3, step=0.1)", ["0", "0.1", "0.15", "0.2", "0.3"], 2, "0.3"),
        ("SelectionSlider(options=[10, 100], value=100)", ["10", "100"], 1, "100"),
        ("Dropdown(options=[('one', 1), ('two', (2, 2))])", ["one", "two"], 0, "(2, 2)"),
        ("IntSlider(9, 1, 3)", ["1", "2", "3"], 2, "3"),
        ("SelectionSlider(options={'a': 1, 'b': 2}, index=1)", ["a", "b"], 1, "2"),
        ("Checkbox(False)", ["off", "on"], 0, "True"),
    ],
)
def test_controls_become_positions(control, labels, start, last):
    widget = cells.Widget(cells.run(SETUP), cell(control))
    assert (widget.controls["x"].labels, widget.controls["x"].start) == (labels, start)
    figure, text = widget.call([len(labels) - 1])
    assert len(figure.axes) == 1
    assert text == last
    assert widget.controls["x"].values[start] == eval(control, vars(ipywidgets).copy()).value


@pytest.mark.parametrize("height", [1.05, 1.3, 1.6])
def test_a_picture_holds_all_that_a_tight_box_would(height):
    figure, ax = plt.subplots(figsize=(4, 2))
    ax.plot([0, 1], label="a line")
    ax.set_xlabel("below the figure's edge")
    ax.legend(loc="lower left", bbox_to_anchor=(0, height))
    figure.savefig(tight := io.BytesIO(), bbox_inches="tight", format="png")
    tight.seek(0)
    expected, found = plt.imread(tight), plt.imread(io.BytesIO(pixels.png(pixels.render(figure))))
    plt.close(figure)
    assert found.shape == pytest.approx(expected.shape, abs=10)
    assert np.sum(1 - found) == pytest.approx(np.sum(1 - expected), rel=0.02)


def test_other_controls_are_refused():
    with pytest.raises(TypeError, match="x must be one of .*IntSlider.*not .Text"):
        cells.Widget(cells.run(SETUP), cell("Text()"))


def build(folder, builder, body, execution="off", setup=SETUP):
    code = nbformat.v4.new_code_cell
    content = [
        nbformat.v4.new_markdown_cell("# Title"),
        code(setup, metadata={"tags": ["setup"]}),
        code(cell("IntSlider(7)", body), metadata={"tags": ["widget"]}),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=content), folder / "index.ipynb")
    conf = f"extensions = ['myst_nb', 'live']\nnb_execution_mode = {execution!r}"
    conf += "\nnb_merge_streams = True"
    (folder / "conf.py").write_text(conf)
    out = folder / "_build"
    with docutils_namespace():
        Sphinx(folder, folder, out / builder, out / "doctrees", builder, status=None).build()
    return out / builder


def test_print_edition_has_the_figure_and_text_and_fetches_nothing(tmp_path, monkeypatch):
    monkeypatch.delattr(assets, "fetch")
    tex = next(build(tmp_path, "latex", "print(6 * x)").glob("*.tex")).read_text("utf-8")
    assert all(part in tex for part in ["\\sphinxincludegraphics", "\n42\n", "with x = 7"])


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("1 / 0", "by zero"),
        ("plt.text(0, 2, 'far off')", "outside its figure"),
        ("if x == 99: import email", "uses email, which a widget does not have in the browser"),
    ],
)
def test_a_widget_that_cannot_be_shown_fails_the_build(tmp_path, body, reason):
    with pytest.raises(ExtensionError, match=f"index.ipynb: the widget in cell 3.*{reason}"):
        build(tmp_path, "latex", body)


@pytest.mark.parametrize(
    ("code", "missing"),
    [
        ("from scipy.special import erfc", "scipy.special.erfc"),
        ("from matplotlib import animation", "matplotlib.animation"),
        ("import numpy as np; np.testing.assert_equal(1, 1)", "numpy.testing"),
        ("import xml.etree.ElementTree as tree", "xml.etree.ElementTree"),
        ("from PIL import Image", "PIL.Image"),
        ("plt.gca().tricontourf(x, y, z)", "tricontourf"),
        ("from matplotlib.pyplot import imread", "imread"),
    ],
)
def test_what_the_bundles_lack_is_named(code, missing):
    omitted.check({"setup": SETUP, "cell": "import traceback, numpy as np; np.fft, np.triu"})
    with pytest.raises(ValueError, match=f"uses {missing}, which"):
        omitted.check({"setup": SETUP, "cell": cell("IntSlider(7)", code)})


def test_the_package_imports_nothing_that_the_bundles_leave_out():
    for path in Path(__file__).parents[1].glob("cachelib/**/*.py"):
        names = omitted.modules_used(ast.parse(path.read_text("utf-8")))
        assert [name for name in names if omitted.within(name, omitted.MODULES)] == [], path


def test_a_bundle_is_named_by_its_content(tmp_path, monkeypatch):
    monkeypatch.setattr(assets, "CACHE", tmp_path)
    names = [bundles._publish("a", [text], text.upper, tmp_path) for text in (b"x", b"y", b"x")]
    assert names[0] == names[2] != names[1]
    assert gzip.decompress((tmp_path / names[1]).read_bytes()) == b"Y"


def test_download_with_the_wrong_hash_is_refused(tmp_path, monkeypatch):
    def download(command, cwd, **options):
        Path(cwd, "comm.whl").write_text("something else")
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(assets, "CACHE", tmp_path)
    monkeypatch.setattr(subprocess, "run", download)
    with pytest.raises(assets.Unavailable, match="not the pinned"):
        assets.fetch("comm")
    assert list(tmp_path.iterdir()) == []


def test_release_folder_is_checked_against_the_lock(tmp_path, monkeypatch):
    monkeypatch.setenv("PYODIDE_DIR", str(tmp_path))
    (target := tmp_path / "site").mkdir()
    packages = {"a": {"file_name": "a.whl", "sha256": assets.sha256(b"right")}}
    (tmp_path / "a.whl").write_bytes(b"wrong")
    with pytest.raises(ValueError, match="a.whl is not the file released"):
        runtime.copy_official(packages, "1.0", target)
    (tmp_path / "a.whl").write_bytes(b"right")
    runtime.copy_official(packages, "1.0", target)
    assert (target / "a.whl").read_bytes() == b"right"


def test_without_packages_the_lock_points_at_the_cdn(tmp_path, monkeypatch):
    def fetch(name):
        raise assets.Unavailable("gone")

    monkeypatch.delenv("PYODIDE_DIR", raising=False)
    monkeypatch.setattr(assets, "fetch", fetch)
    packages = {"a": {"file_name": "a.whl"}}
    runtime.copy_official(packages, "1.0", tmp_path)
    assert packages["a"]["file_name"] == "https://cdn.jsdelivr.net/pyodide/v1.0/full/a.whl"


def test_a_build_sends_the_kernel_nothing_while_a_cell_runs(tmp_path, monkeypatch):
    """A message sent while a reply is awaited is what can stall nbclient."""
    sent, send = [], Session.send

    def record(session, socket, message, *args, **options):
        sent.append(message if isinstance(message, str) else message["header"]["msg_type"])
        return send(session, socket, message, *args, **options)

    monkeypatch.setattr(Session, "send", record)
    build(tmp_path, "latex", "print(x); plt.show()", execution="force")
    assert "execute_request" in sent
    assert "comm_msg" not in sent


def test_a_line_that_is_printed_in_two_chunks_stays_whole(tmp_path):
    setup = f"{SETUP}\nprint('half', end='', flush=True)\nprint('way')"
    assert "halfway" in next(build(tmp_path, "latex", "", "force", setup).glob("*.tex")).read_text(
        "utf-8"
    )


def test_a_picture_for_print_has_more_pixels_of_the_same_drawing():
    figure, _ = plt.subplots(figsize=(3, 2), dpi=100)
    height, width, _ = pixels.render(figure).shape
    figure.set_dpi(300)
    assert pixels.render(figure).shape[:2] == pytest.approx((3 * height, 3 * width), rel=0.03)
    plt.close(figure)


TABLE = r'show_table(["$|c|^2$", "a_b"], [["<i>x</i> | y", 1.5], ["", "$a<b$"]])'


def test_a_table_is_typeset_between_printed_lines_and_its_text_stays_text():
    setup = cells.run(f"{SETUP}\nfrom cachelib.figures import show_table")
    widget = cells.Widget(setup, cell("IntSlider(7)", f"print('| x |'); {TABLE}; print(' <', x)"))
    assert results.html(widget.call([7])[1]) == (
        r'<pre>| x |</pre><table><tr><th><span class="math">\(\vert{}c\vert{}^2\)</span></th>'
        "<th>a_b</th></tr><tr><td>&lt;i&gt;x&lt;/i&gt; | y</td><td>1.5</td></tr>"
        r'<tr><td></td><td><span class="math">\(a&lt;b\)</span></td></tr></table>'
        "<pre> &lt; 7</pre>"
    )


def test_two_tables_in_a_row_stay_two():
    setup = cells.run(f"{SETUP}\nfrom cachelib.figures import show_table")
    widget = cells.Widget(setup, cell("IntSlider(7)", f"{TABLE}; {TABLE}"))
    assert results.html(widget.call([7])[1]).count("<table>") == 2


def test_a_table_is_typeset_in_print(tmp_path):
    setup = f"{SETUP}\nfrom cachelib.figures import show_table"
    tex = next(build(tmp_path, "latex", TABLE, setup=setup).glob("*.tex")).read_text("utf-8")
    assert r"\(\vert{}c\vert{}^2\)" in tex.partition(r"\begin{tabulary}")[2]


def needed_from_skipped_blocks(source):
    """Return the names that are read outside ``if available(...)`` but bound only inside."""
    tree, inside = ast.parse(source), set()
    for node in tree.body:
        if isinstance(node, ast.If) and "available(" in ast.unparse(node.test):
            inside |= {part for statement in node.body for part in ast.walk(statement)}
    bound, read = {True: set(), False: set()}, set()
    for node in ast.walk(tree):
        match node:
            case ast.Name(name, ast.Load()) if node not in inside:
                read.add(name)
            case ast.Name(name, ast.Store()) | ast.FunctionDef(name) | ast.arg(name):
                bound[node in inside].add(name)
            case ast.alias(name, other):
                bound[node in inside].add(other or name)
    return read & (bound[True] - bound[False])


def test_no_chapter_needs_what_a_browser_skips():
    """Run All in JupyterLite would show it too, but is tried on only a few chapters."""
    faulty = "if available('cvxpy'):\n    import cvxpy as cp\n    x = y = cp.one\ny = 0\nx + y, cp"
    assert needed_from_skipped_blocks(faulty) == {"x", "cp"}
    for path in Path(__file__).parents[1].glob("book/*.ipynb"):
        copy = readers.copy(nbformat.read(path, 4))
        source = "\n".join(cell.source for cell in copy.cells if cell.cell_type == "code")
        assert needed_from_skipped_blocks(source) == set(), path.name
