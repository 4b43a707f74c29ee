"""Makes the built book work with no kernel and no network, and runs its chapters side by side."""

import json
import os
import re
import tempfile
from functools import partial
from pathlib import Path

import nbclient
from jupyter_client import AsyncKernelManager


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


def run_only(names, app, config):
    """`make chapter` runs the notebooks named. The other pages show their stored outputs."""
    paths = Path(app.srcdir).glob("book/*.ipynb")
    config.nb_execution_excludepatterns = [p.name for p in paths if p.stem not in names]


def skip_checks(app, docname, source):
    """nbval runs each Check and holds it to its stored output, which is what the page shows."""
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        notebook, checking = json.loads(source[0]), False
        for cell in notebook["cells"]:
            checking = checking or "## Check" in "".join(cell["source"])
            tags = cell["metadata"].setdefault("tags", [])
            if cell["cell_type"] == "code" and (checking or "remove-cell" in tags):
                tags.append("skip-execution")
        source[0] = json.dumps(notebook)


def deal_out(app, env, docnames):
    """Sphinx gives each process a run of pages, and the slow ones sort next to each other."""
    docnames[:] = docnames[::2] + docnames[1::2]
    # These keep no state while pages are read or written, but do not say so.
    for name in (
        "sphinx_multitoc_numbering",
        "sphinx-mathjax-offline",
        "sphinx_jupyterbook_latex",
    ):
        if extension := app.extensions.get(name):
            extension.parallel_read_safe = extension.parallel_write_safe = True


def socket_files(folder, client):
    """Kernels that start at the same time can pick the same TCP port; files cannot collide."""
    address = tempfile.mkdtemp(dir=folder.name) + "/kernel"
    client.km = AsyncKernelManager(
        kernel_name=client.nb.metadata.kernelspec.name, transport="ipc", ip=address
    )
    return client.km


def setup(app):
    # A first import builds the font cache, and says so on a stream that would fail the build.
    import matplotlib.font_manager  # noqa: F401

    # The kernels inherit these.
    os.environ.update(TWOSIDED_STATIC="1", TQDM_DISABLE="1", OPENBLAS_NUM_THREADS="1")
    if names := os.environ.get("TWOSIDED_CHAPTER", "").split():
        app.connect("config-inited", partial(run_only, names))
    if os.name == "posix":
        app.parallel = min(os.cpu_count() or 1, 8)
        app.connect("env-before-read-docs", deal_out)
        folder = tempfile.TemporaryDirectory()
        # myst-nb passes nbclient no kernel manager and no configuration, so this is a patch.
        nbclient.NotebookClient.create_kernel_manager = lambda client: socket_files(
            folder, client
        )
    app.connect("source-read", skip_checks)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", drop_preloads)
    return {"parallel_read_safe": True}
