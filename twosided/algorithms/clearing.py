"""The book's own rule for gains from trade with contexts, which spends no round on exploring."""

import numpy as np
from numpy.typing import NDArray

from .. import bounds
from ..geometry.vectors import Array
from ..mechanisms import Answers, Offer
from .ellipsoid_search import ROUNDING, Ellipsoids


class ClearingEllipsoidSearch(Ellipsoids):
    """Post the price that clears its guesses, and halve a trader's ellipsoid at a surprise.

    A `ContextualLearner` for gains from trade, with segmented offers, in any market. Its regret is
    of order n d² log T. No round is given up to exploring. It is the first choice for gains from
    trade with contexts. See :doc:`beyond-clearing`.

    Examples:
        >>> market = ts.ContextualMarket([0.1, 0.2], [0.7, 0.6], ts.random_contexts(50, d=2))
        >>> run = ts.simulate(ts.ClearingEllipsoidSearch, market, T=50)
        >>> print(run.regret < run.bound, round(run.bound))
        True 160
    """

    remembered = 1000  # rounds whose answers it reads again

    def start(self) -> None:
        super().start()
        self._selling = np.arange(self.sellers + self.buyers) < self.sellers
        self._notes = Notes(self.remembered, self.sellers + self.buyers, self.d)
        self._moved = np.zeros(0, int)  # those who were cut in the last round

    def bound(self) -> float:
        return self.units.price * bounds.clearing(self.sellers, self.buyers, self.d, self.T)

    def choose(self, x: Array) -> Offer:
        self._wide = wide = self.wide(self.low, self.high)
        guesses, n, all_wide = self._middle, self.buyers, all(wide.tolist())
        if not all_wide:
            guesses = np.where(wide, guesses, np.where(self._selling, self.high, self.low))
        order = guesses.argsort(kind="stable")
        self._price = price = (guesses.item(order[n - 1]) + guesses.item(order[n])) / 2
        self._lowest = order.argsort() < n  # its sellers are listed, and the buyers outside it
        if all_wide:
            return self.post(price)
        prices = [price if asked else None for asked in wide | (self._lowest == self._selling)]
        return Offer(prices[: self.sellers], prices[self.sellers :])

    def learn(self, x: Array, offer: Offer, answers: Answers) -> None:
        below = np.frombuffer(b"".join(answers.packed()), bool) == self._selling
        sides, surprising = np.where(below, 1, -1), self._wide & (below != self._lowest)
        if len(self._moved) or any(surprising.tolist()):
            # For each trader, a direction in which its vector is known to lie behind its centre.
            normals, moved = (sides * surprising)[:, None] * x, self._moved
            if len(moved := moved[~surprising[moved]]):
                normals[moved] = self._notes.against(moved, self._stack.centers(moved))
            least = np.where(surprising, 0, 1 / self.T)  # a surprise is from one known to be wide
            self._moved = self._stack.halve(self.sets, normals, wider_than=least)
        informed = self._wide & (self.low < self._price) & (self._price < self.high)
        self._notes.add(x, self._price, sides * informed)


class Notes:
    """The answers of the last rounds that said something new, in a ring of a fixed size."""

    def __init__(self, size: int, traders: int, d: int) -> None:
        self.size, self.count = size, 0
        self.contexts, self.prices = np.zeros((d, size)), np.zeros(size)
        self.sides = np.zeros((traders, size), np.int8)

    def add(self, x: Array, price: float, sides: NDArray[np.int_]) -> None:
        """A trader's side is 1 if its type was below the price, -1 if above, and 0 for no news."""
        if self.size and any(sides.tolist()):
            k, self.count = self.count % self.size, self.count + 1
            self.contexts[:, k], self.prices[k], self.sides[:, k] = x, price, sides

    def against(self, traders: NDArray[np.int_], centers: Array) -> Array:
        """The signed context of the note that each centre contradicts the most, or else 0."""
        if not self.count:
            return np.zeros_like(centers)
        used = slice(self.count)
        excess = centers @ self.contexts[:, used]
        excess -= self.prices[used]
        excess *= self.sides[traders, used]
        normals = np.zeros(centers.shape)
        for row, (i, k) in enumerate(zip(traders.tolist(), excess.argmax(1).tolist(), strict=True)):
            if excess.item(row, k) > ROUNDING:
                normals[row] = self.sides.item(i, k) * self.contexts[:, k]
        return normals
