"""Contextual markets for Section 5's chapters, and a way to watch a learner play one."""

from typing import NamedTuple

import numpy as np

import twosided as ts
from twosided.geometry.vectors import in_unit_ball


def random_market(n, d, T, seed=0, contexts=None):
    """n traders a side, uniform in the unit ball. Contexts are uniform unit vectors by default."""
    vectors = in_unit_ball(2 * n, d, np.random.default_rng([seed, n, d]))
    contexts = ts.random_contexts(T, d, seed) if contexts is None else contexts
    return ts.ContextualMarket(vectors[:n], vectors[n:], contexts)


class Round(NamedTuple):
    x: np.ndarray
    offer: ts.Offer
    regret: float
    before: list  # the learner's sets
    after: list


def watch(learner, market):
    """Drive a learner through the market's contexts, and yield each round once it is over."""
    vectors = [*market.sellers, *market.buyers]
    for x in market.contexts:
        before, offer = list(learner.sets), learner.propose(x)
        learner.observe(*market.answer(offer, x))
        for i, theta in enumerate(vectors):
            assert learner.sets[i % len(before)].contains(theta), (
                "a vector has left its set"
            )
        today = ts.Market(*market.types(x), price_range=(-2, 2))
        best = today.optimal_gft if learner.objective == "gft" else today.optimal_profit
        regret = float(best - today.gain(offer, learner.objective))
        yield Round(x, offer, regret, before, list(learner.sets))
