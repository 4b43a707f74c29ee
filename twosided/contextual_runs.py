"""Playing and scoring a contextual market, a batch of rounds at a time."""

import math
from typing import Any

import numpy as np

from . import checks, contextual, progress, surplus
from .contextual import ContextualMarket, Play
from .geometry.vectors import Array, in_ball
from .play import MAX_ROUNDS, Referee, shortcut, too_long
from .runs import FIELDS, Run

BATCH = 2**16  # numbers in one working array


class ContextualRun(Run):
    """Keeps a few numbers for each round, however many traders there are."""

    def __init__(self, facts: Array, *settings: Any) -> None:
        super().__init__(*settings)
        self._facts = facts
        self._totals = np.cumsum(facts[:, -1])

    def _total(self, t: int) -> float:
        return float(self._totals[t - 1]) if t else 0.0

    def _round(self, t: int) -> tuple[Any, ...]:
        *prices, sellers, buyers, regret = self._facts[t - 1].tolist()
        return *(None if math.isnan(p) else p for p in prices), int(sellers), int(buyers), regret


def run(
    learner: Any,
    market: ContextualMarket,
    T: int,
    objective: str,
    matching: str,
    seed: int,
    batches: bool,
) -> ContextualRun:
    referee, source = Referee(learner, market), market.contexts
    checks.whole(T, "T for a simulation with contexts", 1, contextual.MAX_ROUNDS)
    batches = batches and not callable(source) and shortcut(learner, "quiet_offers")
    if not batches and T > MAX_ROUNDS:
        raise too_long(referee.name, T)
    contexts = np.empty((T, market.d)) if callable(source) else source[:T]
    if len(contexts) < T:
        raise ValueError(f"T is {T:,}, but contexts has only {len(contexts):,} rows")

    m, size = market.shape[0], max(1, BATCH // max(sum(market.shape), market.d))
    facts, rng = np.empty((T, len(FIELDS) + 1)), np.random.default_rng([seed, 2])
    offer = answers = None
    ahead = 1  # how far to look for quiet rounds: further after each success
    with progress.bar(T, referee.name, "rounds") as bar:
        for start in range(0, T, size):
            t, stop = start, min(start + size, T)
            prices = np.empty((stop - start, sum(market.shape)))
            while t < stop:
                if batches:
                    quiet = learner.quiet_offers(contexts[t : min(t + ahead, stop)])
                    # A round that breaks budget balance is left for the referee to refuse.
                    broken = np.fmax.reduce(quiet[:, :m], 1) > np.fmin.reduce(quiet[:, m:], 1)
                    quiet = quiet[: np.append(broken, True).argmax()]
                    prices[t - start : t - start + len(quiet)] = quiet
                    t, ahead = t + len(quiet), min(size, 1 + 4 * len(quiet))
                    bar.update(len(quiet))
                    if len(quiet):
                        continue
                if callable(source):
                    chosen = source(Play(t + 1, learner, rng, offer, answers))
                    contexts[t] = in_ball(chosen, f"the context of round {t + 1}", 1, market.d)
                offer = referee.offer(t + 1, learner.propose, contexts[t].copy())
                answers = market.answer(offer, contexts[t])
                learner.observe(*answers)
                prices[t - start] = np.array(offer.seller_prices + offer.buyer_prices, float)
                t += 1
                bar.update()
            types = market.types(contexts[start:stop])
            facts[start:stop] = _score(*types, prices[:, :m], prices[:, m:], objective, matching)
    if callable(source):
        market = ContextualMarket(market.sellers, market.buyers, contexts)
    return ContextualRun(facts, learner, market, T, objective, matching)


def _score(
    costs: Array, values: Array, paid: Array, asked: Array, objective: str, matching: str
) -> Array:
    """The FIELDS and the regret of each round. A price of NaN is no offer."""
    selling, buying = costs <= paid, values >= asked
    sellers, buyers = (costs, values) if objective == "gft" else (paid, asked)
    gain = surplus.matched_total(
        np.where(selling, sellers, np.nan), np.where(buying, -buyers, np.nan), matching
    )
    best = np.fmax.reduce(paid, axis=1), np.fmin.reduce(asked, axis=1)
    other = np.fmin.reduce(paid, axis=1), np.fmax.reduce(asked, axis=1)
    seconds = [
        np.where(first == second, np.nan, second) for first, second in zip(best, other, strict=True)
    ]
    regret = surplus.optimum(costs, values, objective) - gain
    return np.column_stack([*best, *seconds, selling.sum(axis=1), buying.sum(axis=1), regret])
