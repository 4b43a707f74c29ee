"""What an adversary is: it answers offers, and in the end reveals a market."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Self

from .._support import copies
from ..markets import Market
from ..mechanisms import Answers, Offer
from ..sweeps import Sweep


class Adversary(ABC):
    """Answers offers, and in the end reveals a market that would have answered the same.

    A subclass sets `shape`, and writes `answer` and `reveal`. Pass an instance to `simulate` in
    place of a market. Each run plays a copy, round by round, for at most 2,000,000 rounds. For
    more, give it a method ``follow(sweep)``: an offer that stands is then answered only once. If
    prices drift, it is called after the first repeat of the `Sweep`. It plays on for as long as its
    answers stay the same, and returns the number of repeats played.

    Attributes:
        shape: The numbers of sellers and of buyers.
        mechanism: The richest offers that it plays. By default ``"segmented"``.
        price_range: The pair (low, high) that holds its types. By default (0, 1).

    Examples:
        >>> class Stingy(ts.Adversary):
        ...     shape = 1, 1
        ...
        ...     def start(self, T):
        ...         self.lowest = 1
        ...
        ...     def answer(self, offer):  # the buyer refuses any price above 0
        ...         (paid,), (asked,) = offer.seller_prices, offer.buyer_prices
        ...         self.lowest = min(self.lowest, asked or 1)
        ...         return [paid is not None], [asked == 0]
        ...
        ...     def reveal(self):
        ...         return ts.Market([0], [self.lowest / 2])
        >>> ts.simulate(ts.Bisection, Stingy(), T=2).market, Stingy().lower_bound(2, "worst")
        (Market(costs=[0], values=[0.125]), None)
    """

    mechanism: str = "segmented"  # the richest offers that it plays
    shape: tuple[int, int]
    price_range = (Fraction(0), Fraction(1))
    follow: Callable[..., int]

    def game(self, T: int) -> Self:
        """A fresh copy to play T rounds, so that one adversary serves any number of runs."""
        game: Self = copies.twin(self)
        game.start(T)
        return game

    def start(self, T: int) -> None:  # noqa: B027
        """Set up all the state that a game will change.

        Parameters:
            T (int): The number of rounds.
        """

    @abstractmethod
    def answer(self, offer: Offer) -> Answers:
        """Say who accepts.

        Parameters:
            offer (Offer): This round's `Offer`.

        Returns:
            A pair (sellers, buyers), with a truth value for each trader. No offer means False.
        """

    @abstractmethod
    def reveal(self) -> Market:
        """Fix the types, after the last round.

        Returns:
            A `Market` that gives all the same answers. The run is scored on it, and checks that.
        """

    def skip(self, sweep: Sweep) -> int:
        """Play those of the sweep's repeats that get the answers it expects, and count them."""
        if len(sweep.offers) > 1 or copies.twin(self).answer(sweep.offers[0]) != sweep.answers[0]:
            return 0
        self.answer(sweep.offers[0])
        return self.follow(sweep) if sweep.drift else sweep.repeats

    def lower_bound(self, T: int, matching: str) -> Fraction | None:
        """The least regret in gains from trade that it forces.

        A subclass inherits it on the terms of `Learner.bound`.

        Parameters:
            T (int): The number of rounds.
            matching (str): ``"worst"`` or ``"uniform"``.

        Returns:
            A fraction, or None if no bound is known.
        """
        return None

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"
