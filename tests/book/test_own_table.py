"""The chapter "Your market", with the path of a reader's own table in place of the example's."""

import nbformat
import pytest

import twosided as ts
from chapters import ROOT
from refresh_outputs import run
from twosided import viz

pytestmark = pytest.mark.changed

# A table, the lot that the reader gives, and the costs and values that they make.
TABLES = {
    "orders": (
        "side,price,quantity\nsell,400,10\nsell,700,5\nbuy,900,10\nbuy,650,10\n",
        5,
        ([400, 400, 700], [900, 900, 650, 650]),
    ),
    "one seller": ("cost,value\n2,9\n,6\n", None, ([2], [9, 6])),
    "no trade": ("cost,value\n8,1\n9,3\n", None, ([8, 9], [1, 3])),
}


@pytest.mark.parametrize("text, lot, types", TABLES.values(), ids=TABLES)
def test_the_rules_are_compared_on_the_readers_table(text, lot, types, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # as for a reader, a failed claim is a note
    (tmp_path / "mine.csv").write_text(text)
    notebook = nbformat.read(ROOT / "book/your-market.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    (own,) = (cell for cell in cells if "path = ORDERS" in cell.source)
    assert not own.metadata.get("tags")
    own.source = own.source.replace("path = ORDERS", 'path = "mine.csv"')
    own.source = own.source.replace("lot = None", f"lot = {lot}")
    run(tmp_path / "chapter.ipynb", notebook)
    assert [
        each.text for cell in cells for each in cell.outputs if each.get("name") == "stderr"
    ] == []

    prices = [*types[0], *types[1]]
    market = ts.Market(*types, price_range=(min(prices), max(prices)))
    assert own.outputs[0].text == "sellers × buyers: {} × {}\n".format(*market.shape)
    table = cells[cells.index(own) + 1].outputs[0].data["text/plain"]
    rows = {name: lost for name, _, *lost in map(str.split, table.splitlines()[1:])}
    assert ("OneToManySearch" in rows) == (1 in market.shape)
    for name, lost in rows.items():
        records = ts.compare([getattr(ts, name)], [market], [100, 10**4, 10**6])
        assert lost == [viz.label(record["rounds_lost"]) for record in records]
