"""The book's notebooks, as the tests read them."""

import json
from itertools import takewhile
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).parent.parent.resolve()
NOTEBOOKS = {
    path.stem: json.loads(path.read_text("utf-8")) for path in sorted(ROOT.glob("book/*.ipynb"))
}


def named_cells(chapter):
    cells = NOTEBOOKS[chapter]["cells"]
    return {cell["metadata"]["name"]: cell for cell in cells if "name" in cell["metadata"]}


def defined_by(chapter, cell):
    names = {"__name__": chapter}
    exec("".join(named_cells(chapter)[cell]["source"]), names)
    return SimpleNamespace(**names)


printed = defined_by("corrections", "printed")  # the rules as the paper prints them


def without_check(cells):
    """A chapter's cells up to its Check, which takes most of its time."""
    return list(takewhile(lambda cell: "## Check" not in "".join(cell["source"]), cells))
