"""Playing a changing market round by round, and scoring it a batch of rounds at a time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._support import progress
from .._support.checks import brief
from ..changing import ChangingMarket
from ..learners import ContextualLearner, Contradiction, Present
from ..loops import Loop
from ..mechanisms import Answers, Offer
from .contextual_runs import BATCH, ContextualRun, score
from .referee import Referee
from .runs import FIELDS


def check(learner: Any, market: ChangingMarket, T: int) -> Any:
    """The contexts that the learner will see, if any. It refuses a run that cannot be played."""
    if len(market.periods) < T:
        raise ValueError(f"T is {brief(T)}, but the market has only {len(market.periods):,} rounds")
    if market.contexts is not None and isinstance(learner, ContextualLearner):
        return learner.units.contexts(market.contexts[:T], "contexts", 2)
    return None


class Replay:
    """The rounds so far. Their prices are kept only until a batch of them has been scored."""

    def __init__(self, market: ChangingMarket, T: int, objective: str, matching: str) -> None:
        self.types, self.T, self.scoring = (market.costs, market.values), T, (objective, matching)
        self.size = min(T, max(1, BATCH // sum(market.shape)))
        self.prices = [np.empty((self.size, seats)) for seats in market.shape]
        self.facts = np.empty((T, len(FIELDS) + 1))
        self.t, self.optimum = 0, 0.0

    def answer(self, offer: Offer) -> Answers:
        row = self.t % self.size
        for side, (prices, labels) in zip(self.prices, offer.menus, strict=True):
            side[row] = np.array(prices, float).take(np.frombuffer(labels, np.uint8))
        (paid, asked), (costs, values) = self.prices, self.types
        selling, buying = costs[self.t] <= paid[row], values[self.t] >= asked[row]
        self.t += 1
        if row == self.size - 1 or self.t == self.T:
            rounds = slice(self.t - row - 1, self.t)
            types, prices = (costs[rounds], values[rounds]), (paid[: row + 1], asked[: row + 1])
            accepted = types[0] <= prices[0], types[1] >= prices[1]
            self.facts[rounds], best = score(types, prices, accepted, *self.scoring)
            self.optimum += best
        return Answers(tuple(selling.tolist()), tuple(buying.tolist()))


def run(
    learner: Any, afresh: Callable[[], Any], market: Any, T: int, *scoring: str
) -> ContextualRun:
    referee, contexts = Referee(learner, market), check(learner, market, T)
    replay, restarts = Replay(market, T, *scoring), 0
    turnover = any(np.isnan(side).any() for side in replay.types) or any(map(np.any, market._new))

    def turn(offer: Offer, keep: bool, why: str) -> Answers:
        referee.offer(replay.t + 1, offer.exact)
        for _ in range(T - replay.t if keep else 1):
            answers = replay.answer(offer)
            bar.update()
        return answers

    with progress.bar(T, referee.name, "rounds") as bar:
        if isinstance(learner, Loop):
            learner.drive(T, turn)
        for t in range(replay.t, T):
            if turnover:
                here = (~np.isnan(side[t]) for side in replay.types)
                sides = *here, *(side[t] for side in market._new)
                learner.present = Present(*(tuple(side.tolist()) for side in sides))
            context = () if contexts is None else (contexts[t].copy(),)
            answers = replay.answer(referee.offer(t + 1, learner.propose, *context))
            try:
                learner.observe(*answers)
            except Contradiction:
                learner, restarts = afresh(), restarts + 1
            bar.update()
    done = ContextualRun(replay.facts, replay.optimum / T, learner, market, T, *scoring)
    done.restarts, done._modelled = restarts, False
    return done
