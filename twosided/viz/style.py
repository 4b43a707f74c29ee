"""One look for every picture: small panels on white, which read the same in both themes."""

import io
from collections.abc import Iterable
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

# Okabe and Ito's colour-blind-safe palette. Series differ in marker and dash as well.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
SELLER, BUYER = COLOURS[:2]
MARKERS, DASHES = "os^Dvx", ("-", "-", "-.", ":", "-", "-.")
SETTINGS: Any = {
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.columnspacing": 1,
    "lines.markersize": 4.5,
}


def styled() -> Any:
    return matplotlib.rc_context(SETTINGS)


def panel(title: str, xlabel: str, ylabel: str, alt: str, **settings: Any) -> Axes:
    """Empty axes on a figure of their own. `alt` says what the picture shows."""
    figure = Figure(figsize=(4, 3.7), dpi=150, facecolor="white", layout="constrained")
    figure.set_label(f"{title}. {alt}")
    ax: Axes = figure.add_subplot(xlabel=xlabel, ylabel=ylabel, **settings)
    ax.set_title(title)
    return ax


def line(ax: Axes, x: Iterable[Any], y: Iterable[Any], label: str, **settings: Any) -> None:
    """The next series of a panel."""
    turn = sum(drawn.get_gid() == "series" for drawn in ax.lines) % len(COLOURS)
    look = {"color": COLOURS[turn], "marker": MARKERS[turn], "linestyle": DASHES[turn], **settings}
    ax.plot([*map(float, x)], [*map(float, y)], label=label, gid="series", **look)


def bound_line(ax: Axes, x: Iterable[Any], y: Iterable[Any], label: str = "bound") -> None:
    ax.plot([*map(float, x)], [*map(float, y)], "k--", linewidth=1.2, label=label)


def png(ax: Axes) -> bytes:
    """The panel, with its legend below, as a small PNG."""
    figure = ax.figure
    assert isinstance(figure, Figure)
    labels = ax.get_legend_handles_labels()[1]
    if labels:
        figure.legend(loc="outside lower center", ncols=2 if max(map(len, labels)) < 24 else 1)
    raw, small = io.BytesIO(), io.BytesIO()
    figure.savefig(raw, format="png", pil_kwargs={"compress_level": 0})
    image = Image.open(raw).convert("RGB").quantize(64, Image.Quantize.MAXCOVERAGE)
    image.save(small, "png")
    return small.getvalue()
