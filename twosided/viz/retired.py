"""What only the notebooks of the first release still call."""

import inspect
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from ..markets import Market
from ..mechanisms import NAMES, Offer
from ..teach.rounds import Round
from .sliders import Draw, figure
from .style import BUYER, SELLER, panel
from .tables import display


def _padded(market: Market, share: float) -> tuple[float, float]:
    low, high = map(float, market.price_range)
    return low - share * (high - low), high + share * (high - low)


def beliefs(learner: Any, market: Market, title: str) -> Axes:
    """What each trader's answers have revealed, beside its true type and its next price."""
    alt = "For each trader, a bar of the types still possible, the true type and the next price."
    ax = panel(title, "price", "", alt, xlim=_padded(market, 0.04))
    offer, row, names = learner.propose(), 0, []
    for side, (types, colour) in enumerate([(market.costs, SELLER), (market.values, BUYER)]):
        for i, price in enumerate(offer.menus[side].spread()):
            belief, first = learner.beliefs[side][i], row == 0
            ax.barh(row, float(belief.width), 0.5, float(belief.low), color=colour, alpha=0.5)
            ax.plot(float(types[i]), row, "ko", label="true type" if first else None)
            if price is not None:
                ax.plot(float(price), row, "k|", ms=20, label="next price" if first else None)
            names.append(NAMES[side] + (f" {i}" if len(types) > 1 else ""))
            row += 1
    ax.set_yticks(range(row), names)
    ax.set_ylim(row - 0.4, -0.6)
    return ax


def matching(market: Market, offer: Offer, title: str) -> Axes:
    """Who accepts, and whom the worst maximum matching pairs."""
    alt = "Sellers and buyers at the height of their types, with a line for each trade."
    ax = panel(title, "", "cost or value", alt, xlim=(-0.45, 1.45), ylim=_padded(market, 0.06))
    places, said = [], market.answer(offer)
    for side, types in enumerate((market.costs, market.values)):
        apart = (side - 0.5) * 0.24  # tied traders stand side by side
        spots = [(side + apart * types[:i].count(t), float(t)) for i, t in enumerate(types)]
        colour = (SELLER, BUYER)[side]
        for spot, yes in zip(spots, said[side], strict=True):
            ax.plot(*spot, "os"[side], color=colour, mfc=colour if yes else "w", ms=9, zorder=3)
        places.append(spots)
    for index, (i, j) in enumerate(Round(market, offer).pairs):
        pair = places[0][i], places[1][j]
        ax.plot(*zip(*pair, strict=True), "k", linewidth=1.2, label=None if index else "trade")
    ax.plot([], [], "o", color="0.3", ms=8, label="accepts")
    ax.plot([], [], "o", color="0.3", mfc="w", ms=8, label="refuses")
    ax.set_xticks([0, 1], ["sellers", "buyers"])
    return ax


def explore(draw: Draw, **sliders: Sequence[Any]) -> None:
    """A figure with no caption."""
    figure(draw, "", False, **sliders)


def source(definition: Any) -> None:
    """Show the code that really runs."""
    code = inspect.getsource(definition).rstrip()
    display({"text/plain": code, "text/markdown": f"```python\n{code}\n```"}, raw=True)
