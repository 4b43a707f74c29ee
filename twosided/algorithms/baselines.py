"""Rules built on plain bisection, to measure the paper's algorithms against."""

from fractions import Fraction

from .. import bounds
from ..mechanisms import Answers, Offer
from ..sweeps import Sweep
from .balanced import BalancedSegmentedPricing
from .intervals import Interval
from .search import Search


class Bisection(Search):
    """Post the midpoint; go up if demand exceeds supply, down if it falls short."""

    mechanism = "single"

    def start(self) -> None:
        super().start()
        self.interval = Interval(*self.price_range)

    def choose(self) -> Offer:
        offer = self.post(self.interval.middle)
        return self.settle(offer) if self.narrow(self.interval) else offer

    def learn(self, offer: Offer, answers: Answers) -> None:
        supply, demand = map(sum, answers)
        if supply == demand:
            self.settle(offer)
        elif supply < demand:
            self.interval = Interval(self.interval.middle, self.interval.high)
        else:
            self.interval = Interval(self.interval.low, self.interval.middle)


class BisectThenBalance(BalancedSegmentedPricing):
    """One round of Algorithm 6 at the midpoint for each trader, then Algorithm 7."""

    def start(self) -> None:
        super().start()
        self.bisections = self.sellers + self.buyers

    def bound(self) -> Fraction:
        return self.span * bounds.bisect_then_balance(self.sellers, self.buyers, self.T)

    def choose(self) -> Offer:
        if self.bisections and not self.narrow(self.interval):
            return self.post(self.interval.middle)
        return super().choose()

    def learn(self, offer: Offer, answers: Answers) -> None:
        if self.bisections:
            self.bisections -= 1
            self.test(offer, answers)
        else:
            super().learn(offer, answers)

    def march(self) -> Sweep | None:
        return None if self.bisections else super().march()


class BisectThenSegment(BisectThenBalance):
    """The rule that opens Section 4.1.4: bisect to width 1/T, then Algorithm 7's last phase."""

    def start(self) -> None:
        super().start()
        self.bisections = self.T

    def bound(self) -> Fraction:
        return self.span * bounds.bisect_then_segment(self.sellers, self.buyers, self.T)
