"""Users' numbers in, checked exact numbers out."""

import math
import re
import reprlib
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice
from numbers import Rational, Real
from typing import Any

Number = int | float | Fraction | Decimal | str

MAX_T = 2**4096
MAX_TRADERS = 10_000
MAX_EXPONENT = 4000  # "1e999999999" would take minutes to expand
SHORT_FLOATS = ("float16", "float32")


def brief(value: object, digits: int = 12) -> str:
    """A value as an error message shows it: short, however large it is."""
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        if value.denominator == 1 and abs(value.numerator) < 10**15:
            return str(value)
        rounded = (context := Context(prec=digits)).divide(value.numerator, value.denominator)
        rounded = rounded.normalize(context)
        return f"{rounded:f}" if abs(rounded.adjusted()) < 12 else f"{rounded:e}"
    return reprlib.repr(value)


def full(value: object) -> str:
    """A number that is refused for its last digits, such as 0.30000000000000004."""
    return brief(value, 30)


def folded(name: object) -> str:
    """Text without its letter case, stray spaces and invisible marks."""
    text = str(name)
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(text.casefold().split())


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or pandas' NaT or NA."""
    try:
        return value is None or bool(value != value)
    except (TypeError, ArithmeticError):  # NA is neither equal to itself nor unequal
        return True
    except ValueError:  # an array
        return False


def exact(number: object, name: str) -> Fraction:
    """The rational that was typed: the float 0.1 is 1/10."""
    if type(number) is Fraction:
        return number
    if isinstance(number, bool) or not isinstance(number, Real | Decimal | str):
        raise TypeError(f"{name} must be a number, got {brief(number)}")
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    try:
        if "/" in str(number):
            return Fraction(str(number))
        typed = Decimal(str(number))
        if abs(typed.adjusted()) <= MAX_EXPONENT:
            return Fraction(typed)
    except (ArithmeticError, ValueError):
        raise ValueError(f"{name} must be a finite number, got {brief(number)}") from None
    raise ValueError(f"{name} must have an exponent within ±{MAX_EXPONENT}, got {brief(number)}")


def is_truth(value: object) -> bool:
    """Whether it is True or False, numpy's included."""
    if isinstance(value, bool):
        return True
    kind = getattr(getattr(value, "dtype", None), "kind", "")
    return kind == "b" and not getattr(value, "shape", ())


def truth(value: object, name: str) -> bool:
    """True or False, which may be written as 1 or 0."""
    if not (is_truth(value) or isinstance(value, Real)) or value not in (0, 1):
        raise TypeError(f"{name} must be True or False, got {brief(value)}")
    return bool(value)


def real(number: object, name: str) -> float:
    if isinstance(number, float) and math.isfinite(number):
        return float(number)
    return float(exact(number, name))


def whole(number: object, name: str, low: int, high: int) -> int:
    value = exact(number, name)
    if value.denominator != 1 or not low <= value <= high:
        power = high > 2**32 and high.bit_count() == 1
        limit = f"2^{high.bit_length() - 1}" if power else f"{high:,}"
        got = brief(value) if value.denominator == 1 else full(value)
        raise ValueError(f"{name} must be a whole number from {low} to {limit}, got {got}")
    return int(value)


def horizon(T: object) -> int:
    return whole(T, "T", 1, MAX_T)


def seed(number: object) -> int:
    return whole(number, "seed", 0, 2**128)


def listed(items: object, name: str, most: int = sys.maxsize - 1) -> list[Any]:
    """An ordered collection as a list. Text, sets, mappings and tables would be misread."""
    if isinstance(items, str | bytes | Mapping | set) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a list, got {brief(items)}")
    if hasattr(items, "columns"):
        raise TypeError(f"{name} must be a list, not a table; pass one of its columns or rows")
    if hasattr(items, "to_numpy") and (array := items.to_numpy()).dtype.name in SHORT_FLOATS:
        items = iter(array)  # a Series would widen them, and 0.1 would no longer read as typed
    found = list(islice(items, most + 1))
    if len(found) > most:
        raise ValueError(f"{name} has more than {most:,} entries, which is the limit")
    return found


def price_range(pair: object) -> tuple[Fraction, Fraction]:
    ends = [exact(end, "each end of price_range") for end in listed(pair, "price_range")]
    if len(ends) != 2 or ends[0] >= ends[1]:
        shown = ", ".join(map(full, ends[:5]))
        raise ValueError(f"price_range must be (low, high) with low < high, got ({shown})")
    return ends[0], ends[1]


def choice(value: object, name: str, options: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in options:
        allowed = ", ".join(map(repr, options))
        raise ValueError(f"{name} must be one of {allowed}, got {brief(value)}")
    return value
