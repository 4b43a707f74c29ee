"""A box of markets that have all given the same answers, and the worst market in it.

Within a box the offers are fixed. Regret in gains from trade is then convex in the types, and so
highest at a corner. The worst matching for profit goes by prices alone, so regret in profit is
highest where every trader is keenest.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import compress, product
from typing import Any, NamedTuple

from ..algorithms.intervals import Belief
from ..markets import Market
from ..mechanisms import BUYERS, SIGNS, Answers, Offer, side_total

Box = tuple[tuple[Belief, ...], tuple[Belief, ...]]
Types = Sequence[Sequence[Any]]  # costs and values, as floats or as fractions
SLACK = 1e-6  # far above the error of a regret that is summed in floats


class Past(NamedTuple):
    """The rounds so far, as a chain that the branches of the tree share."""

    offer: Offer
    answers: Answers
    repeats: int
    before: "Past | None"
    profit: float  # of the whole chain

    def links(self) -> Iterator["Past"]:
        link: Past | None = self
        while link:
            yield link
            link = link.before

    def trading(self) -> dict[Answers, int]:
        """How many rounds had each set of answers that makes a trade."""
        counts: Counter[Answers] = Counter()
        for link in self.links():
            counts[link.answers] += link.repeats
        return {answers: count for answers, count in counts.items() if all(map(any, answers))}


@lru_cache(maxsize=2**16)
def floats(beliefs: tuple[Belief, ...]) -> tuple[list[float], list[float]]:
    """One side's types at their least keen, and at their keenest."""
    return [float(b.near) for b in beliefs], [float(b.far) for b in beliefs]


def benchmark(types: Types, objective: str) -> Any:
    best, pairs = 0, zip(sorted(types[0]), sorted(types[1], reverse=True), strict=False)
    for k, (cost, value) in enumerate(pairs, 1):
        if value <= cost:
            break
        best = best + value - cost if objective == "gft" else max(best, k * (value - cost))
    return best


def share(side: int, amounts: Sequence[Any], rounds: Mapping[Answers, int], matching: str) -> Any:
    """One side's part of the gains of so many rounds with each set of answers, all with a trade.

    With prices in the place of types, it is that side's part of the profit.
    """
    # A price may be None, but then its trader does not accept.
    signed = [-(amount or 0) for amount in amounts] if side == BUYERS else amounts
    total: Any = 0
    for answers, count in rounds.items():
        willing = list(compress(signed, answers[side]))
        total -= count * side_total(willing, min(map(sum, answers)), matching)
    return total


def gains(types: Types, rounds: Mapping[Answers, int], matching: str) -> Any:
    return share(0, types[0], rounds, matching) + share(1, types[1], rounds, matching)


def profit(prices: Types, answers: Answers, matching: str) -> Any:
    return gains(prices, {answers: 1}, matching) if all(map(any, answers)) else 0


class Corner(NamedTuple):
    """A corner of a box, with the regret there if every trader answers as in the box."""

    regret: Fraction
    types: Types
    box: Box

    def market(self, within: Fraction) -> Market:
        """A market of the box, no further than `within` from the corner in any type."""

        def inside(kind: Fraction, belief: Belief) -> Fraction:
            if kind != belief.far or not belief.refused:
                return kind
            return kind + SIGNS[belief.side] * min(within, belief.width)

        costs, values = ([*map(inside, self.types[side], self.box[side])] for side in (0, 1))
        return Market(costs, values)


class Judge:
    """Keeps the worst corner so far. Floats rule most boxes out, and fractions score the rest."""

    def __init__(self, T: int, objective: str, matching: str) -> None:
        self.T, self.objective, self.matching = T, objective, matching
        self.worst: Corner | None = None
        self.to_beat = -1.0

    def hopeless(self, box: Box, past: Past) -> bool:
        """Whether no market of the box could be the worst, even if it never traded again."""
        dull, keen = zip(*map(floats, box), strict=True)
        spare = self.T * benchmark(keen, self.objective) - self.to_beat
        if self.objective == "profit":
            return bool(spare < past.profit)
        return bool(spare < 0 or spare < gains(dull, past.trading(), self.matching))

    def score(self, box: Box, past: Past) -> None:
        """Take in a box whose T rounds have all been played."""
        if self.objective == "profit":
            keen = [[belief.far for belief in side] for side in box]
            earned = 0
            for link in past.links():
                prices = [menu.spread() for menu in link.offer.menus]
                earned += link.repeats * profit(prices, link.answers, self.matching)
            self.note(Corner(self.T * benchmark(keen, "profit") - earned, keen, box))
            return
        rounds = past.trading()
        sellers, buyers = (list(self.choices(rounds, box, side)) for side in (0, 1))
        for (costs, rough_costs, paid), (values, rough_values, won) in product(sellers, buyers):
            if self.T * benchmark((rough_costs, rough_values), "gft") - paid - won >= self.to_beat:
                types = costs, values
                regret = self.T * benchmark(types, "gft") - gains(types, rounds, self.matching)
                self.note(Corner(regret, types, box))

    def choices(self, rounds: Mapping[Answers, int], box: Box, side: int) -> Iterator[Any]:
        """One side's corners: its types, the same as floats, and its part of the gains."""
        beliefs, rough = box[side], floats(box[side])
        for corner in product(*(self.ends(rounds, side, i) for i in range(len(beliefs)))):
            types = [rough[end][i] for i, end in enumerate(corner)]
            exact = [b.far if end else b.near for b, end in zip(beliefs, corner, strict=True)]
            yield exact, types, share(side, types, rounds, self.matching)

    def ends(self, rounds: Mapping[Answers, int], side: int, i: int) -> tuple[int, ...]:
        """The ends at which a trader can be worst: 0 is its least keen, and 1 its keenest.

        Keenness adds only to the benchmark if it never trades. If it always does, keenness adds
        to every round's gains, and no more than that to the benchmark.
        """
        accepted = [answers for answers in rounds if answers[side][i]]
        if not accepted:
            return (1,)
        traded = sum(rounds[each] for each in accepted if sum(each[side]) <= sum(each[1 - side]))
        return (0,) if traded == self.T else (0, 1)

    def note(self, corner: Corner) -> None:
        if self.worst is None or corner.regret > self.worst.regret:
            self.worst = corner._replace(regret=Fraction(corner.regret))
            self.to_beat = float(corner.regret) - SLACK
