"""Makes the built book work with no kernel and no network."""

import os
import re
from pathlib import Path


def drop_thebe(app, pagename, templatename, context, doctree):
    """Thebe is never used, but its scripts are linked from every page and fail offline."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def drop_preloads(app, error):
    """A browser refuses the theme's font preloads on a page that is opened as a file."""
    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(
            re.sub('<link rel="preload" as="font"[^>]*>', "", text), encoding="utf-8"
        )


def setup(app):
    # The kernels inherit these.
    os.environ.update(TWOSIDED_STATIC="1", TQDM_DISABLE="1")
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", drop_preloads)
    return {"parallel_read_safe": True}
