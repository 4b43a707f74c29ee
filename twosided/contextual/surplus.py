"""Benchmarks and matchings in floats, for many rounds at once: a row for each round."""

import numpy as np

from ..geometry.vectors import Array


def _sorted(rows: Array) -> Array:
    return rows if rows.shape[-1] == 1 else np.sort(rows)  # numpy would still visit every row


def gaps(costs: Array, values: Array) -> Array:
    """The k-th highest value less the k-th lowest cost, for each k."""
    most = min(costs.shape[-1], values.shape[-1])
    return -_sorted(-values)[..., :most] - _sorted(costs)[..., :most]


def profits(costs: Array, values: Array) -> Array:
    """The most profit from k trades, for each k."""
    margins = gaps(costs, values)
    return margins * np.arange(1, margins.shape[-1] + 1)


def optimum(costs: Array, values: Array, objective: str) -> Array:
    if objective == "gft":
        return np.asarray(np.maximum(gaps(costs, values), 0).sum(axis=-1))
    return np.asarray(profits(costs, values).max(axis=-1, initial=0))


def matched_total(sellers: Array, buyers: Array, matching: str) -> Array:
    """As `mechanisms.matched_total`, with NaN for the traders who did not accept."""
    counts = [(~np.isnan(side)).sum(axis=1) for side in (sellers, buyers)]
    trades = np.minimum(*counts)
    total = np.zeros(len(trades))
    for side, count in zip((sellers, buyers), counts, strict=True):
        if matching == "uniform":
            total -= np.nansum(side, axis=1) * (trades / np.maximum(count, 1))
        else:
            trading = np.arange(side.shape[1]) < trades[:, None]
            total += np.where(trading, _sorted(-side), 0).sum(axis=1)
    return total
