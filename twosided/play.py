"""Playing a fixed market or an adversary, into a transcript."""

from collections.abc import Callable
from typing import Any

from . import progress
from .adversaries import Adversary
from .checks import brief
from .learners import BaseLearner, Learner
from .markets import Market
from .mechanisms import MECHANISMS, Offer, OfferError, within
from .sweeps import Sweep

MAX_ROUNDS = 2_000_000  # played one by one, in one run


def too_long(name: str, T: int) -> ValueError:
    return ValueError(
        f"{name} would play more than {MAX_ROUNDS:,} rounds one by one, which is the limit "
        f"(T = {brief(T)}); lower T, or use a learner that skips rounds"
    )


def shortcut(learner: BaseLearner, method: str) -> bool:
    """Whether the learner's `method` speaks for its `propose` and `observe`.

    It does not if a subclass has replaced either since: skipping would bypass that code.
    """
    for cls in type(learner).__mro__:
        if method in vars(cls):
            return cls is not Learner
        if "propose" in vars(cls) or "observe" in vars(cls):
            break
    return False


class Referee:
    """Holds a learner's offers to the market's shape and to the narrowest class in force."""

    def __init__(self, learner: BaseLearner, market: Any) -> None:
        self.name, self.shape = type(learner).__name__, market.shape
        self.mechanism = learner.mechanism or MECHANISMS[-1]
        self.why = f"{self.name} declares mechanism = {self.mechanism!r}"
        if isinstance(market, Adversary) and not within(self.mechanism, market.mechanism):
            why = (
                f"{type(market).__name__} plays only {market.mechanism!r} offers: "
                "its theorem says nothing of richer ones"
            )
            if learner.mechanism:
                raise ValueError(f"{self.why}, but {why}")
            self.mechanism, self.why = market.mechanism, why

    def offer(self, t: int, propose: Callable[..., Offer], *context: Any) -> Offer:
        """The offer for round t, checked."""
        try:
            offer = propose(*context)
            if not isinstance(offer, Offer):
                raise TypeError(
                    f"round {t}: {self.name}.propose must return an Offer, such as "
                    f"self.post(price), got {brief(offer)}"
                )
            offer.check(self.shape, self.mechanism, self.why)
        except OfferError as error:
            raise ValueError(f"round {t}: {error}") from error
        return offer


def play(learner: Learner, game: Market | Adversary, T: int, sweeps: bool) -> list[Sweep]:
    """The transcript of T rounds: a list of sweeps, most of them a single round long."""
    referee = Referee(learner, game)
    sweeps = sweeps and shortcut(learner, "sweep")
    if not sweeps and T > MAX_ROUNDS:
        raise too_long(referee.name, T)
    transcript: list[Sweep] = []
    t = played = 0
    with progress.bar(None if sweeps else T, referee.name, "rounds") as bar:
        while t < T:
            if played == MAX_ROUNDS:
                raise too_long(referee.name, T)
            t, played = t + 1, played + 1
            offer = referee.offer(t, learner.propose).exact()
            answers = game.answer(offer)
            learner.observe(*answers)
            _append(transcript, Sweep([offer], [answers], 1))
            bar.update()
            if sweeps and (sweep := learner.sweep()):
                sweep = sweep.checked()
                sweep = sweep.limited((T - t) // len(sweep.offers))
                for ahead, planned in enumerate(sweep.offers, t + 1):
                    referee.offer(ahead, planned.exact)
                if sweep.repeats and (repeats := game.skip(sweep)):
                    sweep = sweep.limited(repeats)
                    learner.skip(sweep)
                    _append(transcript, sweep)
                    t += repeats * len(sweep.offers)
    return transcript


def _append(transcript: list[Sweep], new: Sweep) -> None:
    """Add rounds, merging a standing offer into the entry before it."""
    answers, repeats = [each.packed() for each in new.answers], new.repeats
    if transcript and not new.drift:
        last = transcript[-1]
        if not last.drift and (last.offers, last.answers) == (new.offers, answers):
            repeats += transcript.pop().repeats
    transcript.append(Sweep(new.offers, answers, repeats, new.drift))
