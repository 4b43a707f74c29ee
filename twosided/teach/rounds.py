"""One round, with all that the board shows of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Context
from fractions import Fraction
from functools import cached_property
from typing import cast

from .._support.checks import brief
from ..algorithms.intervals import Belief
from ..markets import Market
from ..mechanisms import BUYERS, NAMES, SELLERS, Answers, Offer, Price, worst_of

Trader = tuple[int, int]  # a side, and an index from 0


def number(x: Fraction, more: int = 0) -> str:
    """Four digits and `more`. A price that is made of steps too fine for those gets more still."""
    if abs(x) > 1e300:
        return brief(x)
    fineness = x.denominator
    if fineness.bit_count() == 1 and fineness > 2**34 and abs(x) > 1e-4:
        digits = min(fineness.bit_length() * 3 // 10 + 2, 41)
        return f"{Context(prec=digits).divide(x.numerator, fineness):f}"
    digits = 4 if fineness.bit_count() > 1 or fineness <= 2**12 else 6 if fineness <= 2**24 else 11
    return f"{float(x):.{digits + more}g}"


def span(low: Fraction, high: Fraction) -> str:
    return f"[{number(low)}, {number(high)}]"


def names(side: int, traders: Iterable[int]) -> str:
    """Traders as the book calls them, counted from 1: "S1, S3"."""
    return ", ".join(f"{'SB'[side]}{i + 1}" for i in sorted(traders))


def fitted(market: Market, sellers: int | None = None, buyers: int | None = None) -> Market:
    """A reader's market as a chapter's code needs it: within [0, 1], and with so many traders.

    It is rescaled or turned upside down if that helps, and a printed line says so.
    """
    (m, n), (low, high) = market.shape, market.price_range
    costs = [(cost - low) / (high - low) for cost in market.costs]
    values = [(value - low) / (high - low) for value in market.values]
    changes = {}
    if low != 0 or high != 1:
        changes["types from 0 to 1"] = "measured in shares of its price range"
    if (sellers or m, buyers or n) != (m, n):
        sides = zip((sellers, buyers), NAMES, strict=True)
        shape = " and ".join(f"{size} {name}{'s' * (size > 1)}" for size, name in sides if size)
        if (sellers or n, buyers or m) != (n, m):
            raise ValueError(
                f"this chapter's code is for {shape}, but the market is {m} × {n} "
                "(sellers × buyers); change it in the first code cell"
            )
        costs, values = [1 - v for v in values], [1 - c for c in costs]
        changes[shape] = "turned upside down"
    if changes:
        market = Market(costs, values)
        needs, done = " and ".join(changes), " and ".join(changes.values())
        print(f"This chapter's code is for {needs}. From here on, the market is {done}:\n{market}")
    return market


def posted(market: Market, *prices: Price, why: str = "") -> "Round":
    """A round with one price for all, or one for each side. A side's may be a list for its first
    traders, and the others then get no offer."""
    sides = (
        [*given, *[None] * size][:size] if isinstance(given, list) else [given] * size
        for given, size in zip((prices[0], prices[-1]), market.shape, strict=True)
    )
    return Round(market, Offer(*sides).exact(), why=why)


@dataclass(frozen=True)
class Round:
    """An offer made to a market. The other fields say what the learner had in mind."""

    market: Market
    offer: Offer
    objective: str = "gft"
    t: int = 0  # 0 for an offer that is not part of a run
    repeats: int = 1  # more if the offer is kept to the end
    earlier: Fraction = Fraction(0)  # the regret before this round
    known: Sequence[Sequence[Belief]] = ()
    interval: tuple[Fraction, Fraction] | None = None
    roles: Mapping[Trader, str] = field(default_factory=dict)
    state: Mapping[str, str] = field(default_factory=dict)
    why: str = ""
    then: str = ""
    secret: bool = False  # show only what the platform sees

    @cached_property
    def answers(self) -> Answers:
        return self.market.answer(self.offer)

    def number(self, x: Fraction) -> str:
        """A price, with digits enough for a range as narrow as 1.2705 to 1.2715."""
        low, high = self.market.price_range
        return number(x, len(str(max(-low, high) // (high - low))) - 1)

    def span(self, low: Fraction, high: Fraction) -> str:
        return f"[{self.number(low)}, {self.number(high)}]"

    def price(self, side: int, i: int) -> Fraction | None:
        prices, labels = self.offer.menus[side]
        return cast(Fraction | None, prices[labels[i]])

    def accepting(self, side: int) -> list[int]:
        return [i for i, yes in enumerate(self.answers[side]) if yes]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The worst matching: the dearest sellers who accept, and the least keen buyers."""
        trades = min(map(sum, self.answers))
        sellers = worst_of(self.accepting(SELLERS), trades, lambda i: self.market.costs[i])
        buyers = worst_of(self.accepting(BUYERS), trades, lambda j: -self.market.values[j])
        return list(zip(sorted(sellers), sorted(buyers), strict=True))

    @property
    def best(self) -> Fraction:
        return self.market.optimal_gft if self.objective == "gft" else self.market.optimal_profit

    @cached_property
    def loss(self) -> Fraction:
        return self.best - self.market.score(self.offer, self.answers, self.objective, "worst")

    @property
    def regret(self) -> Fraction:
        """The total after this round, and after all its repeats."""
        return self.earlier + self.repeats * self.loss

    def story(self) -> str:
        """What the rule did and why, what came of it, and what it concludes."""
        yes = [self.accepting(side) for side in (SELLERS, BUYERS)]
        *others, last = [names(side, [i]) for side, each in enumerate(yes) for i in each] or [""]
        told = f"{', '.join(others)} and {last} accept" if others else f"Only {last} accepts"
        told = told if last else "Nobody accepts"
        if self.secret:
            return f"{told}." if self.t else ""
        if not self.pairs:
            told = f"{'Only ' * bool(others)}{told}, so there is no trade"
        elif len(yes[SELLERS]) != len(yes[BUYERS]):
            side = int(len(yes[BUYERS]) > len(yes[SELLERS]))
            spare = set(yes[side]) - {pair[side] for pair in self.pairs}
            told += f", and the matching leaves out {names(side, spare)}"
        else:
            told += ", and they trade"
        return " ".join(filter(None, [self.why, told + ".", self.then]))

    def row(self, write: Callable[[Fraction], str] | None = None) -> dict[str, object]:
        """The round as a line of a table."""
        write = write or self.number
        groups = []
        for side, menu in enumerate(self.offer.menus):
            for price in menu.posted:
                who = [i for i, each in enumerate(menu.spread()) if each == price]
                whole = len(menu.labels) == len(who) > 1
                group = f"{NAMES[side]}s" if whole else names(side, who)
                groups.append(f"{write(price)} to {group}")
        if groups and self.offer.mechanism == "single":
            groups = [f"{write(self.offer.seller_prices[0])} to all"]
        accept = [names(side, self.accepting(side)) for side in (SELLERS, BUYERS)]
        return {
            "round": self.t,
            **self.state,
            "offer": "; ".join(groups) or "none",
            "accept": ", ".join(filter(None, accept)) or "nobody",
            "loss": self.loss,
        }
