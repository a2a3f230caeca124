"""The other side's valuation, from any table that the importer can read."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.sheets.review import THEIRS
from pricing.files.reading import read_table
from pricing.files.reading.asides import without_asides
from pricing.files.reading.conventions import Conventions, Hints
from pricing.files.reading.importing.guess import guess_mapping
from pricing.files.reading.importing.source import Source
from pricing.files.reading.names import match_columns
from pricing.files.reading.sheets import typed_sheet
from pricing.files.reading.table import RawTable, shifted_rows
from pricing.language import tr
from pricing.problems import AliquotError, Problem


@dataclass(frozen=True)
class Theirs:
    sheet: Sheet
    notes: list[Problem]


class Layout:
    """A file's likeliest table: its `titles`, and the title `guessed` for each column that has a known name."""

    def __init__(self, source: Source, sheet: str | None = None) -> None:
        self.source = source
        self._mapping = guess_mapping(source, Book(), sheet=sheet, targets=("Positions",))
        self.sheet, self.titles = self._mapping.sheet, list(self._mapping.titles)
        matched = match_columns(THEIRS, self.titles, loosely=True)
        self.guessed = {name: self.titles[places[0]] for name, places in matched.items()}

    def examples(self) -> dict[str, object]:
        """The first cell under each title that is not blank."""
        columns = self.source.columns(self._mapping)[0]
        return {title: next((cell for cell in one.cells if cell != ""), "") for title, one in columns.items()}

    def read(self, titles: Mapping[str, str], hints: Hints) -> Theirs:
        """With each column taken from the title given for it."""
        grid, header = self.source.grid(self.sheet), self._mapping.header - 1
        columns, rows = self.source.columns(self._mapping)
        if absent := [title for title in titles.values() if title not in columns]:
            text = tr("{file} has no column “{title}”. Its columns are: {titles}.")
            raise AliquotError(text.format(file=self.source.name, title=absent[0], titles=", ".join(columns)))
        if missing := [one.name for one in THEIRS.columns if one.required and one.name not in titles]:
            raise AliquotError(
                tr("Say which column of {file} holds: {names}.", file=self.source.name, names=", ".join(missing))
            )
        names = {title: name for name, title in titles.items()}
        named = {names.get(title, f"“{title}”"): column for title, column in columns.items()}
        table, skipped = without_asides(RawTable(grid, THEIRS, header, named, rows, shifted_rows(grid, header)))
        conventions = Conventions([table], hints)
        return Theirs(typed_sheet(table, conventions), [*grid.notes, *skipped, *conventions.notes])


def read_theirs(path: Path, hints: Hints, sheet: str | None = None, titles: Mapping[str, str] | None = None) -> Theirs:
    """`titles` names the file's column for those of ours that it calls something unknown."""
    if titles:
        layout = Layout(Source.read(path, hints.encoding), sheet)
        guessed = {name: title for name, title in layout.guessed.items() if title not in titles.values()}
        return layout.read({**guessed, **titles}, hints)
    notes: list[Problem] = []
    table = read_table(
        path,
        THEIRS,
        sheet=sheet,
        decimal=hints.decimal,
        day_first=hints.day_first,
        encoding=hints.encoding,
        notes=notes,
    )
    return Theirs(table, notes)
