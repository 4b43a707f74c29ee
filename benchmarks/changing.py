"""Markets that move: against a bare numpy loop, at ten times the size, and with turnover."""

from functools import partial

import numpy as np

import twosided as ts
from measure import duration, megabytes, ratio, seconds, versus


def walking(T, n):
    rng = np.random.default_rng(0)
    path = rng.random(2 * n) + rng.uniform(-0.01, 0.01, (T, 2 * n)).cumsum(axis=0)
    return np.hsplit(1 - abs(1 - path % 2), 2)


def bare(costs, values):
    """The regret of self-tuning nudged clearing, with no check, no turnover and no record."""
    n, regret = costs.shape[1], 0.0
    signs = np.repeat([1.0, -1.0], n)
    guesses, level, margin, gain, heading = np.full(2 * n, 0.5), 0.5, 0.03, 1 / 8, 0
    for types in np.hstack([costs, values]):
        quotes = guesses + signs * margin
        order = quotes.argsort(kind="stable")
        level = min(max(level, quotes[order[n - 1]]), quotes[order[n]])
        listed = signs < 0
        listed[order[:n]] ^= True
        accepted = signs * types <= signs * np.where(listed, level, level - 2 * margin * signs)

        selling, buying = np.sort(types[:n][accepted[:n]])[::-1], np.sort(types[n:][accepted[n:]])
        trades = min(len(selling), len(buying))
        regret += np.maximum(np.sort(types[n:])[::-1] - np.sort(types[:n]), 0).sum()
        regret -= buying[:trades].sum() - selling[:trades].sum()

        surprises = signs * (listed.astype(int) - accepted)
        up, down = np.count_nonzero(surprises > 0), np.count_nonzero(surprises < 0)
        excess = min(max((up - down) / n, -1), 1)
        turn, heading = excess * heading, excess or heading
        gain = min(max(gain * (4 / 3 if turn > 0 else 1 / 2 if turn < 0 else 1), margin), 1 / 2)
        level = min(max(level + gain * excess, 0), 1)
        for by in margin * surprises, gain * excess:
            guesses = np.minimum(np.maximum(guesses + by, 0), 1)
        margin *= 1.05 ** (turn < 0) * 0.9 ** bool(up and down) * 0.995 ** (not (up or down))
        margin *= 0.5 ** (trades <= n / 8) * 0.95 ** (not listed.any())
        margin = min(max(margin, 1e-5), 1 / 8)
    return regret


def ratios():
    types = walking(365, 100)
    ours = partial(ts.simulate, ts.NudgedClearing, ts.ChangingMarket(*types), 365)
    assert abs(ours().regret / bare(*types) - 1) < 1e-6
    times = seconds(ours, 9), seconds(partial(bare, *types), 9)
    yield versus("nudged clearing, n = 100, T = 365", times[0], "a bare numpy loop", times[1])


def orders(T, n):
    """A dated table in which every trader comes once."""
    rng = np.random.default_rng(0)
    table = {"period": np.arange(2 * n * T) // (2 * n), "side": ["sell", "buy"] * n * T}
    return table | {"price": rng.random(2 * n * T).round(4), "id": np.arange(2 * n * T)}


def sizes():
    """From the types, or the table, to a run and the best fixed price."""
    for source, make, read in [
        ("arrays", walking, lambda types: ts.ChangingMarket(*types)),
        ("orders", orders, partial(ts.ChangingMarket.from_table, trader="id")),
    ]:
        first = None
        for T, n in (365, 100), (3650, 100), (365, 1000):

            def work(given=make(T, n), T=T, read=read):  # noqa: B008
                market = read(given)
                return ts.simulate(ts.NudgedClearing, market, T), market.best_fixed_price()

            time, memory = seconds(work, 3), megabytes(work)
            first = first or (time, memory)
            yield {
                "from": source,
                "T": T,
                "n": n,
                "time": f"{duration(time)} (× {ratio(time / first[0])})",
                "memory": f"{memory:.0f} MB (× {ratio(memory / first[1])})",
            }
