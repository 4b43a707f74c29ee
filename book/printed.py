"""The five rules as the paper prints them. Each swaps one repair back out."""

from fractions import Fraction

import twosided as ts


class PrintedStop:
    """Stop at width 2^(-2^j), where j = floor(log log T)."""

    def resolution(self):
        j = max(self.T.bit_length() - 1, 1).bit_length() - 1
        return Fraction(1, 2**2**j)


class EarlyStopProfit(PrintedStop, ts.OptimisticConservativeSearch):
    pass


class EarlyStopOneToMany(PrintedStop, ts.OneToManySearch):
    pass


class ShortBatch(ts.BalancedSegmentedPricing):
    """The last batch of a block is whatever is left."""

    def filled(self, batch):
        return batch


class WholeSide(ts.BalancedSegmentedPricing):
    """The last phase picks its extra traders from the whole side."""

    def reserves(self):
        size = (self.sellers, self.buyers)[self.side]
        return [i for i in range(size) if i not in self.sure[self.side]]


class NeverCleared(ts.BalancedSegmentedPricing):
    """With nobody left to probe, every round is a test."""

    def cleared(self):
        return False


class PricedOut(ts.EllipsoidSearch):
    """Unmatched sellers are offered 0, and unmatched buyers are asked 1."""

    def left_out(self):
        return 0.0, 1.0
