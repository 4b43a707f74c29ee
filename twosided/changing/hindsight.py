"""The best fixed price in hindsight, by a sweep upwards through all the types."""

import numpy as np

from ..contextual import surplus
from ..geometry.vectors import Array

BATCH = 2**16  # numbers in one working array


def _jumps(costs: Array, values: Array) -> Array:
    """How each round's gains change as the price passes each of its types, in the same layout.

    A seller joins at its cost, and a buyer leaves just above its value.
    """
    m, rows = costs.shape[1], np.arange(len(costs))[:, None]
    order = np.hstack([costs, values]).argsort(kind="stable")  # those who are away come last
    joined, left = np.cumsum(order < m, axis=1), np.cumsum(order >= m, axis=1)
    buyers = (~np.isnan(values)).sum(axis=1, keepdims=True)
    trades = np.clip(buyers - left, 0, joined)
    paid, worth = (np.pad(np.nancumsum(np.sort(x), 1), [(0, 0), (1, 0)]) for x in (costs, values))
    # The worst matching keeps the last sellers to join, and the next buyers to leave.
    gains = worth[rows, left + trades] - worth[rows, left]
    gains -= paid[rows, joined] - paid[rows, joined - trades]
    jumps = np.empty(order.shape)
    jumps[rows, order] = np.diff(gains, prepend=0)
    return jumps


def best_price(costs: Array, values: Array, middle: float) -> tuple[float, float]:
    """A best price, or `middle` if none gains anything, and its total gains."""
    size = max(1, BATCH // (costs.shape[1] + values.shape[1]))
    parts = [(costs[t : t + size], values[t : t + size]) for t in range(0, len(costs), size)]
    jumps = np.vstack([_jumps(c - middle, v - middle) for c, v in parts]).ravel()
    prices = np.hstack([costs, np.nextafter(values, np.inf)]).ravel()  # where each takes effect
    order = prices.argsort()[: (~np.isnan(prices)).sum()]
    prices, totals = prices[order], np.cumsum(jumps[order])
    (ends,) = np.diff(prices).nonzero()
    if not len(ends) or totals[k := ends[totals[ends].argmax()]] <= 0:
        return middle, 0.0
    price = float(prices[k] + np.nextafter(prices[k + 1], -np.inf)) / 2
    sides = ((np.where(c <= price, c, np.nan), np.where(v >= price, -v, np.nan)) for c, v in parts)
    return price, sum(float(surplus.matched_total(*each, "worst").sum()) for each in sides)
