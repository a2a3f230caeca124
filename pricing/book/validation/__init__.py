"""Every problem of a book that does not depend on the valuation date."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import partial

from pricing.book.book import Book
from pricing.book.sheets import SHEETS
from pricing.book.validation import cells, duplicates, references, rows
from pricing.book.validation.check import Check
from pricing.language import current, tr
from pricing.problems import Findings, Place, Problem

# Of one kind on one sheet. Rows beyond it are still invalid, and still marked on their cells.
MOST_LISTED = 500


@dataclass(frozen=True)
class Validation:
    """`findings[sheet].failed` marks the rows that nothing may use."""

    book: Book
    findings: dict[str, Findings]

    def notes(self, sheets: Collection[str]) -> list[Problem]:
        """What reading the file found about these sheets, or about the book as a whole."""
        return [note for note in self.book.notes if note.place.sheet in sheets or note.place.sheet not in SHEETS]

    def problems(self, sheets: Iterable[str] | None = None) -> list[Problem]:
        names = list(SHEETS if sheets is None else sheets)
        found = self.notes(names)
        for name in names:
            found += [problem for _, problem in self.findings[name].each(most=MOST_LISTED)]
            for count, first in self.findings[name].beyond(MOST_LISTED):
                if first.place.index is not None:
                    more = tr("More rows with the same problem: {count}.", count=count)
                    found.append(replace(first, message=f"{first.message} {more}"))
            if unknown := self.book[name].unknown_columns:
                message = tr("These columns are kept but not used: {names}.", names=", ".join(unknown))
                found.append(Problem("notice", "unknown_columns", message, place=self.book[name].place()))
        if self.book.extras:
            message = tr("These sheets are kept but not used: {names}.", names=", ".join(self.book.extras))
            found.append(Problem("notice", "unknown_sheets", message, place=Place()))
        return list(dict.fromkeys(found))


def validate(book: Book) -> Validation:
    """Checks again only the sheets that an edit could have affected."""
    findings = {}
    for name in SHEETS:
        sheet = book[name]
        inputs = (sheet, current(), *references.inputs(book, sheet))
        findings[name] = book.memo.get(("validation", name), inputs, partial(_check, book, name))
    return Validation(book, findings)


def _check(book: Book, name: str) -> Findings:
    check = Check(book[name])
    if len(check.sheet):
        cells.check_cells(check)
        rows.check_rows(check)
        duplicates.check_duplicates(check, book.memo)
        references.check_references(check, book)
    return check.findings
