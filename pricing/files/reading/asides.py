"""Telling titles, notes and totals from data. A doubtful row stays, and validation then reports it."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from pricing.arrays import Bools, Floats
from pricing.book.cells import BadCell, Percent, cell_text
from pricing.book.declaration import Kind
from pricing.book.spelling.numbers import read_number
from pricing.book.spelling.words import unaccented
from pricing.files.reading.names import column_named, sheet_named
from pricing.files.reading.table import RawColumn, RawTable, is_figure
from pricing.language import tr
from pricing.problems import Problem

_TOTAL_WORD = r"(?:grand |sub-?)?totals?|sum|suma|spolu|celkom|celkem|celkovo|(?:medzi|mezi|celkovy )?(?:sucet|soucet)"
_TOTAL = re.compile(rf"(?:{_TOTAL_WORD})(?:[ :(].*)?|.* (?:{_TOTAL_WORD}):?")
_NOTE = re.compile(
    r"(?:notes?|source|prepared|generated|printed|exported|created|page|disclaimer|end|poznamk[ay]|pozn|zdroj"
    r"|vypracovala?|zpracovala?|vytvorene|vytvoreno|strana|koniec|konec)(?:[ :.].*)?|[*#©] ?\D.*|.*:|[-=_*]{3,}",
    re.DOTALL,
)
_SUM = re.compile(r"=(?:SUM|SUBTOTAL)\([^()]*:[^()]*\)", re.IGNORECASE)
_UNITS = re.compile(r"ks|pcs|[dmry]{1,4}[-./ ]+[dmry]{1,4}[-./ ]+[dmry]{1,4}")
_SCALE = re.compile(r"\b(?:v tis(?:ic[a-z]+)?|v mil(?:ion[a-z]+)?|in (?:thousands|millions))\b|(?<!\d)'000\b")
_NAMING = ("id", "fund", "issuer", "agreement", "setting")
_SHOWN_ROWS, _SHOWN_LENGTH = 5, 40


def names_in(table: RawTable) -> set[str]:
    """The funds, instruments and the like that sound rows name. A row that names one is never a note."""
    described = sum(one.filled for name, one in table.columns.items() if _kind(table, name) not in (None, Kind.NUMBER))
    rows = np.flatnonzero(_complete(table) & (described > 1))
    return {
        cell_text(cell) for name in _NAMING if name in table.columns for cell in table.columns[name].take(rows).cells
    }


def without_asides(table: RawTable, names: Callable[[], Collection[str]] = tuple) -> tuple[RawTable, list[Problem]]:
    """The data rows, and a notice of what else was there. `names` gives the names in the rest of the book."""
    filled = sum((column.filled for column in table.columns.values()), np.zeros(len(table), np.int64))
    doubtful = ~_complete(table) | (filled < 2)
    for name, column in table.columns.items():
        if (_kind(table, name) is Kind.TEXT and table.spec[name].required) or name == next(iter(table.columns)):
            doubtful |= column.where(partial(_stands_out, table, name))
    judge = _Judge(table, names, filled > 0)
    asides = [row for row in np.flatnonzero(doubtful & (filled > 0)).tolist() if judge.is_aside(row)]
    keep = filled > 0
    keep[asides] = False
    titles = [row + 1 for row in range(table.header) if any(table.grid.texts(row))]
    skipped = titles + table.rows[asides].tolist()
    notes = [_notice(table, skipped), *_other_scale(table, skipped)] if skipped else []
    return table if keep.all() else table.take(np.flatnonzero(keep)), notes


def _other_scale(table: RawTable, skipped: Sequence[int]) -> list[Problem]:
    rows = (row for row in skipped if _SCALE.search(_plain(" ".join(table.grid.texts(row - 1)))))
    if (row := next(rows, None)) is None:
        return []
    message = tr("A title or a note speaks of thousands or millions, but the figures are taken as they stand.")
    return [Problem("warning", "other_scale", message, tr("Check its figures."), replace(table.place(), row=row))]


def _kind(table: RawTable, name: str) -> Kind | None:
    return table.spec[name].kind if name in table.spec else None


def _complete(table: RawTable) -> Bools:
    complete = np.ones(len(table), bool)
    for name, column in table.columns.items():
        if name in table.spec and table.spec[name].required:
            complete &= column.filled
    return complete


def _plain(cell: object) -> str:
    return unaccented(cell).lower() if isinstance(cell, str) else ""


def _stands_out(table: RawTable, name: str, cell: object) -> bool:
    text = _plain(cell)
    if not text or (text[-1].isdigit() and " " not in text):
        return False
    return bool(_TOTAL.fullmatch(text) or _NOTE.fullmatch(text)) or text.count(" ") > 1 or _is_title(table, name, cell)


def _is_title(table: RawTable, name: str, cell: object) -> bool:
    return isinstance(cell, str) and (cell == name or column_named(table.spec, cell) == name)


class _Judge:
    def __init__(self, table: RawTable, names: Callable[[], Collection[str]], filled: Bools) -> None:
        self._table, self._other_names, self._filled = table, names, filled
        self._totals: list[int] = []
        self._sums: dict[str, list[Floats]] = {}

    @cached_property
    def _names(self) -> Collection[str]:
        return self._other_names()

    @cached_property
    def _own_names(self) -> Collection[str]:
        return names_in(self._table)

    def is_aside(self, row: int) -> bool:
        table = self._table
        cells = {name: cell for name, column in table.columns.items() if (cell := column[row]) != ""}
        known = {name: cell for name, cell in cells.items() if name in table.spec}
        if not known:
            return len(cells) == 1 or self._is_total(row, cells) or self._is_note(row, cells)
        if self._is_header(row, known):
            return True
        if self._is_total(row, cells):
            self._totals.append(row)
            return True
        return self._is_note(row, cells)

    def _is_header(self, row: int, cells: dict[str, object]) -> bool:
        """The header again, perhaps in another language, or a row of units right under it."""
        table = self._table
        titles = sum(_is_title(table, name, cell) for name, cell in cells.items())
        if titles > 1 and 2 * titles > len(cells) and not any(map(is_figure, cells.values())):
            return True
        units = {name: _plain(cell).strip("()[]").removesuffix(" p.a.") for name, cell in cells.items()}
        return row == 0 and all(
            unit and (unit == table.spec[name].unit or _UNITS.fullmatch(unit)) for name, unit in units.items()
        )

    def _is_total(self, row: int, cells: dict[str, object]) -> bool:
        words = {
            name: cell
            for name, cell in cells.items()
            if _kind(self._table, name) in (Kind.DATE, Kind.TEXT) or not (is_figure(cell) or isinstance(cell, BadCell))
        }
        figures = [name for name in cells if name not in words]
        if not words:
            is_sum = all(isinstance(cell, BadCell) and _SUM.fullmatch(cell.text) for cell in cells.values())
            return is_sum or self._adds_up(row, figures, 2)
        label = next((name for name, cell in words.items() if _TOTAL.fullmatch(_plain(cell))), None)
        if label is None or words[label] in self._names:
            return False
        others = words.keys() - {label}
        if not others <= {"fund", "currency"}:
            # A count of rows may stand under any column.
            return label == next(iter(cells)) and all(cell_text(words[name]).isdigit() for name in others)
        if not self._is_complete(cells):
            return True
        is_bare = not others and bool(figures) and re.fullmatch(rf"(?:{_TOTAL_WORD}):?", _plain(words[label]))
        return bool(is_bare) or self._adds_up(row, figures, 1 + (label != "id"))

    def _is_note(self, row: int, cells: dict[str, object]) -> bool:
        first = next(iter(cells.values()))
        if not isinstance(first, str) or any(cell_text(cell) in self._names for cell in cells.values()):
            return False
        words = re.split(r"[\s;,|]+", first)
        if len(cells) == 1 and self._is_unsplit_row(first, words):
            return False
        if len(cells) == 1 and self._is_complete(cells):
            # One cell is a whole row of Funds or Issuers, so it takes a sentence or a gap to make it a note.
            is_sentence = ": " in first or first[0] in "*#" or (len(words) > 3 and first[-1] == ".")
            return is_sentence or (len(words) > 1 and row > 0 and not self._filled[row - 1])
        figures = [name for name, cell in cells.items() if is_figure(cell)]
        if _NOTE.fullmatch(_plain(first)):
            return len(cells) == 1 or not self._is_complete(cells) or (len(words) > 1 and not self._is_sound(cells))
        if figures:
            return False
        if len(cells) > 1:
            return len(words) > 2 and not self._is_sound(cells)
        return len(words) > 1 or sheet_named(first) is not None

    def _is_unsplit_row(self, text: str, words: Sequence[str]) -> bool:
        """A row of data with the wrong separator lands in one cell."""
        separated = max(map(text.count, ";|\t")) > 1 or len(re.findall(r",\S", text)) > 1
        return any(map(is_figure, words)) and (separated or words[0] in self._names or words[0] in self._own_names)

    def _is_complete(self, cells: Collection[str]) -> bool:
        table = self._table
        return all(one.name in cells for one in table.spec.columns if one.required and one.name in table.columns)

    def _is_sound(self, cells: dict[str, object]) -> bool:
        """Whether any typed cell fits its column; a sentence split at its commas has none that does."""
        kinds = {name: _kind(self._table, name) for name in cells}
        typed = [name for name, kind in kinds.items() if kind not in (None, Kind.TEXT)]
        if not typed:
            return self._is_complete(cells) and not _NOTE.fullmatch(_plain(next(iter(cells.values()))))
        return any(
            is_figure(cells[name]) if kinds[name] is Kind.NUMBER else " " not in cell_text(cells[name])
            for name in typed
            if kinds[name] is not Kind.DATE
        )

    def _adds_up(self, row: int, names: Sequence[str], fewest: int) -> bool:
        """Whether a figure is the sum of the rows since the last total, or of all the rows above."""
        since = self._totals[-1] + 1 if self._totals else 0
        for name in names:
            if name not in self._sums:
                self._sums[name] = [_numbers(self._table.columns[name], mark) for mark in (0, 1)]
            for numbers in self._sums[name]:
                running = numbers[-1]
                for start, left_out in ((since, []), (0, self._totals)):
                    total = running[row] - running[start] - numbers[0][left_out].sum()
                    enough = row - start - len(left_out) >= fewest
                    if enough and total and math.isclose(total, numbers[0][row], rel_tol=1e-9, abs_tol=0.011):
                        return True
        return False


def _numbers(column: RawColumn, mark: int) -> Floats:
    """A column's figures by one decimal mark, and under them the sum of the rows above each."""

    def number(cell: object) -> float:
        read = None if isinstance(cell, Percent) else read_number(cell_text(cell))
        return cell if isinstance(cell, float) else (read and (read.by_point, read.by_comma)[mark]) or 0.0

    figures = np.array(list(map(number, column.cells)), float)[column.codes]
    return np.stack([figures, np.cumsum(figures) - figures])


def _notice(table: RawTable, rows: Sequence[int]) -> Problem:
    def shown(row: int) -> str:
        text = " ".join(filter(None, table.grid.texts(row - 1)))
        return f"{row} “{text[:_SHOWN_LENGTH]}{'…' * (len(text) > _SHOWN_LENGTH)}”"

    listed = ", ".join([*map(shown, rows[:_SHOWN_ROWS]), *map(str, rows[_SHOWN_ROWS : 10 * _SHOWN_ROWS])])
    listed += ", …" * (len(rows) > 10 * _SHOWN_ROWS)
    message = tr("Rows skipped as titles, notes or totals: {rows}.", rows=listed)
    return Problem("notice", "rows_skipped", message, place=table.place())
