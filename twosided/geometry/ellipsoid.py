"""An ellipsoid in square-root form."""

from __future__ import annotations

import copy
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from .vectors import Array, finite, products


class Ellipsoid:
    """The set {center + factor @ u : |u| <= 1}, at first the unit ball.

    The usual shape matrix, factor @ factor.T, squares the condition number and soon stops being
    positive definite when the cuts lie in a subspace.
    """

    def __init__(self, d: int) -> None:
        self.d = checks.whole(d, "d", 1, 1000)
        self.center, self.factor = np.zeros(self.d), np.eye(self.d)
        self.cuts = 0

    def support(self, x: ArrayLike) -> tuple[Any, Any]:
        """The lowest and highest <theta, x>, for one direction or for each row of an array."""
        middle, radius = self.extent(finite(x, "x", (1, 2), self.d))
        return middle - radius, middle + radius

    def extent(self, x: Array) -> tuple[Array, Array]:
        """The middle and the half-width of <theta, x>."""
        parts = products(x, np.vstack([self.center, self.factor.T]))
        return parts[..., 0], np.sqrt(sum(parts[..., i] ** 2 for i in range(1, self.d + 1)))

    def halve(self, x: ArrayLike) -> Ellipsoid:
        """The smallest ellipsoid around the half with <theta - center, x> <= 0."""
        d, normal = self.d, finite(x, "x", (1,), self.d) @ self.factor
        if not normal.any():
            raise ValueError("x must be a direction in which the ellipsoid has some width")
        normal /= math.hypot(*normal)
        axis = self.factor @ normal
        along, across = d / (d + 1), d / math.sqrt(d**2 - 1) if d > 1 else 0
        half = copy.copy(self)
        half.center = self.center - axis / (d + 1)
        half.factor = across * self.factor + (along - across) * np.outer(axis, normal)
        half.cuts += 1
        return half

    def contains(self, theta: ArrayLike, tolerance: float = 1e-6) -> bool:
        """Whether theta lies in the ellipsoid, enlarged by this share."""
        offset = finite(theta, "theta", (1,), self.d) - self.center
        return bool(np.linalg.norm(np.linalg.solve(self.factor, offset)) <= 1 + tolerance)

    def widest(self) -> Array:
        """The unit direction of the longest axis."""
        direction: Array = np.linalg.svd(self.factor)[0][:, 0]
        return direction
