"""The periods of a table, put in time order however they are spelled."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from .._support.checks import brief, folded
from .numerals import number

MONTHS = ["january", "february", "march", "april", "may", "june", "july", "august", "september"]
MONTHS += ["october", "november", "december"]
ASIDES = r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|\bof\b|(?<=\d)(st|nd|rd|th)\b"
CLOCK = r"(?:^|[ t,]+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?)?$"
# Fields are set apart by spaces, and a month's name is written m1 to m12.
PLAIN = ["%Y %m %d", "%Y m%m %d", "%d m%m %Y", "m%m %d %Y", "m%m %d %y", "%Y %m", "%m %Y"]
PLAIN += ["%Y m%m", "m%m %Y", "m%m", ""]
FORMS = {
    "year": [*PLAIN, "%y %m %d", "%y m%m %d", "m%m %y"],
    "day": [*PLAIN, "%d %m %Y", "%d %m %y", "%d m%m %y", "%d %m", "%d m%m", "m%m %d"],
    "month": [*PLAIN, "%m %d %Y", "%m %d %y", "%m %d"],
}
NO_YEAR = 1904  # a leap year
REMEDY = "write the dates as 2026-01-31, or parse them with pandas.to_datetime and use from_table"


def _field(word: str) -> str:
    months = (f"m{k}" for k, name in enumerate(MONTHS, 1) if word[2:] and name.startswith(word))
    return next(months, word)


def _time(text: str, first: str) -> datetime | None:
    """The time, if the text can be a date with the year, the day or the month first."""
    if re.match(r"\d{4}-\d\d-\d\d[ t]", text):
        with suppress(ValueError):
            time = datetime.fromisoformat(re.sub(r" \(again\)| utc", "", text).upper())
            if "again" in text:  # the hour that autumn repeats, squeezed in after its first time
                return time.replace(minute=59, second=59, microsecond=1 + time.minute)
            return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    since = timedelta()
    if clock := re.search(CLOCK, text):
        hours = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
        since = timedelta(hours=hours, minutes=int(clock[2]), seconds=float(clock[3] or 0))
    text = text[: clock.start()] if clock else text
    if re.fullmatch(r"\d{3,8}", text):  # with no marks, and perhaps without its leading zeros
        text, cuts = text.zfill(8 if text[6:] else 6), (-4, -2) if first == "year" else (2, 4)
        text = f"{text[: cuts[0]]} {text[cuts[0] : cuts[1]]} {text[cuts[1] :]}"
    fields = " ".join(map(_field, re.findall(r"\d+|[^\W\d_]+", re.sub(ASIDES, " ", text))))
    for form in FORMS[first] if fields or clock else ():
        year = ("", "") if "y" in form.lower() else (f"{NO_YEAR} ", "%Y ")
        with suppress(ValueError):
            return datetime.strptime(year[0] + fields, year[1] + form) + since
    return None


def _by_date(texts: dict[Any, str], first: str) -> dict[Any, datetime] | None:
    times = {}
    for cell, text in texts.items():
        if (time := _time(text, first)) is None:
            return None
        times[cell] = time
    return times


def _by_count(texts: dict[Any, str]) -> dict[Any, Any] | None:
    """Numbers, or labels of one pattern with a number and perhaps a year: day 2, Q1 2026."""
    if None not in (numbers := {cell: number(cell) for cell in texts}).values():
        return numbers
    patterns = {re.sub(r"\d+", "0", text) for text in texts.values()}
    found = {cell: re.findall(r"\d+", text) for cell, text in texts.items()}
    counted = all(len(x) == 1 or (len(x) == 2 and 4 in map(len, x)) for x in found.values())
    if len(patterns) > 1 or not counted or not re.search("[a-z]", min(patterns)):
        return None
    return {cell: (*map(int, sorted(xs, key=len)[::-1]),) for cell, xs in found.items()}


def _ranks(keys: dict[Any, Any]) -> dict[Any, int]:
    places = {key: place for place, key in enumerate(sorted(set(keys.values())))}
    return {cell: places[key] for cell, key in keys.items()}


def in_order(cells: Collection[Any], place: Callable[[Any], str]) -> dict[Any, int]:
    """The round of each cell, from 0. Two spellings of one time share a round."""
    texts = {cell: re.sub(r"^(\d+)\.0$", r"\1", folded(cell)) for cell in cells}
    for cell in (cell for cell, text in texts.items() if not text):
        raise ValueError(f"{place(cell)}: the period is empty")
    if len(texts) == 1:
        return dict.fromkeys(texts, 0)
    digits = {len(text) if text.isdecimal() else 0 for text in texts.values()}
    dated = 0 in digits and any(number(cell) is None for cell in cells) or digits & {6, 8}
    readings = {first: times for first in FORMS if dated and (times := _by_date(texts, first))}
    if not readings and (counts := _by_count(texts)):
        return _ranks(counts)
    if not readings:
        bad = [cell for cell, text in texts.items() if not any(_time(text, x) for x in FORMS)]
        cause = bad and f"{place(bad[0])}: the period {brief(bad[0])} is no date, time or number"
        raise ValueError(f"{cause or 'some dates have the day first, and some not'}; {REMEDY}")

    def likely(times: Collection[datetime]) -> bool:  # years do not change faster than days
        return len({time.year for time in times}) <= len({(t.month, t.day) for t in times})

    readings = {k: times for k, times in readings.items() if likely(times.values())} or readings
    (first, times), *others = readings.items()
    for other, theirs in ((k, each) for k, each in others if _ranks(each) != _ranks(times)):
        cell = next(cell for cell in cells if times[cell] != theirs[cell])
        raise ValueError(
            f"{place(cell)}: the date {brief(cell)} is ambiguous, since it may have the {first} or "
            f"the {other} first, which puts the periods in another order; {REMEDY}"
        )
    if {(NO_YEAR, 1), (NO_YEAR, 12)} <= {(time.year, time.month) for time in times.values()}:
        raise ValueError(f"with no year, it is ambiguous if January follows December; {REMEDY}")
    return _ranks(times)
