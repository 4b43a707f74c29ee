"""Between a user's features and prices, and the unit ball that the algorithms work in."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._support import checks
from ..geometry.vectors import ROUNDING, Array, Names, aligned, finite, in_ball, named


class Units:
    """A context is divided by `features`, and a price by `price`.

    With feature limits, a vector times those limits may have length up to the price limit. That
    holds if no product within the limits has a type beyond it.
    """

    def __init__(
        self, d: int, feature_limits: ArrayLike | None, price_limit: object, names: Names = None
    ) -> None:
        self.names = names or named(feature_limits)
        self.d, self.plain = d, feature_limits is None and price_limit is None
        self.feature_limits = self.price_limit = None
        self.features, self.price = np.ones(d), 1.0
        if price_limit is not None:
            self.price_limit = checks.real(price_limit, "price_limit")
            if not 1e-100 < self.price_limit < 1e100:
                raise ValueError(f"price_limit must be positive and below 1e100, got {price_limit}")
            self.price = self.price_limit * (1 + 1e-12)  # rounding must not leave the ball
        if feature_limits is not None:
            if price_limit is None:
                raise ValueError("feature_limits needs price_limit, the largest size of a type")
            limits = aligned(feature_limits, "feature_limits", self.names, 4)
            self.feature_limits = finite(limits, "feature_limits", (1,), d).copy()
            if not (self.feature_limits > 0).all():
                raise ValueError(f"feature_limits must be positive, got {self.feature_limits}")
            self.features = self.feature_limits * math.sqrt(d)
            self.price *= math.sqrt(d)

    def contexts(self, given: ArrayLike, name: str, ndim: int) -> Array:
        """The contexts as an array, once they are known to fit. The first names fix the order."""
        if type(given) is np.ndarray and given.ndim == ndim:
            return self._fitting(given, name, ndim)
        ordered = aligned(given, name, self.names, 4)
        array = finite(ordered, name, (1, 2) if ndim == 1 else (2,), self.d)
        lone_row = ndim == 1 and array.shape[:-1] == (1,)
        array = self._fitting(array[0] if lone_row else array, name, ndim)
        self.names = self.names or named(given)
        return array

    def _fitting(self, given: ArrayLike, name: str, ndim: int) -> Array:
        if self.feature_limits is None:
            return in_ball(given, name, ndim, self.d)
        array = finite(given, name, (ndim,), self.d)
        shares = np.atleast_2d(array) / self.feature_limits
        outside = np.einsum("ij,ij->i", shares, shares) > self.d * (1 + ROUNDING) ** 2
        if outside.any():
            row = int(outside.argmax())
            feature = int(abs(shares[row]).argmax())
            where, size = f"[{row}]" if ndim == 2 else "", np.atleast_2d(array)[row, feature]
            raise ValueError(
                f"{name}{where} has {size:.7g} as feature {feature}, "
                f"beyond its limit of {self.feature_limits[feature]:.7g}"
            )
        return array

    def vectors(self, given: Array, name: str) -> Array:
        """Traders' vectors, checked, and drawn in if rounding has left them just outside."""
        if self.plain:
            given = in_ball(given, name, 2, self.d)
            return np.asarray(given / np.maximum(np.linalg.norm(given, axis=1, keepdims=True), 1))
        assert self.price_limit
        limits = 1 if self.feature_limits is None else self.feature_limits
        lengths = np.linalg.norm(given * limits, axis=1, keepdims=True) / self.price_limit
        if lengths.max() > 1 + ROUNDING:
            raise ValueError(
                f"{name}[{lengths.argmax()}] can have a type beyond "
                f"price_limit={self.price_limit:.7g}; "
                f"the {name} need at least {lengths.max() * self.price_limit:.7g}"
            )
        return np.asarray(given / np.maximum(lengths, 1))
