"""The tree of a learner's answers. A trader branches when its price falls inside its interval."""

import copy
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product
from typing import Any

from .._support import progress
from ..algorithms.built_in import FIXED_RULES
from ..algorithms.intervals import Belief
from ..loops import Loop
from ..mechanisms import BUYERS, SELLERS, Answers, Menu, Offer
from ..simulation.referee import Referee, check_start
from ..simulation.subclasses import Sweeps
from .boxes import Box, Judge, Past, profit

ROUNDS_A_BOX = 100  # on average; a learner that announces no sweeps plays every round of each


@lru_cache(maxsize=2**16)
def split(
    beliefs: tuple[Belief, ...], menu: Menu, anonymous: bool
) -> list[tuple[tuple[bool, ...], tuple[Belief, ...], list[float]]]:
    """Each way for one side to answer: the answers, the beliefs then, and the prices as floats.

    To an `anonymous` learner, it matters only how many of the traders with one belief accept.
    """
    prices, ways = menu.spread(), []
    options = [
        [(False, belief)]
        if price is None
        else [(yes, after) for yes in (True, False) if (after := belief.after(price, yes))]
        for belief, price in zip(beliefs, prices, strict=True)
    ]
    for way in product(*options):
        answers, narrowed = zip(*way, strict=True)
        twins = (i for i in range(1, len(beliefs)) if beliefs[i] is beliefs[i - 1])
        if not (anonymous and any(answers[i] > answers[i - 1] for i in twins)):
            ways.append((answers, narrowed, [float(price or 0) for price in prices]))
    return ways


def _answered(live: Any, offer: Offer, answers: Answers, box: Box, left: int) -> tuple[Any, int]:
    """A copy of a built-in learner that has had these answers."""
    twin = live._copy()
    twin.beliefs = box  # the walk has checked the answers, and drawn these conclusions already
    twin._take(offer, answers)
    return twin, 0


def _observed(
    sweeps: Sweeps, live: Any, offer: Offer, answers: Answers, box: Box, left: int
) -> tuple[Any, int]:
    """A copy of any learner that has had these answers, and the rounds that it then repeats."""
    try:
        twin = copy.copy(live) if isinstance(live, Loop) else copy.deepcopy(live)
    except TypeError as error:
        raise TypeError(
            f"exact_worst_case copies {type(live).__name__} at each branch, and cannot: {error}"
        ) from error
    twin.observe(*answers)
    if "rng" in vars(twin):
        raise ValueError(
            f"{type(live).__name__} is not deterministic: it draws from its rng. "
            "exact_worst_case needs offers that depend on the answers alone"
        )
    if sweep := sweeps.next(twin):
        sweep = sweep.checked().limited(left)
        standing = not sweep.drift and (sweep.offers, sweep.answers) == ([offer], [answers])
        if standing and sweep.repeats:
            check_start(twin, sweep, "exact_worst_case")
            twin.skip(sweep)
            return twin, sweep.repeats
    return twin, 0


def walk(live: Any, referee: Referee, judge: Judge, limit: int) -> int:
    """Bring the judge every box that might hold the worst market, and count the boxes met."""
    built_in = type(live) in FIXED_RULES.values() and live.price_range == (0, 1)
    replayed = isinstance(live, Loop)
    anonymous = built_in and live.mechanism != "segmented"
    follow: Any = _answered if built_in else partial(_observed, Sweeps.of(live))
    if built_in:  # these depend on the interval alone, and the branches share their intervals
        live.probe, live.narrow = (lru_cache(2**16)(each) for each in (live.probe, live.narrow))
    zero, one, T = Fraction(0), Fraction(1), judge.T
    box = (Belief(one, zero, SELLERS),) * live.sellers, (Belief(zero, one, BUYERS),) * live.buyers
    stack: list[tuple[Any, Box, int, Past | None]] = [(live, box, 0, None)]
    boxes, rounds = 1, 0
    with progress.bar(None, f"exact worst case of {referee.name}", "boxes") as bar:
        while stack:
            live, box, t, past = stack.pop()
            offer = live.propose() if built_in else referee.offer(t + 1, live.propose).exact()
            repeats = T - t if (built_in or replayed) and live.settled else 1
            sellers = split(box[SELLERS], offer.menus[SELLERS], anonymous)
            buyers = split(box[BUYERS], offer.menus[BUYERS], anonymous)
            boxes, rounds = boxes + len(sellers) * len(buyers) - 1, rounds + 1 + t * replayed
            if boxes > limit or rounds > ROUNDS_A_BOX * limit:
                raise ValueError(
                    f"{referee.name} needs more than {limit:,} boxes, or {ROUNDS_A_BOX} rounds for "
                    "each of so many, which is the limit; lower T or the number of traders, raise "
                    "max_boxes, or search with worst_case"
                )
            if boxes >= bar.n + 100 or rounds % 1000 == 0:
                bar.update(boxes - bar.n)
            for (selling, costs, paid), (buying, values, asked) in product(sellers, buyers):
                answers, box = Answers(selling, buying), (costs, values)
                made = 0.0
                if judge.objective == "profit":
                    made = profit((paid, asked), answers, judge.matching)
                before = past.profit if past else 0
                now = Past(offer, answers, repeats, past, before + repeats * made)
                if judge.hopeless(box, now):
                    continue
                if t + repeats == T:
                    judge.score(box, now)
                    continue
                twin, more = follow(live, offer, answers, box, T - t - 2)
                if more:
                    now = Past(offer, answers, 1 + more, past, before + (1 + more) * made)
                stack.append((twin, box, t + 1 + more, now))
    return boxes
