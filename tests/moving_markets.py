"""Made-up markets that move, with prices from 0 to 100: each kind, wide and narrow."""

import numpy as np

import twosided as ts

T = 365
KINDS = ["still", "ties", "ties+noise", "noise 1", "noise 5", "walk 0.1", "walk 1", "walk 10"]
KINDS += ["trend", "jump", "redrawn", "replace 1", "replace 7", "unequal", "misreports", "silence"]
NAMES = [kind + width for kind in KINDS for width in ("", " narrow")]


def market(name, size=20, seed=0):
    """A narrow one has all its types in 4% of the range, somewhere off the middle."""
    rng, (kind, _, amount) = (
        np.random.default_rng(seed),
        name.removesuffix(" narrow").partition(" "),
    )
    m, n = (3, 30) if kind == "unequal" else (size, size)
    types, days = np.tile(rng.random(m + n), (T, 1)), np.arange(T)[:, None]
    selling = np.arange(m + n) < m
    if kind.startswith("ties"):
        keen, tie = round(0.35 * size), rng.uniform(0.5, 0.7)
        types[:] = np.repeat([0, tie, 1, tie], [keen, size - keen, size - keen, keen])
    if kind in ("noise", "ties+noise", "unequal"):
        types += rng.normal(size=types.shape) * float(amount or 1) / 100
    elif kind == "walk":  # reflected at both ends
        path = types + rng.uniform(-1, 1, types.shape).cumsum(axis=0) * float(amount) / 100
        types = 1 - abs(1 - path % 2)
    elif kind in ("trend", "jump"):
        types = (types + (days / T if kind == "trend" else days > T // 2)) / 2
    elif kind == "redrawn":
        types = rng.random(types.shape)
    types = types.clip(0, 1)
    if kind == "replace":  # every so many days, a newcomer takes somebody's place
        arrivals, columns = range(int(amount), T, int(amount)), list(range(m + n))
        types = np.hstack([types, np.where(days >= arrivals, rng.random(len(arrivals)), np.nan)])
        for day, place in zip(arrivals, rng.integers(m + n, size=len(arrivals))):
            types[day:, columns[place]], columns[place] = np.nan, len(selling)
            selling = np.append(selling, place < m)
    corner = 48 + rng.choice([-1, 1]) * rng.uniform(10, 45)
    types = (corner + 4 * types if name.endswith("narrow") else 100 * types).round(4)
    return ts.ChangingMarket(types[:, selling], types[:, ~selling], (0, 100))


def as_heard(rule, name, seed):
    """The rule, with 2% of its answers wrong or 20% missing, if that is the kind of market."""
    rng = np.random.default_rng([seed, 1])

    class Hearing(rule):
        def observe(self, sellers, buyers):
            draws = zip(sellers + buyers, rng.random(self.sellers + self.buyers).tolist())
            if name.startswith("silence"):
                heard = [None if draw < 0.2 else yes for yes, draw in draws]
            else:
                heard = [yes != (draw < 0.02) for yes, draw in draws]
            super().observe(heard[: self.sellers], heard[self.sellers :])

    return Hearing if name.startswith(("silence", "misreports")) else rule


def per_cent_lost(rule, name, seeds, size=20):
    runs = [ts.simulate(as_heard(rule, name, k), market(name, size, k), T) for k in seeds]
    return 100 * sum(run.regret for run in runs) / sum(T * run.optimum for run in runs)
