"""The API page, and the docstrings that it is drawn from."""

import doctest
import inspect
import re
from operator import attrgetter

import pytest

import twosided as ts
from chapters import NOTEBOOKS
from twosided.algorithms.built_in import FIXED_RULES, contextual_rules

PAGE = "\n".join("".join(cell["source"]) for cell in NOTEBOOKS["api"]["cells"])
MEMBERS = {
    name: re.findall(r"\w+", members)
    for name, members in re.findall(
        r"(?:class|function):: twosided\.([\w.]+)\S*(?:\n +:members:(.*))?", PAGE
    )
}
ENTRIES = [*MEMBERS, *(f"{name}.{each}" for name in MEMBERS for each in MEMBERS[name])]
ENTRIES += re.findall(r"automethod:: twosided\.(\S+)", PAGE)
RULES = {rule.__name__: rule for rule in (FIXED_RULES | contextual_rules()).values()}


def docstring(name):
    return inspect.getdoc(attrgetter(name)(ts))


def section(name, title):
    """The names that a section of a docstring explains."""
    text = docstring(name).partition(f"{title}:\n")[2].partition("\n\n")[0]
    return re.findall(r"^    (\w+)(?: \(.*?\))?:", text, re.M)


def test_every_export_has_an_entry_and_is_in_an_index():
    exports = {*ts.__all__, *(f"geometry.{name}" for name in ts.geometry.__all__)}
    assert set(MEMBERS) == exports - {"geometry"}
    linked = set(re.findall(r"\(#twosided\.([\w.]+)\)", PAGE))
    attributes = {f"{name}.{each}" for name in MEMBERS for each in section(name, "Attributes")}
    assert linked == {*ENTRIES, *attributes}


@pytest.mark.parametrize("name", ENTRIES)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(docstring(name), {"ts": ts}, name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
    if name in MEMBERS:
        assert any(each.want for each in examples.examples)
    else:  # a member may be shown in the example of its class, or of another
        assert re.search(
            rf"(>>>|\.\.\.) .*[. ]{name.split('.')[-1]}\b", "\n".join(map(docstring, ENTRIES))
        )


@pytest.mark.parametrize("name", sorted(set(ENTRIES) - {*RULES, "Run"}))
def test_every_argument_and_result_is_explained(name):
    thing, text = attrgetter(name)(ts), docstring(name)
    if not callable(thing):
        return
    signature = inspect.signature(thing)
    arguments = [each for each in signature.parameters if each != "self"]
    assert section(name, "Parameters") == (["table"] if name == "Market.from_table" else arguments)
    assert all(f"    {each} (" in text for each in section(name, "Parameters"))  # it has a type
    if not inspect.isclass(thing):
        assert ("Returns:" in text) == (str(signature.return_annotation) != "None")


def test_the_table_of_learners_is_true():
    rows = re.findall(r"^\| \[(\w+)\]\S+ \| (.*?) \| (.*?) \| .*\((.*)\.ipynb", PAGE, re.M)
    assert {row[0] for row in rows} == set(RULES)
    for name, shape, prices, chapter in rows:
        rule = RULES[name]
        fitting = rule.fits(1, 3) + rule.fits(3, 3)
        assert (["one pair", "one to many", "any"][fitting], rule.mechanism) == (shape, prices)
        heading = re.findall(r"\| \*\*(Gains|Profit)", PAGE[: PAGE.index(f"| [{name}]")])[-1]
        assert heading == {"gft": "Gains", "profit": "Profit"}[rule.objective]
        assert f"with {prices} offers" in " ".join(rule.__doc__.split())
        assert f":doc:`{chapter}`" in rule.__doc__
        assert f"ts.{name}" in str(NOTEBOOKS[chapter])
