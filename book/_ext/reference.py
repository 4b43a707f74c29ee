"""The API notebook's `entry(name, members)` shows a docstring. On the site, autodoc does that."""

import ast
import inspect
import json
from operator import attrgetter

import twosided


def entries(cell):
    """The name and the members in each call of `entry`, if the cell is made of those."""
    source = "".join(cell["source"])
    if not (cell["cell_type"] == "code" and source.startswith("entry(")):
        return {}
    calls = (
        [word.value for word in line.value.args] for line in ast.parse(source).body
    )
    return {name: " ".join(members).split() for name, *members in calls}


def directive(name, members):
    """A name that ends in "()" is shown without its arguments."""
    thing = attrgetter(name.removesuffix("()"))(twosided)
    kind = (
        "class" if inspect.isclass(thing) else "method" if "." in name else "function"
    )
    options = f"   :members: {', '.join(members)}\n" if members else ""
    return f".. auto{kind}:: twosided.{name}\n{options}"


def use_autodoc(app, docname, source):
    if docname != "book/api":
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        if found := entries(cell):
            text = "\n".join(map(directive, found, found.values()))
            cell.update(cell_type="markdown", source=f"```{{eval-rst}}\n{text}```")
            del cell["outputs"], cell["execution_count"]
    source[0] = json.dumps(notebook)


def setup(app):
    app.connect("source-read", use_autodoc)
    return {"parallel_read_safe": True}
