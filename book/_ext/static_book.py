"""Makes the built book work with no kernel and no network."""

import os


def drop_thebe(app, pagename, templatename, context, doctree):
    """Thebe is never used, but its scripts are linked from every page and fail offline."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]


def setup(app):
    # The kernels inherit these.
    os.environ.update(TWOSIDED_STATIC="1", TQDM_DISABLE="1")
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True}
