"""An ellipsoid in square-root form."""

import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support import checks
from .vectors import Array, finite, products


def _recipe(center: Array, factor: Array, axis: Array, squeeze: Array) -> tuple[Array, Array]:
    """The centre and factor after a cut across `axis`, for one ellipsoid or for a stack."""
    d = center.shape[-1]
    along, across = d / (d + 1), d / math.sqrt(d**2 - 1) if d > 1 else 0
    return center - axis / (d + 1), across * factor + (along - across) * squeeze


class Ellipsoid:
    """An ellipsoid, at first the unit ball. It never changes; `halve` makes another.

    Parameters:
        d (int): The dimension.

    Attributes:
        center: Its centre.
        factor: The matrix that stretches the unit ball into it. The usual shape matrix, ``factor @
            factor.T``, is not kept, since rounding soon makes it singular.
        cuts: How many cuts have been made.

    Examples:
        >>> half = ts.geometry.Ellipsoid(d=2).halve([1, 0])
        >>> [round(float(end), 3) for end in half.support([1, 0])], half.contains([0.5, 0])
        ([-1.0, 0.333], False)
    """

    def __init__(self, d: int) -> None:
        self.d = checks.whole(d, "d", 1, 1000)
        self.center, self.factor = np.zeros(self.d), np.eye(self.d)
        self.cuts = 0

    def support(self, x: ArrayLike) -> tuple[Any, Any]:
        """The range of ``theta @ x`` over the ellipsoid.

        Parameters:
            x (array): A direction, or an array with one in each row.

        Returns:
            The lowest and the highest value, or an array of each.
        """
        middle, radius = self.extent(finite(x, "x", (1, 2), self.d))
        return middle - radius, middle + radius

    def extent(self, x: Array) -> tuple[Array, Array]:
        """The middle and the half-width of <theta, x>."""
        parts = products(x, np.vstack([self.center, self.factor.T]))
        return parts[..., 0], np.sqrt(sum(parts[..., i] ** 2 for i in range(1, self.d + 1)))

    def halve(self, x: ArrayLike) -> Self:
        """Cut through the centre, and keep the half on which ``theta @ x`` is lower.

        Parameters:
            x (array): A direction, with d entries.

        Returns:
            The smallest `Ellipsoid` around that half.
        """
        normal = finite(x, "x", (1,), self.d) @ self.factor
        if not (length := math.hypot(*normal.tolist())):
            raise ValueError("x must be a direction in which the ellipsoid has some width")
        normal /= length
        axis = self.factor @ normal
        return self._after_cut(*_recipe(self.center, self.factor, axis, axis[:, None] * normal))

    def _after_cut(self, center: Array, factor: Array) -> Self:
        half = object.__new__(type(self))
        half.__dict__ = vars(self) | {"center": center, "factor": factor, "cuts": self.cuts + 1}
        return half

    halved = halve  # as an earlier release also called it

    def contains(self, theta: ArrayLike, tolerance: float = 1e-6) -> bool:
        """Whether a vector lies in the ellipsoid.

        Parameters:
            theta (array): A vector, with d entries.
            tolerance (float): The share by which the ellipsoid is enlarged.

        Returns:
            True or False.
        """
        offset = finite(theta, "theta", (1,), self.d) - self.center
        return bool(np.linalg.norm(np.linalg.solve(self.factor, offset)) <= 1 + tolerance)

    def widest(self) -> Array:
        """The unit direction of the longest axis."""
        return np.asarray(np.linalg.svd(self.factor)[0][:, 0])


class Stack:
    """Many ellipsoids in one array, to find all their extents at once.

    Every sum is taken in the order of `Ellipsoid.extent`, so the two agree to the last bit.
    """

    def __init__(self) -> None:
        self.bodies: list[Ellipsoid] = []

    def extents(self, bodies: list[Ellipsoid], x: Array) -> tuple[Array, Array]:
        """The middles and half-widths, along one direction or along each row of an array."""
        if bodies != self.bodies:
            self.follow(bodies)
        if x.ndim == 1:
            parts = np.add.reduce(self.array * x[:, None, None])
            return parts[0], np.sqrt(np.add.reduce(parts[1:] ** 2))
        size = max(1, 2**16 // self.array[0].size)  # rows at a time, to stay in the cache
        middles, radii = np.empty((2, len(bodies), len(x)))
        for start in range(0, len(x), size):
            rows = slice(start, start + size)
            columns = np.ascontiguousarray(x[rows].T)
            parts = self.array[0, :, :, None] * columns[0]
            for layer, column in zip(self.array[1:], columns[1:], strict=True):
                parts += layer[:, :, None] * column
            middles[:, rows], radii[:, rows] = parts[0], np.sqrt(np.add.reduce(parts[1:] ** 2))
        return middles.T, radii.T

    def centers(self, which: NDArray[np.int_]) -> Array:
        return self.array[:, 0].T[which]

    def halve(self, bodies: list[Ellipsoid], xs: Array, wider_than: Any) -> NDArray[np.int_]:
        """Halve in the list each ellipsoid that is wide along its row of xs, and say which."""
        if bodies != self.bodies:
            self.follow(bodies)
        which: NDArray[np.int_] = np.logical_or.reduce(xs, axis=1).nonzero()[0]
        if not len(which):
            return which
        packed = self.array.transpose(2, 0, 1)[which]
        normals = xs.take(which, 0)[:, None] @ packed[:, :, 1:]
        radii, least = np.sqrt(normals @ normals.mT), np.broadcast_to(wider_than, len(xs))[which]
        if not all(wide := (radii.ravel() > least / 2).tolist()):
            which, packed, normals, radii = (each[wide] for each in (which, packed, normals, radii))
        normals /= radii
        axes = packed[:, :, 1:] @ normals.mT
        centers, factors = _recipe(packed[:, :, 0], packed[:, :, 1:], axes[:, :, 0], axes * normals)
        self.array[:, 0].T[which], self.array[:, 1:].transpose(2, 0, 1)[which] = centers, factors
        for i, center, factor in zip(which.tolist(), centers, factors, strict=True):
            bodies[i] = self.bodies[i] = bodies[i]._after_cut(center, factor.copy())
        return which

    def follow(self, bodies: list[Ellipsoid]) -> None:
        if len(bodies) != len(self.bodies):
            d = bodies[0].d
            self.array = np.empty((d, d + 1, len(bodies)))
            self.bodies = [Ellipsoid(d)] * len(bodies)
        for i, body in enumerate(bodies):
            if body is not self.bodies[i]:
                self.array[:, 0, i], self.array[:, 1:, i] = body.center, body.factor
        self.bodies = list(bodies)
