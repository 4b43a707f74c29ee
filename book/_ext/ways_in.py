"""Links out of the book: to the repository, to its code and tests, and to downloaded notebooks."""

import inspect
import json
import os
import pkgutil
import re
from pathlib import Path

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

INDEX = "book/paper-index"
NAME = re.compile(r"(?:(?<=\| )|(?<=<br>))`([\w.]+)`")
# MyST can link to another page's headings, but not to the anchors of its theorems.
RESULT = re.compile(r"\[([^]]+)\]\(([\w-]+)\.ipynb(#[\w-]+)\)")
# Links to other pages in a notebook's JSON: in its Markdown, and in its stored tables.
LINK = re.compile(r"\[([^][\n]+)\]\(([\w-]+\.(?:ipynb|md)(?:#[\w.-]+)?)\)")
TAG = re.compile(r'<a href=\\"([\w-]+\.ipynb)\\">(.*?)</a>')
INSTALL = """\
**To run this notebook,** install the package `twosided`, with Python 3.11 to 3.14. \
Download `twosided.zip` from *How to run it* on the book's front page, and then:

```sh
pip install "./twosided.zip[notebooks]"
jupyter lab
```

In a clone of the book's repository, `pip install ".[notebooks]"` does the same."""


def add_buttons(app, config):
    """Source and launch buttons, once the repository has an address."""
    if address := os.environ.get("TWOSIDED_REPOSITORY"):
        config.html_theme_options.update(
            repository_url=address,
            repository_branch="main",
            use_repository_button=True,
            use_source_button=True,
            launch_buttons={
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        )


def place(root, name):
    """The file and line of a test, or of a name in the package."""
    if name.startswith("test_"):
        for path in root.glob("tests/**/test_*.py"):
            before, found, _ = path.read_text("utf-8").partition(f"def {name}(")
            if found:
                return path, before.count("\n") + 1
    thing = pkgutil.resolve_name(f"twosided.{name}")
    path = root.joinpath(*inspect.getmodule(thing).__name__.split(".")).with_suffix(
        ".py"
    )
    return path, max(inspect.getsourcelines(thing)[1], 1)


def page_of(root, path):
    return Path("code", path.relative_to(root)).with_suffix("").as_posix()


def link_the_index(app, docname, source):
    """Each name in the index leads to its line, in a copy of the file that ships with the site."""
    root = Path(app.srcdir)

    def link(found):
        path, line = place(root, found[1])
        words = re.sub("([._]|(?<=[a-z])(?=[A-Z]))", r"\1<wbr>", found[1]).replace(
            "_", "&#95;"
        )
        return (
            f'<a class="name" href="../{page_of(root, path)}.html#L-{line}">{words}</a>'
        )

    if docname == INDEX:
        source[0] = NAME.sub(link, source[0])
        source[0] = RESULT.sub(r'<a href="\2.html\3">\1</a>', source[0])


def code_pages(app):
    """Those copies, as pages in the book's theme."""
    root = Path(app.srcdir)
    names = NAME.findall(Path(app.env.doc2path(INDEX)).read_text("utf-8"))
    for path in sorted({place(root, name)[0] for name in set(names)}):
        page, title = page_of(root, path), path.relative_to(root).as_posix()
        look = HtmlFormatter(linespans="L")
        code = highlight(path.read_text("utf-8"), PythonLexer(), look)
        index = app.builder.get_relative_uri(page, INDEX)
        back = f'<p class="way-back"><a href="{index}">← Index to the paper</a></p>'
        body = f'<div class="source"><h1>{title}</h1>{back}{code}</div>'
        yield page, {"title": title, "body": body}, "page.html"


def link_the_package(app, docname, source):
    """Only the site has the zip, so only its front page links to it."""
    if docname == "book/index":
        link = "<a href='../_static/twosided.zip' download>twosided.zip</a>"
        source[0] = source[0].replace("`twosided.zip`", link)


def standing_alone(text, address):
    """A download has no other chapter beside it. Links to them go to the repository, or go."""
    if address:
        pages = f"{address.removesuffix('/')}/blob/main/book"
        return LINK.sub(
            rf"[\1]({pages}/\2)", TAG.sub(rf'<a href=\\"{pages}/\1\\">\2</a>', text)
        )
    return LINK.sub(r"\1", TAG.sub(r"\2", text))


def prepare_downloads(app, error):
    """A downloaded notebook says at its top how to install the package, and has no dead link."""
    address = os.environ.get("TWOSIDED_REPOSITORY")
    note = INSTALL
    if address:
        note += f' With git, `pip install "twosided[notebooks] @ git+{address}"` works.'
    for path in Path(app.outdir).glob("_sources/book/*.ipynb"):
        text = Path(app.srcdir, "book", path.name).read_text("utf-8")
        notebook = json.loads(standing_alone(text, address))
        cell = {"cell_type": "markdown", "id": "needs", "metadata": {}, "source": note}
        notebook["cells"].insert(0, cell)
        path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")


def setup(app):
    app.connect("config-inited", add_buttons)
    app.connect("source-read", link_the_index)
    app.connect("source-read", link_the_package)
    app.connect("html-collect-pages", code_pages)
    app.connect("build-finished", prepare_downloads)
    return {"parallel_read_safe": True}
