"""One look for every chart."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

# Okabe and Ito's colour-blind-safe palette. Series differ in marker and dash as well.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
SELLER, BUYER = COLOURS[:2]
MARKERS, DASHES = "os^Dvx", ("-", "-", "-.", ":", "-", "-.")
LARGEST = 10**200
SHOWN = "\N{ZERO WIDTH SPACE}"  # before a leading underscore, which would keep it from the legend
SETTINGS: Any = {
    "font.size": 11,
    "axes.titlesize": 11.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.fontsize": 10,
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


def floats(numbers: Iterable[Any]) -> list[float]:
    """Numbers to plot. One that is too large for an axis leaves a gap."""
    return [float(x) if abs(x) < LARGEST else math.nan for x in numbers]


def _listed(label: Any) -> Any:
    return SHOWN + label if isinstance(label, str) and label.startswith("_") else label


def line(ax: Axes, x: Iterable[Any], y: Iterable[Any], label: str, **settings: Any) -> None:
    """The next series of a panel."""
    turn = sum(drawn.get_gid() == "series" for drawn in ax.lines) % len(COLOURS)
    look = {"color": COLOURS[turn], "marker": MARKERS[turn], "linestyle": DASHES[turn], **settings}
    ax.plot(floats(x), floats(y), label=_listed(label), gid="series", **look)


def bound_line(ax: Axes, x: Iterable[Any], y: Iterable[Any], label: str = "bound") -> None:
    ax.plot(floats(x), floats(y), "k--", linewidth=1.2, label=_listed(label))


def finished(ax: Axes, size: tuple[float, float]) -> Figure:
    """The panel's figure at a size in inches, with its legend below."""
    figure = ax.figure
    assert isinstance(figure, Figure)
    figure.set_size_inches(size)
    figure.legends.clear()
    words = [ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts]
    if labels := ax.get_legend_handles_labels()[1]:
        columns = max(1, int(13 * size[0]) // (max(map(len, labels)) + 7))
        words += figure.legend(loc="outside lower center", ncols=columns).get_texts()
    for axis in ax.xaxis, ax.yaxis:
        if axis.get_scale() == "linear" and any("$" in t.get_text() for t in axis.get_ticklabels()):
            words += axis.get_ticklabels()
    for each in words:  # dollars are money, and not maths
        each.set(text=each.get_text().removeprefix(SHOWN), parse_math=False)
    return figure


def small_png(images: Sequence[Image.Image]) -> bytes:
    """Images two to a row, in few colours."""
    (width, height), small = images[0].size, io.BytesIO()
    sheet = Image.new("RGB", (width * min(len(images), 2), height * -(-len(images) // 2)), "white")
    for k, image in enumerate(images):
        sheet.paste(image, (k % 2 * width, k // 2 * height))
    sheet.quantize(128, Image.Quantize.MAXCOVERAGE).save(small, "png")
    return small.getvalue()
