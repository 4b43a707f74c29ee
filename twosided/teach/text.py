"""Numbers and tables as text and as HTML. The text is stable, so that nbval can compare it."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from html import escape
from numbers import Real
from typing import Any, NamedTuple, cast

from .._support.checks import brief, is_truth

RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


class Link(NamedTuple):
    text: str
    chapter: str


class Sampled(NamedTuple):
    """A figure that depends on the processor's rounding: nbval holds it to a band."""

    value: Any


def building() -> bool:
    """Whether the static book is being built, where no kernel will be running."""
    return "TWOSIDED_STATIC" in os.environ


def compared(value: Any) -> str:
    """A value as nbval compares it: a sampled one is marked, and is held to a band."""
    if isinstance(value, Sampled):
        return f"≈{float(f'{float(value.value):.3g}') + 0:g}"
    return label(value)


def plain(text: str) -> str:
    """Text that stays text in HTML, and does not turn into maths either."""
    return escape(text).replace("$", "<span>$</span>")


def label(value: Any) -> str:
    """A value as a reader wants it: 2⁶⁴, 10⁶, 0.6172."""
    if isinstance(value, Link | Sampled):
        return label(value[0])
    if value is None:
        return "–"
    if is_truth(value):
        return "yes" if value else "no"
    if isinstance(value, type):
        return value.__name__
    if not isinstance(value, Real):
        return str(value)
    number: Any = value
    if isinstance(number, int) and number >= 10_000:
        if number.bit_count() == 1:
            return "2" + str(number.bit_length() - 1).translate(RAISED)
        if (number + 1).bit_count() == 1:
            return f"{label(number + 1)} − 1"
        if str(number).rstrip("0") == "1":
            return "10" + str(len(str(number)) - 1).translate(RAISED)
    if 1000 <= abs(number) < 10**7:
        return f"{round(number):,}"
    if abs(number) > 1e300 or 0 < abs(number) < 1e-300:
        return brief(Fraction(number))
    digits, _, power = f"{float(number):.4g}".partition("e")
    return f"{digits}·10{str(int(power)).translate(RAISED)}" if power else digits


def labels(values: Iterable[Any], label: Callable[[Any], str] = label) -> list[str]:
    """The same, with more digits for numbers that would read alike and differ beyond rounding."""
    texts = list(map(label, values := list(values)))
    alike: dict[str, dict[int, Fraction]] = {}
    for k, value in enumerate(values):
        if isinstance(value, Real) and not is_truth(value) and abs(cast(Any, value)) < math.inf:
            number = value if isinstance(value, Fraction | int) else f"{float(value):.13g}"
            alike.setdefault(texts[k], {})[k] = Fraction(number)
    for group in alike.values():
        for digits in range(5, 41 if len(distinct := set(group.values())) > 1 else 0):
            if len({brief(number, digits) for number in distinct}) == len(distinct):
                for k, number in group.items():
                    texts[k] = brief(number, digits)
                break
    return texts


def html_table(rows: Iterable[Mapping[str, Any]]) -> str:
    """Every cell is text, whatever characters it holds."""
    head, *body = (
        "<tr>" + "".join(_cell(cell, "td" if index else "th") for cell in row) + "</tr>"
        for index, row in enumerate(_grid(rows))
    )
    return (
        '<div class="figures" style="overflow-x:auto" tabindex="0">'
        f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table></div>"
    )


def text_table(rows: Iterable[Mapping[str, Any]]) -> str:
    # A sampled number gets ample room, so that its length moves nothing else.
    words = [
        [compared(cell).ljust(12 if isinstance(cell, Sampled) else 0) for cell in row]
        for row in _grid(rows)
    ]
    widths = [max(map(len, column)) for column in zip(*words, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in words)


def _grid(rows: Iterable[Mapping[str, Any]]) -> list[list[Any]]:
    rows = list(rows)
    names = list(dict.fromkeys(name for row in rows for name in row))
    columns = [[row.get(name) for row in rows] for name in names]
    for cells in columns:
        for k, text in enumerate(labels(cells)):
            cells[k] = text if isinstance(cells[k], Real) else cells[k]
    return [names, *map(list, zip(*columns, strict=True))]


def _cell(value: Any, tag: str) -> str:
    text = plain(compared(value))
    if isinstance(value, Link) and (building() or os.path.exists(f"{value.chapter}.ipynb")):
        text = f'<a href="{escape(value.chapter)}.{"html" if building() else "ipynb"}">{text}</a>'
    return f"<{tag}>{text}</{tag}>"


Screen = Callable[[dict[str, Any]], None]
SCREENS: list[Screen] = []  # the last one takes what is displayed, in place of the notebook


@contextmanager
def shown_by(screen: Screen) -> Iterator[None]:
    SCREENS.append(screen)
    try:
        yield
    finally:
        SCREENS.pop()
