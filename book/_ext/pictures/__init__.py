"""Make the book's figures sharp and lazy on the website, and offer them all as one download."""

import os
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from . import archive, drawing

KERNEL_CONFIG = {
    "html": "c.InlineBackend.figure_formats = set()\n",  # drawing.py takes over
    "latex": 'c.InlineBackend.figure_formats = {"pdf"}\n',
}


def _set_up_kernels(app: Sphinx) -> None:
    """Give the kernels that run the chapters a profile of their own."""
    if app.builder.format not in KERNEL_CONFIG:
        return
    profile = Path(app.doctreedir, "ipython", "profile_default")
    (profile / "startup").mkdir(parents=True, exist_ok=True)
    (profile / "ipython_kernel_config.py").write_text(KERNEL_CONFIG[app.builder.format])
    if app.builder.format == "html":
        shutil.copy(drawing.__file__, profile / "startup")
    os.environ["IPYTHONDIR"] = str(profile.parent)


def _choose(app: Sphinx, doctree: nodes.document) -> None:
    """If a figure came with a bitmap too, show that, and keep the vector file for other uses."""
    for bundle in doctree.findall(nodes.container):
        if bundle.get("nb_element") != "mime_bundle":
            continue
        images = {Path(image["uri"]).suffix: image for image in bundle.findall(nodes.image)}
        if ".svg" in images and ".png" in images:
            images[".png"]["vector"] = images[".svg"]["uri"]
            bundle.remove(images[".svg"].parent)


def _visit_image(writer: HTML5Translator, image: nodes.image) -> None:
    """Let a figure of known size wait until it is near. Its attributes hold its place meanwhile.

    Sphinx would write the size as a style, which a phone could not scale down in proportion.
    """
    lazy = ""
    if "width" in image and "height" in image:
        width, height = image.attributes.pop("width"), image.attributes.pop("height")
        lazy = f' loading="lazy" width="{width}" height="{height}"'
    HTML5Translator.visit_image(writer, image)
    writer.body[-1] = writer.body[-1].replace("<img", f"<img{lazy}", 1)


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("textbook")
    app.config.html_scaled_image_link = False
    app.add_node(nodes.image, override=True, html=(_visit_image, HTML5Translator.depart_image))
    app.connect("builder-inited", _set_up_kernels)
    app.connect("doctree-read", _choose, priority=600)  # once Sphinx has found the files
    app.connect("build-finished", archive.write, priority=600)  # once downloads/ is made
    return {"parallel_read_safe": True}
