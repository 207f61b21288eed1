// Usage: node bytecode.mjs PYODIDE_FOLDER FOLDER. Replaces each .py file below FOLDER with its .pyc.
// Bytecode belongs to one version of Python, so the browser's own Python has to write it.
import { pathToFileURL } from "node:url";

const [home, folder] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${home}/pyodide.mjs`));
// The columns of each instruction serve only to underline a traceback, which no reader sees.
const python = await loadPyodide({ env: { PYTHONNODEBUGRANGES: "1" } });
python.mountNodeFS("/files", folder);
python.runPython(`
import pathlib, py_compile

for source in list(pathlib.Path("/files").rglob("*.py")):
    py_compile.compile(
        source,
        source.with_suffix(".pyc"),
        str(source.relative_to("/files")),
        doraise=True,
        optimize=1 if source.match("numpy/_core/multiarray.py") else 2,  # it needs its docstrings
        invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH,
    )
    source.unlink()
`);
