"""A market whose types depend on a context (Section 5)."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from ..geometry.vectors import Array, aligned, finite, named, products, same_names
from ..mechanisms import Answers, Offer
from .sources import Play
from .units import Units


class ContextualMarket:
    """Traders with hidden vectors: a type is the inner product with the round's context.

    A trader's vector holds its *rates*, such as euros a kilometre, and its type is
    ``rates @ context``. All vectors lie in the unit ball, so types lie in [-1, 1], unless you give
    the two limits. Prices, regret and bounds are then in your own units. A feature that is always 1
    gives each trader a base price.

    Features may have names, as the columns of a DataFrame, the index of a Series or the keys of a
    dict. They are matched by name, in any letter case, and put in the order of the first argument
    that has them. Names that cannot be matched go by position, with a warning.

    Parameters:
        sellers (array): A row of rates for each seller, or one vector alone.
        buyers (array): The same for the buyers.
        contexts (array or function): A row of features for each round, which is not copied, or a
            function that returns the next context. The function is given an object with the coming
            ``round``, counted from 1, the ``learner``, a seeded ``rng``, and the last ``offer`` and
            ``answers``. Each run calls its own copy of an object, but a plain function's variables
            are shared, so draw from that ``rng``.
        feature_limits (list or dict): The largest size of each feature, as a list or by name. A
            context passes if the mean square of its features, each over its limit, is at most 1.
        price_limit (float): The scale of prices. For each trader it must be at least
            ``norm(rates * feature_limits)``. With rates that are not negative, the highest type at
            the feature limits will do: below, 4 × 1 + 1.5 × 20 = 34.

    Attributes:
        d: The number of features.
        shape: The numbers of sellers and of buyers.
        sellers: The sellers' rates, as an array with a row for each.
        buyers: The buyers' rates, likewise.
        contexts: The contexts. A `Run`'s market holds those that a function chose.

    Examples:
        >>> rides = [[1, 12], [1, 3]]  # a base fare, and kilometres
        >>> market = ts.ContextualMarket(
        ...     [[2, 1]], [[4, 1.5]], rides, feature_limits=[1, 20], price_limit=40
        ... )
        >>> market.types([1, 12])
        (array([14.]), array([22.]))
        >>> market.answer(ts.Offer([13], [13]), [1, 12])
        Answers(sellers=(False,), buyers=(True,))
    """

    def __init__(
        self,
        sellers: ArrayLike,
        buyers: ArrayLike,
        contexts: ArrayLike | Callable[[Play], ArrayLike],
        *,
        feature_limits: ArrayLike | None = None,
        price_limit: checks.Number | None = None,
    ) -> None:
        given = [sellers, buyers, contexts, feature_limits]
        orders = [found for each in given if (found := named(each))]
        names = orders[0] if orders else None
        bare = any(each is not None and not callable(each) and not named(each) for each in given)
        shuffles = (same_names(each, orders[0]) or [] for each in orders)
        if bare and any(each != sorted(each) for each in shuffles):
            raise ValueError(
                f"the features are named in different orders, {orders}, so the order of those "
                "without names is in doubt; name them all, or use one order"
            )
        sellers = _traders(aligned(sellers, "sellers", names), "sellers", None)
        self.d = sellers.shape[1]
        self.units = units = Units(self.d, feature_limits, price_limit, names)
        self.sellers = units.vectors(sellers, "sellers")
        buyers = _traders(aligned(buyers, "buyers", names), "buyers", self.d)
        self.buyers = units.vectors(buyers, "buyers")
        self.shape = (len(self.sellers), len(self.buyers))
        self.contexts = contexts if callable(contexts) else units.contexts(contexts, "contexts", 2)

    def types(self, context: Array) -> tuple[Array, Array]:
        """The traders' types at a context.

        Parameters:
            context (array): The d features of a round, or a row of them for each of many rounds.

        Returns:
            An array of costs and an array of values, with a row for each round if there are many.
        """
        context = np.asarray(aligned(context, "context", self.units.names), dtype=float)
        if context.shape[-1:] != (self.d,):
            raise ValueError(f"context must have {self.d} entries, got shape {context.shape}")
        return products(context, self.sellers), products(context, self.buyers)

    def answer(self, offer: Offer, context: ArrayLike) -> Answers:
        """Who accepts. A trader who is indifferent does.

        Parameters:
            offer (Offer): An `Offer`.
            context (array): The d features of the round.

        Returns:
            A named pair ``(sellers, buyers)``, with a truth value for each trader.
        """
        offer.check(self.shape)
        costs, values = self.types(self.units.contexts(context, "context", 1))
        paid, asked = np.array(offer.seller_prices, float), np.array(offer.buyer_prices, float)
        return Answers(tuple((costs <= paid).tolist()), tuple((values >= asked).tolist()))

    @cached_property
    def units(self) -> Units:  # for one that was pickled before there were any
        return Units(self.d, None, None)

    def __repr__(self) -> str:
        return f"<ContextualMarket: {self.shape[0]} by {self.shape[1]}, d={self.d}>"


def _traders(given: ArrayLike, name: str, d: int | None) -> Array:
    vectors = np.atleast_2d(finite(given, name, (1, 2), d))
    checks.whole(len(vectors), f"the number of {name}", 1, checks.MAX_TRADERS)
    return vectors
