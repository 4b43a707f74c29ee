"""Which prices the board shows, and how it writes them when they differ only in late digits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction

from ..mechanisms import BUYERS, SELLERS
from .rounds import Round, number
from .text import RAISED, label

FINEST = Fraction(1, 10**4)  # on a shorter ruler, a price is written as a distance


def decade(x: Fraction) -> int:
    """floor(log10 x), however small x is."""
    return Context(prec=9, rounding="ROUND_DOWN").divide(x.numerator, x.denominator).adjusted()


def typed(x: Fraction) -> str:
    """A number in full, as it could be typed: a decimal if it is one, and else a fraction."""
    exact = Context(prec=x.numerator.bit_length() + x.denominator.bit_length())
    decimal = exact.divide(x.numerator, x.denominator)
    return f"{decimal:f}" if Fraction(decimal) == x else str(x)


@dataclass(frozen=True)
class Ruler:
    low: Fraction
    high: Fraction

    @property
    def width(self) -> Fraction:
        return self.high - self.low

    @property
    def notch(self) -> Fraction:
        """A round number that goes into the ruler 50 to 500 times."""
        return Fraction(10) ** decade(self.width / 50)

    @property
    def origin(self) -> Fraction:
        """The roundest number on the ruler."""
        unit = Fraction(10) ** (decade(self.width) + 1)
        while (first := math.ceil(self.low / unit) * unit) > self.high:
            unit /= 10
        return first

    def holds(self, price: Fraction) -> bool:
        return self.low <= price <= self.high

    def share(self, price: Fraction) -> float:
        """Where a price stands, in per cent. One that is off the ruler stands at its edge."""
        return 100 * float(min(max((price - self.low) / self.width, Fraction(0)), Fraction(1)))

    def write(self, price: Fraction, more: int = 0, offset: Fraction | int = 0) -> str:
        """A price in a few digits, or in `more`. A tiny `offset` from it is written as a sum."""
        unit = Fraction(1)
        if not self.holds(price) or self.width > Fraction(1, 10):
            text = number(price) if abs(price) > 1e300 else f"{float(price):.{4 + more}g}"
        elif self.width >= FINEST:
            text = typed(round(price, max(4, 2 - decade(self.width)) + more))
        else:
            unit = Fraction(10) ** decade(self.width)
            text = f"{float((price - self.origin) / unit):+.{3 + more}g}".replace("-", "−")
        if offset:
            tiny = Context(prec=2).divide(*(offset / unit).as_integer_ratio()).normalize()
            text += f"{tiny:+e}".replace("-", "−")
        return text if self.holds(price) else f"← {text}" if price < self.low else f"{text} →"

    def labels(self, prices: Iterable[Fraction]) -> dict[Fraction, str]:
        """Short labels, of which no two are the same.

        Prices that would read alike get a few more digits, or else their distance from the
        roundest of them. If even those read alike, the higher gets a raised plus.
        """
        alike: dict[str, list[Fraction]] = {}
        for price in sorted(set(prices)):
            alike.setdefault(self.write(price), []).append(price)
        written: dict[str, Fraction] = {}
        for group in alike.values():
            for more in range(3):
                texts = [self.write(price, more) for price in group]
                if len(set(texts)) == len(group):
                    break
            else:
                base = min(group, key=lambda price: price.denominator)
                texts = [self.write(base, offset=price - base) for price in group]
            for price, text in zip(group, texts, strict=True):
                while text in written:
                    text += "⁺"
                written[text] = price
        return {price: text for text, price in written.items()}

    def legend(self, whole: Fraction) -> str:
        """How much of the `whole` price range is shown, and how to read it."""
        if self.width >= FINEST:
            times = whole / self.width
            return f"magnified {label(round(times))} times" if times >= 2 else ""
        origin = typed(self.origin)
        origin = origin if len(origin) < 20 else f"{origin[:10]}…{origin[-6:]}"
        return f"from {origin}, in units of 10{str(decade(self.width)).translate(RAISED)}"


Rulers = tuple[Ruler, Ruler]  # the sellers' and the buyers'


def two_walks(now: Round) -> bool:
    """Whether each side has a ruler of its own, as the two prices of a search for profit need."""
    return now.objective == "profit" and bool(now.known) and not now.interval


def rulers(now: Round) -> Rulers:
    """Rulers on which the learner's interval, or else those that it is probing, can be seen."""
    if two_walks(now):
        return _around(now, _probed(now, SELLERS)), _around(now, _probed(now, BUYERS))
    ruler = _around(now, list(now.interval or _probed(now, SELLERS, BUYERS)))
    return ruler, ruler


def _probed(now: Round, *sides: int) -> list[Fraction]:
    """The ends of the traders' intervals that hold their prices: inside, or else at an end."""
    asked = [
        (belief.low, price, belief.high)
        for side in (sides if now.known else ())
        for belief, price in zip(now.known[side], now.offer.menus[side].spread(), strict=True)
        if price is not None and belief.low <= price <= belief.high
    ]
    inside = [(low, price, high) for low, price, high in asked if low < price < high]
    return [end for each in (inside if inside and not now.secret else asked) for end in each]


def _around(now: Round, ends: list[Fraction]) -> Ruler:
    bottom, top = now.market.price_range
    width = max(ends) - min(ends) if ends else 0
    if not 0 < width < (top - bottom) / 4:
        return Ruler(bottom, top)
    unit = Fraction(10) ** decade(Fraction(width, 2))
    low = math.floor((min(ends) - Fraction(width, 4)) / unit) * unit
    high = math.ceil((max(ends) + Fraction(width, 4)) / unit) * unit
    return Ruler(max(low, bottom), min(high, top))
