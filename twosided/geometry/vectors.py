"""Users' arrays in, checked float arrays out."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

ROUNDING = 1e-6  # how far past length 1 a vector may be: float32 data passes


def finite(given: ArrayLike, name: str, ndim: tuple[int, ...], d: int | None = None) -> Array:
    """An array of vectors (or one vector) of dimension d, with no NaN or infinity."""
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its entries are of type {array.dtype}")
        array = np.asarray(array, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{name} must be an array of numbers with equal rows: {error}") from None
    if array.ndim not in ndim or array.size == 0 or d not in (None, array.shape[-1]):
        shapes = " or ".join(f"({d or 'd'},)" if n == 1 else f"(rows, {d or 'd'})" for n in ndim)
        raise ValueError(f"{name} must have shape {shapes} and not be empty, got {array.shape}")
    if not np.isfinite(array).all():
        row = f"[{np.argwhere(~np.isfinite(array))[0, 0]}]" if array.ndim == 2 else ""
        raise ValueError(f"{name}{row} holds NaN or infinity; every entry must be finite")
    return array


def in_ball(given: ArrayLike, name: str, ndim: int, d: int | None = None) -> Array:
    array = finite(given, name, (ndim,), d)
    squares = np.einsum("...i,...i", array, array)
    outside = squares > (1 + ROUNDING) ** 2
    if outside.any():
        row = int(outside.argmax())
        raise ValueError(
            f"{name}{f'[{row}]' if ndim == 2 else ''} has length {squares.flat[row] ** 0.5:.7g}, "
            f"outside the unit ball; rescale by dividing all by the largest length, "
            f"{squares.max() ** 0.5:.7g} here (prices scale with it)"
        )
    return array


def products(vectors: Array, rows: Array) -> Array:
    """vectors @ rows.T, rounded the same way whether there is one vector or many.

    BLAS does not promise that, and a batched run must post the very prices of a live one.
    """
    total = vectors[..., :1] * rows[:, 0]
    for axis in range(1, rows.shape[1]):
        total += vectors[..., axis, None] * rows[:, axis]
    return total


def on_sphere(count: int, d: int, rng: np.random.Generator) -> Array:
    points = rng.standard_normal((count, d))
    points /= np.sqrt(np.einsum("ij,ij->i", points, points))[:, None]
    return points


def in_unit_ball(count: int, d: int, rng: np.random.Generator) -> Array:
    return on_sphere(count, d, rng) * rng.random((count, 1)) ** (1 / d)
