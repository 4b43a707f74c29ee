"""Where contexts come from: an array made in advance, or a function that watches the play."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from ..geometry.vectors import Array, aligned, finite, named, on_sphere, with_names
from ..mechanisms import Answers, Offer

MAX_CONTEXTS = 10**7  # in one run, which keeps seven more numbers for each
MAX_NUMBERS = 10**9  # in the contexts of one run, which is 8 GB


@dataclass(frozen=True)
class Play:
    """What an adaptive source of contexts sees: the coming round, and the last one's outcome."""

    round: int
    learner: Any
    rng: np.random.Generator
    offer: Offer | None
    answers: Answers | None


def checked_size(T: object, d: object) -> tuple[int, int]:
    T, d = checks.whole(T, "T", 1, MAX_CONTEXTS), checks.whole(d, "d", 1, MAX_NUMBERS)
    if T * d > MAX_NUMBERS:
        raise ValueError(f"T × d is {T * d:,}, above the limit of {MAX_NUMBERS:,}; lower T or d")
    return T, d


def random_contexts(T: int, d: int, seed: int = 0) -> Array:
    """Independent contexts of length 1, in uniformly random directions.

    Parameters:
        T (int): The number of rounds, up to ``10**7``.
        d (int): The number of features.
        seed (int): A whole number that fixes them.

    Returns:
        An array with T rows and d columns.

    Examples:
        >>> ts.random_contexts(1000, d=3).shape
        (1000, 3)
    """
    T, d = checked_size(T, checks.whole(d, "d", 1, 1000))
    return on_sphere(T, d, np.random.default_rng([checks.seed(seed), 1]))


def repeated_contexts(T: int, contexts: ArrayLike) -> Array:
    """One context over and over, or a few in turn.

    Parameters:
        T (int): The number of rounds, up to ``10**7``.
        contexts (array): One context, or a few as rows.

    Returns:
        An array with T rows. If the features have names, it and any slice of its rows keep them.

    Examples:
        >>> ts.repeated_contexts(3, [[1, 0], [0, 1]]).tolist()
        [[1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]
    """
    rows = finite(np.atleast_2d(aligned(contexts, "contexts", None)), "contexts", (2,))
    repeated = rows[np.arange(checked_size(T, rows.shape[1])[0]) % len(rows)]
    return with_names(repeated, named(contexts))


def widest_context(play: Play) -> Array:
    """A source of contexts: the direction in which the learner knows least about some trader.

    The learner must keep `ContextualLearner.sets`.

    Parameters:
        play (object): The state of the game. The simulator passes it.

    Returns:
        The next context.

    Examples:
        >>> market = ts.ContextualMarket([[0.1, 0.2]], [[0.7, 0.6]], contexts=ts.widest_context)
        >>> ts.simulate(ts.EllipsoidSearch, market, T=100).market.contexts.shape
        (100, 2)
    """
    if not hasattr(play.learner, "sets"):
        raise TypeError(
            f"widest_context reads the learner's knowledge sets, but {type(play.learner).__name__} "
            "has no `sets`; give it a list of CutBall or Ellipsoid objects under that name"
        )
    widths = [(body, body.widest()) for body in play.learner.sets]
    direction: Array = max(widths, key=lambda pair: np.ptp(pair[0].support(pair[1])))[1]
    return direction * play.learner.units.features if hasattr(play.learner, "units") else direction
