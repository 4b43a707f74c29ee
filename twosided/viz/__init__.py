"""The book's pictures, tables and sliders. Needs the `book` extra; not a stable interface."""

from .pictures import beliefs, curves, growth, matching, played, regret_curves
from .sliders import explore
from .style import BUYER, COLOURS, SELLER, bound_line, line, panel
from .tables import Link, Sampled, label, source, table, trace

__all__ = [
    "BUYER",
    "COLOURS",
    "SELLER",
    "Link",
    "Sampled",
    "beliefs",
    "bound_line",
    "curves",
    "explore",
    "growth",
    "label",
    "line",
    "matching",
    "panel",
    "played",
    "regret_curves",
    "source",
    "table",
    "trace",
]
