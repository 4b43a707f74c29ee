"""Nudged clearing, with and without contexts, for markets that move. Not in the paper."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import bounds
from .._support.checks import Number
from ..geometry.vectors import Array
from ..learners import ContextualLearner
from ..mechanisms import Offer
from .tatonnement import FINEST, Follower, Level, amount


def flags(truths: Any) -> NDArray[np.bool_]:
    return np.frombuffer(bytes(truths), bool)


class Nudging(Follower):
    """The steps that the two rules share. An array has an entry for each trader, sellers first."""

    mechanism = "segmented"
    margin: float  # δ
    level: float  # the last price

    def __init__(
        self, *usual: Any, margin: Number | None = None, step: Number | None = None, **named: Any
    ) -> None:
        self.margin = amount(margin, "margin") or 0
        self.step = amount(step, "step") or self.margin  # η, or 0 if the rule tunes itself
        if self.step > self.margin:
            raise ValueError(f"step={step} needs a margin that is at least as large, got {margin}")
        super().__init__(*usual, **named)
        self.selling = np.arange(self.sellers + self.buyers) < self.sellers
        self.signs = np.where(self.selling, 1.0, -1.0)

    def newcomers(self) -> NDArray[np.bool_]:
        return flags(self.present.new_sellers + self.present.new_buyers)

    def clear(self, guesses: Array) -> Offer:
        """Steps 1 to 3: quote, clear and offer."""
        here = flags(self.present.sellers + self.present.buyers)
        quotes = np.where(here, guesses + self.signs * self.margin, np.inf)

        order, n = quotes.argsort(kind="stable"), np.count_nonzero(here[self.sellers :])
        if 0 < n < np.count_nonzero(here):
            self.level = min(max(self.level, quotes.item(order[n - 1])), quotes.item(order[n]))
        self.listed = ~self.selling & here  # the buyers, but for those among the lowest n quotes
        self.listed[order[:n]] ^= True

        price, listed, m = self.level, self.listed.tobytes(), self.sellers
        sellers = price - 2 * self.margin, price, listed[:m]
        self._pending = Offer._segmented(sellers, (price + 2 * self.margin, price, listed[m:]))
        return self._pending

    def surprises(self, accepted: bytes, heard: bytes) -> Array:
        """1 for a trader whose answer puts its type above its guess, -1 for below, and else 0."""
        surprised = (self.listed != flags(accepted)) & flags(heard)
        return np.where(surprised, np.where(self.listed, self.signs, -self.signs), 0)


class NudgedClearing(Nudging, Level):
    """Clear the guesses with a margin, and nudge the guess of each trader who surprises.

    A `Learner` for gains from trade, with segmented offers, in any market. It copes with noise,
    drift, turnover and ties, and is the first choice if traders move. An answer may be None. Only
    with a ``margin`` does it have a bound, which a run on a fixed market reports. See
    :doc:`moving`.

    Parameters:
        margin (number): δ, in price units: the noise that it allows for, plus the step. By default
            the rule tunes it, and shifts all its guesses as `Tatonnement` does its price.
        step (number): η, the size of a nudge. At most the margin, and by default equal to it.
        start_price (number): The opening price. By default the middle of the range.

    Examples:
        >>> from functools import partial
        >>> tied = ts.Market([0, 0.6, 0.6], [1, 1, 0.6])
        >>> run = ts.simulate(partial(ts.NudgedClearing, margin=0.02), tied, T=1000)
        >>> print(run.regret < run.bound, run.bound)
        True 540.0
    """

    kept = *Level.kept, "margin"

    def start(self) -> None:
        super().start()
        self.guesses = np.full(self.sellers + self.buyers, self.level)
        self.margin = self.margin if self.step else 0.03 * self.span

    def bound(self) -> float | None:
        if not self.step:
            return None
        shares = self.margin / self.span, self.step / self.span
        return self.span * bounds.nudged(self.sellers, self.buyers, self.T, *shares)

    def propose(self) -> Offer:
        if self._pending is None:
            self.guesses = np.where(self.newcomers(), self.level, self.guesses)
        return self._pending or self.clear(self.guesses)

    def learn(self, accepted: bytes, heard: bytes) -> None:
        surprises = self.surprises(accepted, heard)
        self.nudge((self.step or self.margin) * surprises)
        if not self.step and self.smaller:
            self.tune(surprises, min(self.counts(accepted)), min(self.counts(heard)))

    def nudge(self, by: Array | float) -> None:
        self.guesses = np.minimum(np.maximum(self.guesses + by, self.low), self.high)

    def tune(self, surprises: Array, trades: int, heard: int) -> None:
        """Steps 5 and 6: shift the level and every guess, and then retune the margin."""
        up, down = np.count_nonzero(surprises > 0), np.count_nonzero(surprises < 0)
        excess = self.excess(int(up - down))
        flipped = excess * self.heading < 0
        self.move(shift := self.shift(excess, least=self.margin))
        self.nudge(shift)

        for holds, factor in [
            (flipped, 1.05),  # a tie, perhaps, which only a margin can ration
            (up and down, 0.9),  # the nudges are shaking the guesses
            (heard and trades <= heard / 8, 0.5),  # the margin is keeping traders out
            (not self.listed.any(), 0.95),  # or is wider than the guesses are apart
            (not (up or down), 0.995),  # all is calm, so a smaller one may do
        ]:
            self.margin *= factor if holds else 1
        self.margin = min(max(self.margin, FINEST * self.span), self.span / 8)


class NudgedContextualClearing(Nudging, ContextualLearner):
    """Nudged clearing with contexts: a surprise nudges the trader's vector along the context.

    A `ContextualLearner` for gains from trade, with segmented offers, in any market. It is for
    traders who are noisy or drift, and needs a ``margin``. An answer may be None. See
    :doc:`surviving`.

    Parameters:
        margin (number): δ, in price units: the noise that it allows for, plus the step.
        step (number): η, the size of a nudge. At most the margin, and by default equal to it.

    Examples:
        >>> from functools import partial
        >>> market = ts.ContextualMarket([0.1, 0.2], [0.7, 0.6], ts.random_contexts(50, d=2))
        >>> run = ts.simulate(partial(ts.NudgedContextualClearing, margin=0.1), market, T=50)
        >>> print(run.regret < run.bound, round(run.bound))
        True 420
    """

    def start(self) -> None:
        if not self.margin:
            raise ValueError(
                f"{type(self).__name__} cannot tune itself, so it needs a margin in price units: "
                "pass functools.partial of it, with a margin= such as a twentieth of the prices"
            )
        self.vectors, self.level = np.zeros((self.sellers + self.buyers, self.d)), 0.0

    def bound(self) -> float:
        shares = self.margin / self.units.price, self.step / self.units.price
        return self.units.price * bounds.nudged_contexts(self.sellers, self.buyers, self.T, *shares)

    def propose(self, context: ArrayLike) -> Offer:
        self.x = self.units.contexts(context, "context", 1) / self.units.features
        self.vectors[self.newcomers()] = 0
        return self.clear(self.units.price * self.vectors @ self.x)

    def learn(self, accepted: bytes, heard: bytes) -> None:
        nudges = self.step / self.units.price * self.surprises(accepted, heard)
        self.vectors += np.outer(nudges, self.x)
        self.vectors /= np.maximum(np.linalg.norm(self.vectors, axis=1, keepdims=True), 1)
