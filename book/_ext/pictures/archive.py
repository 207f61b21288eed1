"""Write downloads/figures.zip: every numbered figure as SVG, with the captions and the licence."""

import zipfile
from contextlib import suppress
from pathlib import Path

from sphinx.application import Sphinx

import cachelib

from .catalogue import Catalogue

PREFACE = """# The figures of {title}, version {version}

They are under the licence in `LICENSE`, which asks you to keep its notice with them. The book
follows the paper of the same name by Shariatpanahi, Caire and Khalaj (ISIT 2017, arXiv:1701.02979).
A widget is drawn as it starts."""


def write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    catalogue = Catalogue(app.env)
    title = app.env.titles[app.config.root_doc].astext()
    captions = [PREFACE.format(title=title, version=cachelib.__version__)]
    target = Path(app.outdir, "downloads", "figures.zip")
    target.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in (name for name in catalogue.places if name.startswith("Figure ")):
            with suppress(LookupError):  # A caption may stand under a table.
                picture = catalogue.picture(name)
                file = f"figure-{name.split()[1]}{picture.file.suffix}"
                archive.write(picture.file, file)
                captions += [f"![{picture.alt}]({file})", picture.caption]
        archive.writestr("captions.md", "\n\n".join(captions) + "\n")
        archive.write(Path(app.srcdir, "LICENSE"), "LICENSE")
