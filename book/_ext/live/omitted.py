"""What the widgets' Python goes without, and a check that no widget asks for it.

Only whole features go, so the check can read a widget's code and need not try each of its values.
"""

import ast
import re
import sys

# fmt: off
MODULES = (
    # Networks, processes and terminals, which a widget does not have
    "cgi", "cgitb", "concurrent.futures.process", "crypt", "email", "ftplib", "getpass", "http",
    "imaplib", "mailbox", "mailcap", "mimetypes", "multiprocessing", "netrc", "nntplib", "pipes",
    "poplib", "pty", "smtplib", "socketserver", "telnetlib", "tty", "urllib.request",
    "urllib.robotparser", "webbrowser", "wsgiref", "xmlrpc",
    # Formats of files
    "aifc", "chunk", "configparser", "html.parser", "imghdr", "plistlib", "shelve", "sndhdr",
    "sunau", "tarfile", "tomllib", "wave", "xdrlib", "xml", "zoneinfo",
    # Programmers' tools
    "argparse", "bdb", "cProfile", "cmd", "compileall", "doctest", "filecmp", "fileinput",
    "importlib.metadata", "logging.config", "logging.handlers", "modulefinder", "optparse", "pdb",
    "pickletools", "profile", "pstats", "pyclbr", "pydoc", "symtable", "tabnanny", "trace",
    "unittest", "zipapp", "numpy.distutils", "numpy.f2py", "numpy.testing", "matplotlib.testing",
    # Ways of drawing that the book does not use
    "matplotlib.animation", "matplotlib.sankey", "matplotlib._qhull", "matplotlib._tri",
    "matplotlib._ttconv", "mpl_toolkits.axisartist",
)
# fmt: on
METHODS = re.compile(r"savefig|imsave|imread|tri(plot|pcolor|contourf?)|plot_trisurf|Triangulation")
"""These would import one of the modules above, or Pillow, only when they are called."""

PACKAGES = ("numpy", "matplotlib", "mpl_toolkits", "cycler", "cachelib", "ipywidgets")
PILLOW = {
    "PIL/__init__.py": b"",
    "PIL/Image.py": b"class Image: pass",
    "PIL/PngImagePlugin.py": b"class PngInfo: pass",
}
"""Matplotlib imports these names from Pillow, but uses them only to read and write pictures."""

_FILES = re.compile(
    r"""(^|/)(tests?|testing|_pyinstaller|include|_examples)/ | \.(pyi|pxd|a|afm|tar\.gz)$
    | /(sample_data|images|web_backend|qt_editor|sphinxext)/ | \.dist-info/(?!(?i:licen))
    | backends/(backend_(?!agg)|_backend_(gtk|tk|pdf)) | /DejaVu(Serif|SansMono-|Sans-BoldOblique)
    | ^encodings/(?!__init__|aliases|ascii|charmap|cp437|cp1252|latin_1|mac_roman|utf_|.*escape)""",
    re.VERBOSE,
)


def within(name: str, modules: tuple[str, ...]) -> bool:
    return any(f"{name}.".startswith(f"{module}.") for module in modules)


def leaves_out(file: str) -> bool:
    """Say whether this file of a wheel or of the standard library stays out of the bundles."""
    return bool(_FILES.search(file)) or within(file.replace("/", "."), MODULES)


def modules_used(tree: ast.AST) -> list[str]:
    """Return the dotted names that the code imports, or reaches through a name that it imports."""
    imported: list[tuple[str, str]] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [(part.asname or part.name, part.name) for part in node.names]
        elif isinstance(node, ast.ImportFrom):
            imported += [(p.asname or p.name, f"{node.module}.{p.name}") for p in node.names]
    full = dict(imported)
    return [name for _, name in imported] + [
        f"{full[node.value.id]}.{node.attr}"
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute)
        and isinstance(node.value, ast.Name)
        and node.value.id in full
    ]


def check(source: dict[str, str]) -> None:
    """Refuse a widget or a panel whose code names something that the browser will not have."""
    tree = ast.parse(f"{source['setup']}\n{source['cell']}")
    present = (*PACKAGES, *sys.stdlib_module_names)
    modules = modules_used(tree)
    methods = [node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
    missing = {name for name in modules if within(name, MODULES) or not within(name, present)}
    missing |= set(filter(METHODS.fullmatch, methods + [m.rpartition(".")[2] for m in modules]))
    if missing:
        raise ValueError(
            f"it or a setup cell uses {', '.join(sorted(missing))}, which a widget does not have "
            "in the browser; book/_ext/live/omitted.py lists what is left out"
        )
