"""The book's own adversary, which hides a window [x, y] of types."""

import copy
from fractions import Fraction
from itertools import pairwise

from .. import bounds
from .._support import checks
from ..markets import Market
from ..mechanisms import Answers, Offer, Price
from ..sweeps import Sweep, lasts
from .base import Adversary

BELOW, ABOVE = Fraction(-1), Fraction(2)  # no offer to a seller, and none to a buyer
FINEST = Fraction(1, checks.MAX_T**2)  # Python would refuse to print a much longer fraction
Cell = tuple[Fraction, Fraction]


class WindowAdversary(Adversary):
    """Forces a regret of order log log T for each trader on the smaller side.

    It hides the types in a narrow window, and answers so that as many rounds as possible have a
    mismatch. It plays one seller and two buyers against single prices, and any shape with two or
    more a side against segmented ones. See :doc:`beyond-lower`.

    Parameters:
        sellers (int): The number of sellers.
        buyers (int): The number of buyers.

    Examples:
        >>> run = ts.simulate(ts.RationedSearch, ts.WindowAdversary(12, 12), T=2**256)
        >>> print(run.lower_bound, run.regret >= run.lower_bound)
        8 True
    """

    def __init__(self, sellers: int, buyers: int) -> None:
        m = checks.whole(sellers, "sellers", 1, checks.MAX_TRADERS)
        n = checks.whole(buyers, "buyers", 1, checks.MAX_TRADERS)
        if min(m, n) < 2 and (m, n) != (1, 2):
            raise ValueError(
                "WindowAdversary plays one seller against two buyers, or two or more traders on "
                f"each side, got sellers={m}, buyers={n}"
            )
        self.shape, self.mechanism = (m, n), "single" if m == 1 else "segmented"
        # Below six a side, two pairs force as much as three would, and do so sooner.
        self.copies = min(m, n) // 3 if min(m, n) >= 6 else 0
        self.marks = 1 if m == 1 else 4 if self.copies else 2

    def market(self, x: Fraction, y: Fraction) -> Market:
        """The market with this window. Traders beyond those of the family have nothing to gain."""
        (m, n), k = self.shape, self.copies
        if m == 1:
            return Market([0], [x, y])
        costs: list[Price] = [0] * k + [x] * 2 * k if k else [0, x]
        values: list[Price] = [1] * 2 * k + [y] * k if k else [1, y]
        return Market(costs + [1] * (m - len(costs)), values + [0] * (n - len(values)))

    def cells(self, offer: Offer) -> tuple[Cell, list[Cell]]:
        """The cheap cell, and the dear ones. Within a cell, every window gets the same answers."""
        paid, asked = (
            [none if price is None else price for price in prices]
            for none, prices in ((BELOW, offer.seller_prices), (ABOVE, offer.buyer_prices))
        )
        if self.marks == 1:
            return (asked[0], ABOVE), [(BELOW, asked[0])]
        marks = [min(paid), max(paid), min(asked), max(asked)]
        if self.marks == 2:
            marks = [paid[1], asked[1]]
        below, cheap, *above = pairwise([BELOW, *marks, ABOVE])
        return cheap, [below, *above]

    def start(self, T: int) -> None:
        self.phases = max(bounds.window_phases(self.marks, T), 2)
        self.floor, self.fixed = Fraction(1, T**2), False
        width = Fraction(1, self.phases)
        self.next_phase(1 - width if self.marks == 1 else (1 - width) / 2, width)

    def next_phase(self, low: Fraction, width: Fraction) -> None:
        self.low, self.high, self.width = low, low + width, width
        self.room = width**2 / (4 * self.marks * self.phases)  # what the next phase needs
        self.patience = int(2 * self.phases / width)  # the cheap rounds that it will yet allow
        self.fixed = width < self.floor or self.room < FINEST

    def answer(self, offer: Offer) -> Answers:
        if not self.fixed:
            cheap, dear = self.cells(offer)
            roomy = [low for low, high in map(self.clipped, dear) if high - low >= self.room]
            if roomy:
                self.next_phase(roomy[0], self.room)
            else:
                self.low, self.high = self.clipped(cheap)
                self.patience -= 1
                self.fixed = self.patience == 0
        return self.reveal().answer(offer)

    def clipped(self, cell: Cell) -> Cell:
        return max(cell[0], self.low), min(cell[1], self.high)

    def reveal(self) -> Market:
        """A phase takes less than half off its width, so a window of that half always fits."""
        middle = (self.low + self.high) / 2
        return self.market(middle - self.width / 4, middle + self.width / 4)

    def skip(self, sweep: Sweep) -> int:
        trial = copy.copy(self)
        if [trial.answer(offer) for offer in sweep.offers] != list(sweep.answers):
            return 0
        vars(self).update(vars(trial))
        return self.follow(sweep)

    def follow(self, sweep: Sweep) -> int:
        if self.fixed:
            return self.reveal().skip(sweep)
        lows, highs = zip(*(self.cells(offer)[0] for offer in sweep.offers), strict=True)
        low, high = max(lows), min(highs)  # the cell that is cheap for all the offers
        if low > self.low or high < self.high:
            return 1
        # Rounds stay cheap while its ends advance by less than the room, or stay outside.
        rise, fall = sweep.drift.get(low, 0), -sweep.drift.get(high, 0)
        repeats = min(sweep.repeats, 1 + (self.patience - 1) // len(sweep.offers))
        for outside, pace in (self.low - low, rise), (high - self.high, fall):
            repeats = lasts(outside, -pace, repeats) if pace >= self.room else repeats

        def after(repeats: int) -> "WindowAdversary":
            later, more = copy.copy(self), repeats - 1
            later.low, later.high = self.clipped((low + more * rise, high - more * fall))
            later.patience -= more * len(sweep.offers)
            return later

        # The traders at 0 and 1 answer honestly, and may end the sweep sooner.
        repeats = after(repeats).reveal().skip(sweep.limited(repeats))
        vars(self).update(vars(after(repeats)))
        return repeats

    def lower_bound(self, T: int, matching: str) -> Fraction | None:
        weight = Fraction(1) if self.marks == 1 else Fraction(max(self.copies, 1), 2)
        return weight * (bounds.window_phases(self.marks, T) - 1) if matching == "worst" else None

    def __repr__(self) -> str:
        return "{}({}, {})".format(type(self).__name__, *self.shape)
