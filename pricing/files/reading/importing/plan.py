"""What an import would do to a book, to be seen before it is done."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pricing.arrays import Bools, Ints
from pricing.book.book import Book
from pricing.book.cells import cell_text
from pricing.book.sheet import Sheet
from pricing.book.sheets import INSTRUMENTS
from pricing.book.validation import MOST_LISTED, validate
from pricing.book.validation.duplicates import group_keys
from pricing.files.reading.grid import Grid
from pricing.files.reading.importing.extract import extract
from pricing.files.reading.importing.mapping import UNITS, VALUATION_DATE, ImportMapping
from pricing.files.reading.importing.merge import Merge, merge
from pricing.files.reading.importing.source import Source
from pricing.language import mark, tr
from pricing.problems import Place, Problem
from pricing.reports.report import Report
from pricing.reports.table import Field, Table, number

_LINE_SHOWN = 36
OUTCOMES = {
    "rejected": mark("Rejected"),
    "removed": mark("Removed"),
    "changed": mark("Changed"),
    "added": mark("Added"),
    "unchanged": mark("Unchanged"),
}


@dataclass(frozen=True, eq=False)
class Plan:
    """`book` is the book afterwards. `rejected` has the file's row numbers by sheet, and `rejections` says why."""

    file: str
    book: Book
    merges: Sequence[Merge]
    rejected: dict[str, Ints]
    rejections: Sequence[Problem]
    notes: Sequence[Problem]
    grid: Grid | None = None

    def count(self, outcome: str) -> int:
        """Rows of the book; but rejected are the file's, each of which may have been meant for several sheets."""
        if outcome == "rejected":
            return len(np.unique(np.concatenate(list(self.rejected.values()))))
        return sum(self._counts(one)[outcome] for one in self.merges)

    @property
    def changes_book(self) -> bool:
        return any(one.result is not one.old for one in self.merges)

    def summary(self) -> Table:
        outcomes = ("added", "changed", "removed", "unchanged", "rejected")
        fields = [Field("sheet", tr("Sheet")), *(number(key, tr(OUTCOMES[key]), 0) for key in outcomes)]
        rows = [{"sheet": one.old.name, **self._counts(one)} for one in self.merges]
        return Table.from_rows("sheets", tr("By sheet"), fields, rows)

    def details(self, most: int = MOST_LISTED) -> Table:
        """A line for each row that is not unchanged, at most `most` of each outcome on each sheet."""
        fields = [
            Field("outcome", tr("Outcome")),
            Field("sheet", tr("Sheet")),
            number("row", tr("Row in the file"), 0),
            Field("key", tr("What")),
            Field("detail", tr("Details")),
        ]
        lines: list[tuple[str, str | None, int | None, str | None, str]] = [
            ("rejected", one.place.sheet, one.place.row, one.id or self._line(one), _reason(one))
            for one in self.rejections
        ]
        lines += (line for one in self.merges for line in _lines(one, most))
        lines.sort(key=lambda line: list(OUTCOMES).index(line[0]))
        rows = [(tr(OUTCOMES[outcome]), *rest) for outcome, *rest in lines]
        keys = [one.key for one in fields]
        return Table.from_rows("rows", tr("Rows"), fields, [dict(zip(keys, row, strict=True)) for row in rows])

    def report(self, most: int = MOST_LISTED) -> Report:
        blocks = [self.summary(), replace(self, rejections=()).details(most)]
        return Report(tr("Import of {file}", file=self.file), blocks=blocks, problems=[*self.rejections, *self.notes])

    def _line(self, problem: Problem) -> str | None:
        """How a row without an id starts in the file."""
        if self.grid is None or problem.place.row is None:
            return None
        return " ".join(filter(None, self.grid.texts(problem.place.row - 1)))[:_LINE_SHOWN]

    def _counts(self, one: Merge) -> dict[str, int]:
        counts = {"added": len(one.added), "changed": len(one.changed), "removed": len(one.removed)}
        return counts | {"unchanged": one.unchanged, "rejected": len(self.rejected[one.old.name])}


def plan_import(source: Source, mapping: ImportMapping, book: Book, date: dt.date) -> Plan:
    sheets, notes = extract(source, mapping, book, date)
    for unit in dict.fromkeys(mapping.units.values()):
        titles = ", ".join(title for title, one in mapping.units.items() if one == unit)
        notes.append(Problem("notice", "unit", tr("Unit of {titles}: {unit}.", titles=titles, unit=tr(UNITS[unit]))))
    if mapping.constants.get("date") == VALUATION_DATE and "date" not in mapping.columns.values():
        notes.append(Problem("notice", "dated", tr("The file gives no date, so its rows are dated {date}.", date=date)))
    return replace(plan_rows(source.name, sheets, book, notes, mapping.replace), grid=source.grid(mapping.sheet))


