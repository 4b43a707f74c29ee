"""Delimited text as people save it: any common encoding, separator and decimal mark."""

import codecs
import csv
import io
import os
import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from . import checks
from .checks import brief

MAX_BYTES = 100 * 2**20
HEADER_LINES = 100  # how far down a header is looked for


class Table(NamedTuple):
    separator: str
    header: list[str]  # folded
    rows: list[tuple[int, list[str]]]  # each with its line number


def folded(text: str) -> str:
    """Text without its letter case, stray spaces and invisible marks."""
    visible = re.sub("[\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(visible.casefold().split())


def _decoded(path: str | os.PathLike[str]) -> str:
    with Path(path).open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise ValueError(f"the file is larger than {MAX_BYTES // 2**20} MB, which is the limit")
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise ValueError("the file is a workbook or an archive, not text; save the table as CSV")
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif raw[:200].count(0) > len(raw[:200]) // 4:  # UTF-16 without its mark
        encodings = ["utf-16-be" if raw[:200:2].count(0) > raw[1:200:2].count(0) else "utf-16-le"]
    else:
        raw, encodings = raw.removeprefix(codecs.BOM_UTF8), ["utf-8", "cp1252", "latin-1"]
    for encoding in encodings:
        try:
            return raw.decode(encoding).rstrip("\x1a")  # DOS's end-of-file mark
        except UnicodeDecodeError:
            continue
    raise ValueError(f"the file starts like {encodings[0]} text, but is cut short or damaged")


def read(path: str | os.PathLike[str], columns: Sequence[str]) -> Table:
    """The rows under the first line that names all these columns. Empty rows are left out."""
    lines = io.StringIO(_decoded(path), newline=None).readlines()
    wanted = {folded(column) for column in columns}
    nearest: tuple[tuple[int, int], int, list[str]] = ((0, 0), 0, [])
    for number, line in enumerate(islice(lines, HEADER_LINES), 1):
        for separator in ",;\t|":
            cells = next(
                csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), []
            )
            header = [folded(cell) for cell in cells]
            if wanted <= set(header):
                return Table(separator, header, _rows(lines, number, separator, header))
            likeness = (len(wanted & set(header)), sum(map(bool, header)))
            if likeness > nearest[0]:
                nearest = (likeness, number, [cell.strip() for cell in cells[:20]])
    seen = f"line {nearest[1]} has {nearest[2]}" if nearest[1] else "the file is empty"
    raise ValueError(
        f"no header with the columns {list(columns)} in the first {HEADER_LINES} lines: {seen}; "
        "name your columns with side=, price= and quantity="
    )


def _rows(
    lines: list[str], skip: int, separator: str, header: list[str]
) -> list[tuple[int, list[str]]]:
    reader = csv.reader(lines[skip:], delimiter=separator, skipinitialspace=True)
    width = max(i for i, name in enumerate(header, 1) if name)
    rows, number = [], skip + 1
    try:
        for cells in reader:
            # A cell may span lines, but not by swallowing the rows after a stray quote.
            if any(
                part.count(separator) >= width - 1
                for cell in cells
                for part in cell.split("\n")[1:]
            ):
                raise csv.Error("a quote is not closed")
            if any(cell.strip() for cell in cells[width:]):
                raise csv.Error(
                    f"{len(cells)} cells under a header of {width}; "
                    f"a cell that holds {separator!r} must be in quotes"
                )
            if any(map(folded, cells)):
                rows.append((number, cells + [""] * (len(header) - len(cells))))
            number = skip + reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {number}: {error}") from None
    return rows


def _pattern(decimal: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{other} '’])(?:\d{{3}}(?P=mark))*\d{{3}}"
    lakhs = rf"[1-9]\d?(?:[{other}]\d\d)+[{other}]\d{{3}}"
    digits = rf"(?:{grouped}|{lakhs}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:e[+-]?\d{{1,3}})?", re.ASCII)


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _readings(cell: str) -> dict[str, Fraction]:
    """The cell's value under each decimal mark that can explain it."""
    text = " ".join(cell.casefold().replace("\u2212", "-").replace("\u200b", "").split())
    return {
        mark: Fraction(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", "."))
        for mark, pattern in PATTERNS.items()
        if len(text) < 200 and pattern.fullmatch(text)
    }


def numbers(
    cells: Sequence[tuple[int, str, str]], separator: str, decimal: str | None
) -> list[Fraction]:
    """The values of cells given as (line, column, text), all read with one decimal mark.

    Any number that only one mark explains decides for the file.
    """
    known = {text: _readings(text) for text in {cell[2] for cell in cells}}
    why = f"decimal={decimal!r} was given"
    if decimal is not None:
        checks.choice(decimal, "decimal", (".", ","))
    elif decider := next((cell for cell in cells if len(known[cell[2]]) == 1), None):
        (decimal,) = known[decider[2]]
        why = f"{brief(decider[2])} on line {decider[0]} makes {decimal!r} the decimal mark"
    elif separator == "," and not any("," in text for text in known):
        decimal = "."  # where commas separate and no number holds one, a point is a decimal point
    values = []
    for line, column, text in cells:
        readings, where = known[text], f"line {line}: the {column} {brief(text)}"
        if not readings:
            raise ValueError(
                f"{where} is not a plain number" if text.strip() else f"{where} is empty"
            )
        if decimal is None and readings["."] != readings[","]:
            raise ValueError(
                f"{where} could be {brief(readings['.'])} or {brief(readings[','])}; "
                "pass decimal='.' or decimal=','"
            )
        if decimal and decimal not in readings:
            raise ValueError(f"{where} cannot be read, as {why}")
        values.append(readings[decimal or "."])
    return values
