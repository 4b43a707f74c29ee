"""Tables and listings, shown in a notebook or in the reader's editor."""

import os
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from .._released import renamed
from ..simulation.runs import FIELDS, Run
from ..teach.rounds import Round
from ..teach.text import RAISED as RAISED
from ..teach.text import SCREENS, html_table, labels, text_table
from ..teach.text import Link as Link
from ..teach.text import Sampled as Sampled
from ..teach.text import building as building
from ..teach.text import label as label

__getattr__ = renamed(__name__)
# On a new kernel JupyterLab shows an error for a saved widget, and not the rest of its bundle.
# So this follows each widget, and takes its place when it has drawn nothing.
UNRUN = """<style>.jp-OutputArea-child:not(:has(.live)):has(+ * .unrun){{display:none}}
.jp-OutputArea-child:not(:has(.live)) + * .unrun{{display:block!important}}</style>
<div class="unrun" style="display:none">{picture}<p><i>To use the controls here, run this notebook:
Run ▸ Run All Cells.</i></p></div>"""


def display(data: Mapping[str, Any], raw: bool = True) -> None:
    if SCREENS:
        SCREENS[-1](dict(data))
    else:
        import IPython.display  # the browser has none

        IPython.display.display(data, raw=raw)


def show_widget(widget: Any, text: str, stored: Mapping[str, str] | None = None) -> None:
    """Show a widget. Where no kernel runs it, a notebook shows `stored`, or else the text."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    data = {"text/plain": text, "application/vnd.jupyter.widget-view+json": view}
    display({**data, **(stored or {})}, raw=True)
    if "JPY_SESSION_NAME" in os.environ:  # a Jupyter server has started this kernel
        png = (stored or {}).get("image/png")
        picture = f'<img alt="{escape(text)}" src="data:image/png;base64,{png}">' if png else ""
        display({"text/html": UNRUN.format(picture=picture)})


def table(rows: Iterable[Mapping[str, Any]]) -> None:
    """Show records as a table."""
    rows = list(rows)
    display({"text/plain": text_table(rows), "text/html": html_table(rows)}, raw=True)


def trace(run: Run, last: int, first: int = 1) -> None:
    """Show the prices, the answers and the regret of some rounds."""
    records, fields = run.records(first, last), FIELDS[:4]
    posted = [record[field] for record in records for field in fields]
    written = dict(zip(posted, labels(posted), strict=True))

    def prices(record: Mapping[str, Any], side: str) -> str:
        both = [record[f"{side}_price"], record[f"other_{side}_price"]]
        return ", ".join(written[price] for price in both if price is not None) or "no offer"

    table(
        {
            "round": record["round"],
            "sellers offered": prices(record, "seller"),
            "buyers asked": prices(record, "buyer"),
            "sellers accept": record["sellers_accepting"],
            "buyers accept": record["buyers_accepting"],
            "loss": round(record["regret"], 12) + 0,  # adding 0 turns -0.0 into 0.0
        }
        for record in records
    )


def states(rounds: Iterable[Round]) -> None:
    """Show some rounds, with the learner's state beside its offers."""
    rounds = list(rounds)
    posted = [price for now in rounds for menu in now.offer.menus for price in menu.posted]
    written = dict(zip(posted, labels(posted, lambda x: rounds[0].number(x)), strict=True))
    table(now.row(written.__getitem__) for now in rounds)