def plan_rows(
    file: str, sheets: Sequence[Sheet], book: Book, notes: Sequence[Problem] = (), replace_funds: bool = False
) -> Plan:
    """Rows that would not be valid in the book are rejected, from every sheet that their line of the file fills."""
    refused = {sheet.name: np.zeros(len(sheet), bool) for sheet in sheets}
    rejections: list[Problem] = []
    for sheet in sheets:
        for (row, column), cell in list(sheet.bad.items())[:MOST_LISTED]:
            rejections.append(_in_file(Problem("error", "bad_cell", cell.message, cell.remedy), sheet, row, column))
        refused[sheet.name][[row for row, _ in sheet.bad]] = True
    while True:
        if len(sheets) > 1:
            lines = np.concatenate([_file_rows(sheet)[refused[sheet.name]] for sheet in sheets])
            refused = {sheet.name: np.isin(_file_rows(sheet), lines) for sheet in sheets}
        merges = [_merge(book, sheet, np.flatnonzero(refused[sheet.name]), replace_funds) for sheet in sheets]
        after = book.with_sheets(*(one.result for one in merges if one.result is not one.old))
        findings, is_clean = validate(after).findings, True
        for sheet, one in zip(sheets, merges, strict=True):
            found = findings[sheet.name]
            failed = np.flatnonzero(found.failed[one.lands])
            for row in failed[:MOST_LISTED].tolist():
                error = next(problem for problem in found.of(int(one.lands[row])) if problem.severity == "error")
                rejections.append(_in_file(_said_of_file(error), one.new, row, error.place.column))
            refused[sheet.name] |= _among(sheet, one.new.take(failed))
            is_clean &= not len(failed)
        if is_clean:
            break
    # One reason a line: a bond without terms is also a position in an unknown security.
    reasons: dict[object, Problem] = {}
    for problem in sorted(rejections, key=lambda one: (one.place.row or 0, one.code.startswith("unknown_"))):
        reasons.setdefault(problem.place.row, problem)
    rejected = {sheet.name: _file_rows(sheet)[refused[sheet.name]] for sheet in sheets}
    return Plan(file, after, merges, rejected, list(reasons.values()), [*notes, *_unknown_ids(after, merges)])


def _reason(problem: Problem) -> str:
    column, text = problem.place.column or "", f"{problem.message} {problem.remedy}"
    return text if text.startswith(column) else f"{column}: {text}"


def _merge(book: Book, sheet: Sheet, refused: Ints, replace_funds: bool) -> Merge:
    return merge(book[sheet.name], sheet.without_rows(refused), replace_funds, sheet.take(refused))


def _file_rows(sheet: Sheet) -> Ints:
    return sheet.origin.rows if sheet.origin else np.arange(len(sheet)) + 2


def _among(sheet: Sheet, rows: Sheet) -> Bools:
    """The rows of `sheet` that `rows` were taken from: one line of the file may have made many."""
    if not len(rows):
        return np.zeros(len(sheet), bool)
    keys = group_keys(sheet.joined(rows), sheet.spec.key)
    same_key = np.isin(keys[: len(sheet)], keys[len(sheet) :])
    return same_key & np.isin(_file_rows(sheet), _file_rows(rows))


def _said_of_file(problem: Problem) -> Problem:
    """Validation speaks of the book's rows and header, which the user of an import has not seen."""
    if problem.code == "duplicate" and problem.place.column != "id":
        return replace(problem, message=tr("Another row gives a different figure for the same day."))
    if problem.code == "duplicate":
        return replace(problem, message=tr("Another row or sheet has the same id, with other terms."))
    return problem


def _in_file(problem: Problem, sheet: Sheet, row: int, column: str | None) -> Problem:
    id = cell_text(sheet.cell(row, "id")) if "id" in sheet.spec else ""
    return replace(problem, place=replace(sheet.place(row, column), index=None), id=id or None)


def _unknown_ids(book: Book, merges: Sequence[Merge]) -> list[Problem]:
    priced = {id for one in merges if one.old.name == "Prices" for id in one.new.labels("id").distinct()}
    if unknown := priced and priced.difference(*(book[name].labels("id").names for name in INSTRUMENTS)):
        message = tr("Ids with a price that the book has no instrument for: {count}.", count=len(unknown))
        return [Problem("warning", "unknown_instrument", message, place=Place("Prices"))]
    return []


def _lines(one: Merge, most: int) -> Iterator[tuple[str, str, int | None, str, str]]:
    old, new, key = one.old, one.new, one.old.spec.key

    def line(outcome: str, sheet: Sheet, row: int, detail: str = "") -> tuple[str, str, int | None, str, str]:
        cells = {name: cell_text(cell) for name, cell in sheet.record(row).items()}
        what = ", ".join(cells[name] for name in key if name in cells)
        detail = detail or "; ".join(f"{name}: {text}" for name, text in cells.items() if name not in key)
        return outcome, old.name, sheet.place(row).row if sheet is new else None, what, detail

    yield from (line("removed", old, row) for row in one.removed[:most].tolist())
    for row in one.changed[:most].tolist():
        cells = ((name, old.cell(one.twin[row], name)) for name, rows in one.changes.items() if rows[row])
        moves = (f"{name}: {cell_text(was) or '–'} → {cell_text(new.cell(row, name))}" for name, was in cells)
        yield line("changed", new, row, "; ".join(moves))
    yield from (line("added", new, row) for row in one.added[:most].tolist())
