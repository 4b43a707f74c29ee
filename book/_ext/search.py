"""Lists every statement that has an anchor among the objects that a search finds by name."""

import re

# The quotes are escaped in a notebook's JSON.
ANCHOR = re.compile(r'<span id=\\?"([\w-]+)\\?"></span>\*\*(.+?)\*\*')
NUMBER = r"(?:X?\d+(?:\.\d+)?|[A-Z])\b"
NUMBERED = re.compile(rf"([A-Z][a-z]+?)s? ({NUMBER}(?:(?:,| and) {NUMBER})*)")


def names(title):
    """What a statement is called. "Lemmas 4.11 and 4.12 (the search)." has two names."""
    if found := NUMBERED.match(title):
        return [f"{found[1]} {number}" for number in re.findall(NUMBER, found[2])]
    return [re.split("[(:]", title)[0].strip("`. ")]


def note_statements(app, docname, source):
    for anchor, title in ANCHOR.findall(source[0]):
        for name in names(title):
            kind = "name" if title.startswith("`") else "statement"
            app.env.get_domain("std").note_object(kind, name, anchor)


def setup(app):
    for kind in "name", "statement":
        app.add_crossref_type(kind, kind, objname=kind)
    app.set_html_assets_policy(
        "always"
    )  # the search page needs MathJax for its snippets
    app.connect("source-read", note_statements)
    return {"parallel_read_safe": True}
