"""Deciding how a column spells numbers and dates: by the column, then its file, then the user, then the book."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pricing.book.cells import Convention, cell_text
from pricing.book.declaration import Column, Kind
from pricing.book.spelling.dates import read_date
from pricing.book.spelling.numbers import read_number
from pricing.files.reading.refusals import Ambiguous
from pricing.files.reading.table import RawColumn, RawTable
from pricing.language import tr
from pricing.problems import Problem

_PLAIN_NUMBERS = re.compile(r"(?:(?:-?[0-9]{1,18}(?:\.[0-9]{1,25})?)?\n)*+")
_PROVES_POINT = re.compile(r"\.(?![0-9]{3}\n)|[0-9]{4}\.|(?<![0-9])0\.")
_GROUPED_BY_POINTS = re.compile(r"\.[0-9]{3}[.,][0-9]")
# A date in the other order is a slip, not a doubt, where it is outnumbered by this much.
_CLEAR_MAJORITY = 4


@dataclass(frozen=True)
class Hints:
    """What the user said about a file. It settles only what the file leaves open."""

    decimal: str | None = None
    day_first: bool | None = None
    encoding: str | None = None


@dataclass
class _Evidence:
    """How many of a column's texts prove each decimal mark or date order, and the first that has two readings."""

    table: RawTable
    name: str
    is_date: bool
    proofs: Counter[str | bool] = field(default_factory=Counter)
    doubt: str | None = None


def plain_numbers(cells: Sequence[object]) -> str | None:
    """The cells as lines, if each is a blank or a number as Aliquot writes it. Such a column needs no parsing."""
    if set(map(type, cells)) != {str}:
        return None
    lines = "\n".join(map(str, cells)) + "\n"
    return lines if lines.count("\n") == len(cells) and _PLAIN_NUMBERS.fullmatch(lines) else None


class Conventions:
    """The convention of every column of some tables. `notes` warns of columns that mix decimal marks."""

    def __init__(self, tables: Iterable[RawTable], hints: Hints) -> None:
        self._hints = hints
        self._evidence = {
            (table, name): _weigh(table, table.spec[name], column)
            for table in tables
            for name, column in table.columns.items()
            if name in table.spec and (table.spec[name].kind.is_number or table.spec[name].kind is Kind.DATE)
        }
        self.notes = [_mixed(one) for one in self._evidence.values() if not one.is_date and len(one.proofs) > 1]

    def of(self, table: RawTable, name: str) -> Convention:
        evidence = self._evidence.get((table, name))
        if evidence is None:
            return Convention()
        decided = self._decide(evidence)
        if evidence.is_date:
            return Convention(day_first=None if decided is None else bool(decided), from_1904=table.grid.from_1904)
        return Convention(str(decided or "."), point_groups=decided == ",")

    def _decide(self, column: _Evidence) -> str | bool | None:
        hint = self._hints.day_first if column.is_date else self._hints.decimal
        ranked = column.proofs.most_common()
        if _is_stray_comma(column):
            return self._settled(column, hint)
        if len(ranked) == 1 or (ranked and column.is_date and ranked[0][1] >= _CLEAR_MAJORITY * ranked[1][1]):
            return ranked[0][0]
        if column.doubt is None:
            # Dates in both orders cannot all be right, so those against the column become problems.
            return (ranked[0][0] if hint is None else hint) if ranked and column.is_date else None
        return self._settled(column, hint if ranked else self._from_outside(column, column.doubt, hint))

    @staticmethod
    def _settled(column: _Evidence, decided: str | bool | None) -> str | bool:
        if decided is None:
            raise _ambiguity(column, column.doubt or "")
        return decided

    def _from_outside(self, column: _Evidence, doubt: str, hint: str | bool | None) -> str | bool | None:
        grid = column.table.grid
        book = [one for one in self._evidence.values() if one.is_date == column.is_date]
        sheet = [one for one in book if one.table.grid is grid]
        in_file = _proven(sheet) or _proven(one for one in book if one.table.grid.file == grid.file)
        if in_file == {","} and grid.separator == "," and "." in doubt and not any(map(_groups_with_points, sheet)):
            return hint
        if len(in_file) == 1:
            return in_file.pop()
        if grid.separator == "," and not column.is_date:
            # Between commas a point is a decimal point, as in every file that Aliquot writes.
            doubts = [doubt] if in_file else [one.doubt or "" for one in sheet]
            if any("." in text for text in doubts):
                return "."
        if hint is not None or in_file:
            return hint
        proven = _proven(one for one in book if one.table.grid.separator == grid.separator)
        if not proven:
            # A file with another separator came from another program. It cannot turn 99,722 into thousands.
            proven = {proof for proof in _proven(book) if column.is_date or str(proof) in doubt}
        return proven.pop() if len(proven) == 1 else None


def _is_stray_comma(column: _Evidence) -> bool:
    """One "98,5" typed into a comma-separated file must not turn its 99.722 into thousands."""
    in_doubt = column.table.grid.separator == "," and "." in (column.doubt or "")
    return in_doubt and set(column.proofs) == {","} and not _groups_with_points(column)


def _groups_with_points(column: _Evidence) -> bool:
    return any(_GROUPED_BY_POINTS.search(cell_text(cell)) for cell in column.table.columns[column.name].cells)


def _proven(columns: Iterable[_Evidence]) -> set[str | bool]:
    return {proof for column in columns for proof in column.proofs}


def _weigh(table: RawTable, column: Column, raw: RawColumn) -> _Evidence:
    evidence = _Evidence(table, column.name, column.kind is Kind.DATE)
    lines = None if evidence.is_date else plain_numbers(raw.cells)
    if lines is not None and ("." not in lines or _PROVES_POINT.search(lines)):
        evidence.proofs.update("." if "." in lines else "")
        return evidence
    for text in raw.cells:
        if isinstance(text, str) and text:
            proof, ambiguous = _date_proof(text) if evidence.is_date else _number_proof(column, text)
            if proof is not None:
                evidence.proofs[proof] += 1
            elif ambiguous and evidence.doubt is None:
                evidence.doubt = text
    return evidence


def _date_proof(text: str) -> tuple[bool | None, bool]:
    date = read_date(text)
    if date is None or (date.dotted and date.day_first is None):
        return None, False
    return date.proven_day_first, date.is_ambiguous


def _number_proof(column: Column, text: str) -> tuple[str | None, bool]:
    number = read_number(text)
    if number is None:
        return None, False
    if number.is_ambiguous and column.unit == "%":
        return "," if "," in text else ".", False
    return number.proven_mark, number.is_ambiguous


def _ambiguity(column: _Evidence, text: str) -> Ambiguous:
    row = int(np.argmax(column.table.columns[column.name].where(lambda cell: cell == text)))
    place = str(column.table.place(row, column.name))
    if column.is_date and (date := read_date(text)):
        return Ambiguous("day_first", text, place, {True: str(date.day_first), False: str(date.month_first)})
    by_point, by_comma, _ = read_number(text) or (None, None, "")
    return Ambiguous("decimal", text, place, {".": cell_text(by_point), ",": cell_text(by_comma)})


def _mixed(column: _Evidence) -> Problem:
    message, remedy = tr("The column mixes decimal points and decimal commas."), tr("Check its figures.")
    return Problem("warning", "mixed_decimals", message, remedy, column.table.place(None, column.name))
