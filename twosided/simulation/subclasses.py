"""What the simulator trusts of a subclass.

A bound, or a way to skip rounds, was worked out for one piece of code. A subclass inherits the
method like any other, but may have replaced the code that it speaks for.
"""

from enum import Enum
from typing import cast

from .. import adversaries
from .._support.optional import NUMERIC
from ..algorithms.built_in import FIXED_RULES, contextual_rules, moving_rules
from ..algorithms.search import Search
from ..algorithms.tatonnement import Follower, Tatonnement
from ..learners import BaseLearner, ContextualLearner, Learner
from ..loops import Loop
from ..sweeps import Sweep

# To replace these changes no offer and no answer.
ASIDE = {"sweep", "march", "skip", "quiet_offers", "follow", "needs", "max_d", "max_T"}
# These may change the play, but none is called in a round that is skipped.
SETUP = {"__init__", "start", "resolution", "next_phase", "fits", "objective", "mechanism"}
SETUP |= {"bound", "lower_bound"}


def built_in(cls: type) -> bool:
    if issubclass(cls, Follower):
        return cls is Tatonnement or (NUMERIC and cls in moving_rules().values())
    if issubclass(cls, ContextualLearner):
        return cls in contextual_rules().values()
    return cls in FIXED_RULES.values() or cls in adversaries.BUILT_IN


def author(cls: type, *claims: str) -> type:
    """The nearest class that states one of these methods, or is built in."""
    stating = (each for each in cls.__mro__ if built_in(each) or vars(each).keys() & claims)
    return next(stating, cls)


def replaced(cls: type, *claims: str) -> set[str]:
    """The parts of a built-in rule that a class has replaced since a claim was last stated."""
    rule = next((each for each in cls.__mro__ if built_in(each) or each is Search), None)
    if rule is None or rule is cls or not issubclass(since := author(cls, *claims), rule):
        return set()
    names = {name for each in set(cls.__mro__) - set(since.__mro__) for name in vars(each)}
    parts = {name for name in names if name == "__init__" or not name.startswith(("__", "_abc"))}
    inherited = {name for name in parts - ASIDE if hasattr(rule, name)}
    return {name for name in inherited if getattr(cls, name) is not getattr(since, name)}


def speaks_for(cls: type, method: str, *played: str) -> bool:
    """Whether `method` was stated no earlier than the methods that it would skip over."""
    stating = (vars(each) for each in cls.__mro__ if vars(each).keys() & {method, *played})
    return method in next(stating, ())


def _vouched(cls: type, far: bool, *claims: str) -> bool:
    """Whether a class is listed, or has changed only its set-up since it stated one of these.

    A subclass that states none is trusted only if the horizon is too `far` to play without.
    """
    stated = far or built_in(cls) or not built_in(author(cls, *claims))
    return stated and replaced(cls, *claims) <= SETUP


def may_skip(cls: type, method: str, *played: str, far: bool = True) -> bool:
    """Whether `method` would skip over no code that is newer than itself."""
    return speaks_for(cls, method, *played) and _vouched(cls, far, method)


def line_to_add(cls: type, method: str) -> str:
    """How a subclass vouches for an inherited way to skip rounds."""
    return f"add the line `{method} = {author(cls, method).__name__}.{method}` to {cls.__name__}"


class Sweeps(Enum):
    """Which of a learner's sweeps are used."""

    NONE = "none"
    SETTLED = "only that of the offer which it settles on, when it runs none of its own code"
    ALL = "all"

    @classmethod
    def of(cls, learner: BaseLearner, far: bool = True) -> "Sweeps":
        kind, own = type(learner), vars(learner).keys()
        if kind is Loop:
            return cls.ALL
        unseen = own & {"propose", "observe"} or not speaks_for(kind, "sweep", "propose", "observe")
        if unseen or not announces(kind):
            return cls.NONE
        patched = isinstance(learner, Search) and any(callable(getattr(kind, k, 0)) for k in own)
        return cls.ALL if _vouched(kind, far, "march", "sweep") and not patched else cls.SETTLED

    def next(self, learner: Learner) -> Sweep | None:
        if self is Sweeps.SETTLED:
            return learner.sweep() if cast(Search, learner).settled else None
        return learner.sweep() if self is Sweeps.ALL else None


def announces(cls: type) -> bool:
    """Whether a learner has sweeps at all, its own or inherited."""
    return cls is Loop or getattr(cls, "sweep", Learner.sweep) is not Learner.sweep
