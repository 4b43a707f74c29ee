"""From a table of orders to traders of one unit each."""

import math
import os
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from . import checks, tables
from .checks import MAX_TRADERS, Number, brief
from .mechanisms import BUYERS, NAMES, SELLERS
from .tables import folded

LABELS = (("seller", "sell", "ask"), ("buyer", "buy", "bid"))
QUANTITY_WORDS = ("quantity", "quantities", "qty", "volume", "size", "amount", "units")


class Order(NamedTuple):
    line: int
    price: Fraction
    quantity: Fraction | None


Book = tuple[list[Order], list[Order]]


def read(
    path: str | os.PathLike[str],
    side: str,
    price: str,
    quantity: str | None,
    seller: str | None,
    buyer: str | None,
    decimal: str | None,
) -> Book:
    given = {"side": side, "price": price, "quantity": quantity, "seller": seller, "buyer": buyer}
    for name, text in given.items():
        if not isinstance(text, str) and (text is not None or name in ("side", "price")):
            raise TypeError(f"{name} must be text as it stands in the file, got {brief(text)}")
    labels = [
        LABELS[i] if label is None else (folded(label),) for i, label in enumerate((seller, buyer))
    ]
    if set(labels[SELLERS]) & set(labels[BUYERS]):
        raise ValueError(f"seller and buyer need different labels, got {seller!r} and {buyer!r}")

    columns = [side, price] if quantity in (None, "quantity") else [side, price, str(quantity)]
    table = tables.read(path, columns)
    if quantity == "quantity":  # optional by default, but a column like it is not passed over
        others = [name for name in table.header if name not in map(folded, columns)]
        if quantity in others:
            columns.append(quantity)
        elif alike := [n for n in others if n.replace("_", " ").split(" ")[0] in QUANTITY_WORDS]:
            raise ValueError(f"pass quantity={alike[0]!r} to use that column, or quantity=None")
    for column in columns:
        if table.header.count(folded(column)) > 1:
            raise ValueError(f"the header names the column {column!r} more than once")
    if len(set(map(folded, columns))) < len(columns):
        raise ValueError(f"side, price and quantity must be different columns, got {columns}")

    first, *places = (table.header.index(folded(column)) for column in columns)
    sides = []
    for line, cells in table.rows:
        label = folded(cells[first])
        if label not in labels[SELLERS] + labels[BUYERS]:
            raise ValueError(
                f"line {line}: the side {brief(cells[first])} is none of "
                f"{', '.join(labels[SELLERS] + labels[BUYERS])}; "
                "name your labels with seller= and buyer="
            )
        sides.append(SELLERS if label in labels[SELLERS] else BUYERS)
    named = list(zip(("price", "quantity"), places, strict=False))
    texts = [(line, name, cells[place]) for line, cells in table.rows for name, place in named]
    numbers = iter(tables.numbers(texts, table.separator, decimal))
    book: Book = ([], [])
    for (line, _), index in zip(table.rows, sides, strict=True):
        order = Order(line, next(numbers), next(numbers) if len(places) == 2 else None)
        if order.quantity is not None and order.quantity < 0:
            raise ValueError(f"line {line}: the quantity {brief(order.quantity)} is negative")
        book[index].append(order)
    for name, orders in zip(NAMES, book, strict=True):
        if not orders:
            raise ValueError(f"the table has no {name} orders; a market needs both sides")
    return book


def price_range(book: Book, given: tuple[Number, Number] | None) -> tuple[Fraction, Fraction]:
    """The range that was asked for, if it holds every order, or else the table's own."""
    orders = sorted(book[SELLERS] + book[BUYERS])
    if given is None:
        low, high = min(order.price for order in orders), max(order.price for order in orders)
        if low == high:
            raise ValueError(
                f"every order has the price {brief(low)}; pass price_range=(low, high)"
            )
        return low, high
    low, high = checks.price_range(given)
    for order in orders:
        if not low <= order.price <= high:
            raise ValueError(
                f"line {order.line}: the price {brief(order.price)} is outside "
                f"price_range, {brief(low)} to {brief(high)}"
            )
    return low, high


def traders(book: Book, lot: Number | None) -> tuple[list[Fraction], list[Fraction]]:
    """The costs and the values: one for each lot, or without quantities for each row."""
    if book[SELLERS][0].quantity is None:
        if lot is not None:
            raise ValueError(
                "lot was given, but no quantity column was read; name it with quantity="
            )
        return [order.price for order in book[SELLERS]], [order.price for order in book[BUYERS]]
    size = Fraction(1) if lot is None else checks.exact(lot, "lot")
    if size <= 0:
        raise ValueError(f"lot must be above 0, got {brief(size)}")
    totals = [Fraction(sum(order.quantity or 0 for order in side)) for side in book]
    for name, total in zip(NAMES, totals, strict=True):
        if _lots(total, size) > MAX_TRADERS:
            raise ValueError(
                f"lot={brief(size)} would make {brief(_lots(total, size))} {name}s, above the "
                f"limit of {MAX_TRADERS:,} a side; lot={brief(_round_lot(max(totals)))} would do"
            )
        if _lots(total, size) == 0:
            raise ValueError(
                f"the {name}s' total of {brief(total)} is under half of lot={brief(size)}"
            )
    sides: tuple[list[Fraction], list[Fraction]] = ([], [])
    for side, types in enumerate(sides):
        total = Fraction(0)
        for order in sorted(book[side], key=lambda order: order.price, reverse=side == BUYERS):
            total += order.quantity or 0
            types += [order.price] * (_lots(total, size) - len(types))
    return sides


def _lots(total: Fraction, size: Fraction) -> int:
    """How many lots have their midpoint within this cumulative quantity."""
    return math.floor(total / size + Fraction(1, 2))


def _round_lot(total: Fraction) -> Fraction:
    """The smallest of ..., 1, 2, 5, 10, ... that keeps a side within the limit."""
    start = (Decimal(total.numerator) / total.denominator / MAX_TRADERS).adjusted()
    lots = (digit * Fraction(10) ** power for power in count(start) for digit in (1, 2, 5))
    return next(lot for lot in lots if _lots(total, lot) <= MAX_TRADERS)
