"""Fixed markets: how long runs take, and what sweeps save."""

from functools import partial
from random import Random

import twosided as ts
from measure import duration, megabytes, ratio, seconds, versus

TIED = ts.Market([0, 0.6, 0.6], [1, 1, 0.6])
RULES = [ts.Bisection, ts.BisectThenSegment, ts.BisectThenBalance, ts.BalancedSegmentedPricing]
RULES += [ts.RationedSearch, ts.FictitiousMarketSearch, ts.ScaledProfitSearch]
CROWD_RULES = [ts.OneToManySearch, ts.AnchoredBisection]


class Constant(ts.Learner):
    """The least that a learner with no sweeps can do."""

    def propose(self):
        return self.post(0.5)

    def observe(self, sellers, buyers):
        pass


def uniform(sellers, buyers):
    rng = Random(buyers)
    return [
        ts.Market(*([rng.random() for _ in range(size)] for size in (sellers, buyers)))
        for _ in range(5)
    ]


def sizes():
    for rule in RULES + CROWD_RULES:
        row = {"learner": rule.__name__}
        for n in 10, 100, 1000:
            markets = uniform(1 if rule in CROWD_RULES else n, n)
            runs = [partial(ts.simulate, rule, market, 10**6) for market in markets]
            time, slowest = max(((seconds(run), run) for run in runs), key=lambda pair: pair[0])
            row[f"n = {n:,}"] = duration(time)
        yield row | {"memory": f"{megabytes(slowest):.1f} MB"}


def growth():
    """What ten times the traders cost the first choice for profit."""

    def even(n, _):
        return [ts.Market(*[[(k + 0.5) / n for k in range(n)]] * 2)]

    for name, markets in ("uniform, five markets", uniform), ("evenly spaced", even):
        small, large = (
            sum(seconds(partial(ts.simulate, ts.ScaledProfitSearch, m, 10**6), 3) for m in each)
            for each in (markets(n, n) for n in (1000, 10_000))
        )
        times = {"n = 1,000": duration(small), "n = 10,000": duration(large)}
        yield {"types": name, **times, "ratio": ratio(large / small)}


def jobs():
    seven = ts.BalancedSegmentedPricing
    for what, work in {
        "Algorithm 7 on the tied market, T = 10⁶": partial(ts.simulate, seven, TIED, 10**6),
        "the same, T = 2¹⁰²⁴": partial(ts.simulate, seven, TIED, 2**1024),
        "your own learner with no sweeps, n = 3, T = 10⁵": partial(
            ts.simulate, Constant, TIED, 10**5
        ),
        "rationed search against the window adversary, n = 12, T = 2¹⁰²⁴": partial(
            ts.simulate, ts.RationedSearch, ts.WindowAdversary(12, 12), 2**1024
        ),
        "worst_case, Algorithm 7, n = 3, T = 10⁶": partial(ts.worst_case, seven, 3, 3, 10**6),
        "exact_worst_case, Algorithm 7, n = 3, T = 8": partial(ts.exact_worst_case, seven, 3, 3, 8),
    }.items():
        yield {"task": what, "time": duration(seconds(work, 2))}


def ratios():
    ours, theirs = (
        seconds(partial(ts.simulate, ts.BalancedSegmentedPricing, TIED, 10**5, skip=skip), 3)
        for skip in (True, False)
    )
    yield versus("Algorithm 7 on the tied market, T = 10⁵", ours, "skip=False", theirs)
