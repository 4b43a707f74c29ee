"""Users' arrays in, checked float arrays out."""

import warnings
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.checks import folded

Array = NDArray[np.float64]
Names = list[Any] | None

ROUNDING = 1e-6  # how far past length 1 a vector may be: float32 data passes


def _named_rows(given: Any) -> bool:
    return isinstance(given, list | tuple) and bool(given) and hasattr(given[0], "keys")


def named(given: Any) -> Names:
    """The features' names: a DataFrame's columns, or the keys of a row or of a list's first."""
    given = given[0] if _named_rows(given) else given
    labels = getattr(given, "columns", given.keys() if hasattr(given, "keys") else ())
    return list(labels) if any(isinstance(label, str) for label in labels) else None


class _Named(np.ndarray):
    """Rows with named features. A slice of rows keeps the names, as does a result of one shape."""

    def __array_finalize__(self, source: Any) -> None:
        self.columns: Any = getattr(source, "columns", ()) if np.shape(source) == self.shape else ()

    def __array_wrap__(self, made: Any, *_: Any) -> Any:
        return with_names(np.asarray(made), self.columns * (made.shape == self.shape))[()]

    def __getitem__(self, rows: Any) -> Any:
        part = np.asarray(self)[rows]
        return (
            part
            if (isinstance(rows, tuple) and len(rows) > 0) or self.ndim < 2
            else with_names(part, self.columns)
        )

    def __reduce__(self) -> Any:
        return with_names, (np.asarray(self), self.columns)


def with_names(rows: Array, names: Names) -> Array:
    if names:
        rows = rows.view(_Named)
        rows.columns = names
    return rows


def same_names(ours: list[Any], theirs: list[Any]) -> list[int] | None:
    """Where each of their names stands among ours: as it is written, or else in any case."""
    for a, b in (ours, theirs), ([*map(folded, ours)], [*map(folded, theirs)]):
        if len(a) == len(set(a)) == len(b) and set(a) == set(b):
            return [a.index(each) for each in b]
    return None


def aligned(given: Any, name: str, names: Names, stacklevel: int = 3) -> Any:
    """The numbers, with named features put in the order of `names`."""
    own = named(given)
    if own and _named_rows(given):
        return [aligned(row, name, names or own, stacklevel + 1) for row in given]
    given = np.transpose([*given.values()]) if own and isinstance(given, Mapping) else given
    if not own or not names or own == names:
        return given
    if order := same_names(own, names):
        return np.asarray(given)[..., order]
    if any(each in names and names.index(each) != i for i, each in enumerate(own)):
        raise ValueError(f"{name} has the features {own}, which do not match {names}")
    if len(own) == len(names):
        pairs = ", ".join(f"{a!r} as {b!r}" for a, b in zip(own, names, strict=True))
        warnings.warn(
            f"the features of {name} have other names, so they were taken by position: {pairs}. "
            "If that is right, use the same names, or pass the numbers as a list or an array",
            stacklevel=stacklevel,
        )
    return given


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
    ready = type(given) is np.ndarray and given.dtype == float and given.shape == (d,) * ndim
    if ready and ndim == 1 and np.dot(given, given) <= 1:  # a live loop's usual case; NaN fails it
        return cast(Array, given)
    array = finite(given, name, (ndim,), d)
    squares = np.einsum("...i,...i", array, array)
    outside = squares > (1 + ROUNDING) ** 2
    if outside.any():
        row = int(outside.argmax())
        raise ValueError(
            f"{name}{f'[{row}]' if ndim == 2 else ''} has length {squares.flat[row] ** 0.5:.7g}, "
            "outside the unit ball; to use your own units, pass feature_limits= (the largest "
            "size of each feature) and price_limit= (the largest size of a cost or value)"
        )
    return array


def products(vectors: Array, rows: Array) -> Array:
    """vectors @ rows.T, rounded the same way whether there is one vector or many.

    BLAS does not promise that, and a batched run must post the very prices of a live one.
    """
    if vectors.ndim == 1:  # a running sum adds in the same order as the loop below
        return cast(Array, np.add.accumulate(rows.T * vectors[:, None])[-1])
    # With the long axis last, each step is one long loop.
    columns = np.ascontiguousarray(vectors.reshape(-1, rows.shape[1]).T)
    total: Array = rows[:, :1] * columns[0]
    for axis in range(1, rows.shape[1]):
        total += rows[:, axis, None] * columns[axis]
    return total.T.reshape(*vectors.shape[:-1], len(rows))


def on_sphere(count: int, d: int, rng: np.random.Generator) -> Array:
    points = rng.standard_normal((count, d))
    points /= np.sqrt(np.einsum("ij,ij->i", points, points))[:, None]
    return points


def in_unit_ball(count: int, d: int, rng: np.random.Generator) -> Array:
    return on_sphere(count, d, rng) * rng.random((count, 1)) ** (1 / d)
