"""Traders on seats: a table needs only as many columns as there are traders at one time."""

from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.checks import MAX_TRADERS
from ..geometry.vectors import Array
from ..mechanisms import NAMES
from ..orders.dated import Order

MAX_CELLS = 10**8  # rounds times seats. Each takes nine bytes.
Seated = tuple[Array, NDArray[np.bool_]]  # the types, and who has joined since the round before


def check(rounds: int, shape: Sequence[int]) -> None:
    advice = "take fewer, or from a table a larger lot="
    for name, seats in zip(NAMES, shape, strict=True):
        if seats > MAX_TRADERS:
            raise ValueError(
                f"a round has {seats:,} {name}s, above the limit of {MAX_TRADERS:,}; {advice}"
            )
    if (cells := rounds * sum(shape)) > MAX_CELLS:
        raise ValueError(
            f"rounds × traders is {cells:,}, above the limit of {MAX_CELLS:,}; {advice}"
        )


def of_columns(types: Array) -> Seated:
    """Each column keeps its place, unless there are more than a side may have."""
    here = ~np.isnan(types)
    if types.shape[1] <= MAX_TRADERS:
        return types, here & ~np.vstack([here[:1], here[:-1]])
    rounds = zip(types, map(np.flatnonzero, here), strict=True)
    return of_orders([[Order(i, row[i], 1) for i in seen] for row, seen in rounds])


def of_orders(rounds: Sequence[Sequence[Order]]) -> Seated:
    """A trader's k-th lot keeps its seat for as long as it comes in every round."""
    shape = len(rounds), max(1, *(sum(order.lots for order in orders) for orders in rounds))
    types, new = np.full(shape, np.nan), np.zeros(shape, bool)
    seats: dict[Any, int] = {}
    for t, orders in enumerate(rounds):
        lots, placed = {}, Counter[Any]()
        for trader, price, size in orders:
            lots.update({(trader, placed[trader] + k): price for k in range(size)})
            placed[trader] += size
        staying = {lot: seats[lot] for lot in lots if lot in seats}
        taken = set(staying.values())
        free = (seat for seat in count() if seat not in taken)
        seats = {lot: staying[lot] if lot in staying else next(free) for lot in lots}
        types[t, [*seats.values()]] = [*lots.values()]
        new[t, [*seats.values()]] = [t > 0 and lot not in staying for lot in lots]
    return types, new
