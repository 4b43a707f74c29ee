"""Whether a subclass's run is one that its parent's theorem speaks of.

The parent is put in the subclass's place. If it plays the same game, its bound holds for the run.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..adversaries import Adversary
from ..learners import Learner
from ..markets import Market
from ..mechanisms import Answers, within
from ..sweeps import Sweep
from .play import play
from .runs import FixedRun, Run
from .subclasses import author

GLANCE = 100  # rounds with contexts in which most changed rules part from their parents


def bound(run: Run, parent: Callable[[], Any], market: Any) -> Any:
    """The bound of a fresh `parent()`, if it makes the run's offers on its market."""
    try:
        learner = parent()
    except (TypeError, ValueError):  # it needs other arguments, or another shape of market
        return None
    if learner.bound() is None:
        return None
    settings = run.objective, run.matching
    if isinstance(learner, Learner):
        plain = Market(run.market.costs, run.market.values, run.market.price_range)
        replay = FixedRun(play(learner, plain, run.T, True), learner, plain, run.T, *settings)
        return replay.bound if run._same_offers(replay) else None

    from ..contextual import ContextualMarket, widest_context
    from . import contextual_runs

    # A source of contexts may have a state, so the ones that it chose are used. This one has none,
    # and is asked again, since its look at a set moves that set's samples.
    given, market = market, object.__new__(ContextualMarket)  # none of a subclass's code is run
    vars(market).update(vars(given if given.contexts is widest_context else run.market))
    for rounds in sorted({min(GLANCE, run.T), run.T}):
        again = contextual_runs.run(parent(), market, rounds, *settings, learner.seed, True)
        if not run._same_offers(again):
            return None
    return again.bound


def lower_bound(run: FixedRun, adversary: Adversary) -> Fraction | None:
    """The lower bound of the adversary's parent, if that gives the run's answers and market."""
    parent: Adversary = object.__new__(author(type(adversary), "lower_bound"))
    vars(parent).update(vars(adversary))  # its arguments; the state is set up by `game`
    forced = parent.lower_bound(run.T, run.matching)
    if forced is None or parent.shape != adversary.shape:
        return None
    game = parent.game(run.T)
    same = all(_answers_alike(game, sweep) for sweep in run._transcript)
    return forced if same and game.reveal() == run.market else None


def _answers_alike(game: Adversary, sweep: Sweep) -> bool:
    if not all(within(offer.mechanism, game.mechanism) for offer in sweep.offers):
        return False
    answers = [Answers(*(tuple(map(bool, side)) for side in each)) for each in sweep.answers]
    done = 0
    while done < sweep.repeats:
        offers = sweep.at(done)
        drift = {price + done * step: step for price, step in sweep.drift.items()}
        skipped = game.skip(Sweep(offers, answers, sweep.repeats - done, drift))
        if not skipped and [Answers(*map(tuple, game.answer(o))) for o in offers] != answers:
            return False
        done += skipped or 1
    return True
