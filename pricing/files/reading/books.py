"""A whole book from a workbook, a folder of CSV files or a workspace; and one table from any file."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from pricing.book.book import Book
from pricing.book.declaration import SheetSpec
from pricing.book.sheet import Sheet
from pricing.book.sheets import SETTINGS
from pricing.book.spelling.words import fold
from pricing.files.reading import refusals, settings
from pricing.files.reading.asides import names_in, without_asides
from pricing.files.reading.conventions import Conventions, Hints
from pricing.files.reading.formats import WORKBOOK_SUFFIXES, is_table_name, read_grids, sheet_names
from pricing.files.reading.grid import Grid
from pricing.files.reading.headers import table_under
from pricing.files.reading.lookalikes import check_unknown_columns, check_unknown_sheets
from pricing.files.reading.names import match_columns, sheet_named
from pricing.files.reading.sheets import coupons_as_fractions, typed_sheet, without_percent_share_prices
from pricing.files.reading.table import HEADER_WITHIN, RawTable, find_header, raw_table
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem

WORKSPACE_SUFFIX = ".aliquot"


def read_book(
    path: str | Path, *, decimal: str | None = None, day_first: bool | None = None, encoding: str | None = None
) -> Book:
    """The book in a workbook, a folder of CSV files or a workspace.

    `decimal` ("." or ",") and `day_first` settle what the files leave open; without them that raises `Ambiguous`.
    `encoding` is that of CSV files which are not Unicode, by default Windows-1250.
    """
    path = Path(path)
    if path.suffix.lower() == WORKSPACE_SUFFIX:
        from pricing.files.workspace import load

        return load(path)
    if decimal not in (None, ".", ","):
        raise AliquotError(tr("The decimal mark must be a point or a comma."))
    with _collector_paused():
        return _book(path, *_grids(path, encoding), Hints(decimal, day_first, encoding))


def is_book(path: Path) -> bool:
    """Whether a file is one to open rather than to import. A custodian's single sheet called Holdings is not."""
    if path.is_dir() or path.suffix.lower() == WORKSPACE_SUFFIX:
        return True
    try:
        return not is_table_name(path.name) and len(set(map(sheet_named, sheet_names(path))) - {None}) > 1
    except AliquotError:
        return False


def read_table(
    path: str | Path,
    spec: SheetSpec,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    notes: list[Problem] | None = None,
) -> Sheet:
    """The table that has the required columns of `spec`, from any workbook or CSV file.

    Titles match a column's name, label or aliases. Of several such sheets the one called `sheet` is taken, else the
    one named like `spec` or its aliases, else the one with the most columns. Notices are added to `notes`.
    """
    grids = read_grids(Path(path), encoding)
    wanted = {fold(name) for name in ([sheet] if sheet else [spec.name, *spec.aliases])}
    candidates = []
    for grid in grids:
        if (header := find_header(grid, spec, loosely=True)) and (not sheet or fold(grid.name) in wanted):
            named = match_columns(spec, grid.texts(header[0]), loosely=True)
            if all(column.name in named for column in spec.columns if column.required):
                candidates.append(((fold(grid.name) in wanted, header[1]), grid, header[0]))
    if not candidates:
        required = ", ".join(column.name for column in spec.columns if column.required)
        raise AliquotError(
            tr("{file} has no table with the columns {columns}. Add or rename them.", file=path, columns=required)
        )
    merit, grid, row = max(candidates, key=lambda candidate: candidate[0])
    table, skipped = without_asides(raw_table(grid, spec, row, loosely=True))
    conventions = Conventions([table], Hints(decimal, day_first))
    if notes is not None:
        notes += [*grid.notes, *skipped, *conventions.notes]
        if sum(candidate[0] == merit for candidate in candidates) > 1:
            message = tr("Several sheets hold such a table. Only the first was read.")
            notes.append(Problem("warning", "several_tables", message, place=Place(grid.name, file=grid.file)))
    return typed_sheet(table, conventions)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python's cycle collector would walk a million new rows again and again, which doubles the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _grids(path: Path, encoding: str | None) -> tuple[list[Grid], list[Problem]]:
    if path.is_dir():
        return _folder(path, encoding)
    grids = read_grids(path, encoding, generated=False)
    if len(grids) == 1 and grids[0].file == path.name and grids[0].separator:
        text = tr("{file} is one table, not a book. Open the folder of CSV files, or import it.", file=path.name)
        raise refusals.NotABook(text)
    return grids, []


def _folder(path: Path, encoding: str | None) -> tuple[list[Grid], list[Problem]]:
    try:
        files = [file for file in sorted(path.iterdir()) if is_table_name(file.name) and file.is_file()]
        files = [file for file in files if file.suffix.lower() == ".csv" or sheet_named(file.stem)]
        files += _workbooks_for_sheets(path, files)
        refusals.check_size(path.name, sum(file.stat().st_size for file in files))
    except OSError as error:
        raise AliquotError(tr("{file} cannot be opened: {cause}.", file=path, cause=error.strerror)) from error
    grids, notes = [], []
    for file in files:
        try:
            read = [grid for grid in read_grids(file, encoding) if grid.separator or grid.rows]
            grids += [replace(grid, name=file.stem) for grid in read] if len(read) == 1 else read
        except AliquotError as error:
            if sheet_named(file.stem):
                raise
            notes.append(Problem("notice", "file_skipped", str(error), place=Place(file=file.name)))
    return _without_book_name(grids), notes


def _workbooks_for_sheets(folder: Path, tables: Sequence[Path]) -> list[Path]:
    """Excel offers to save an edited Bonds.csv as Bonds.xlsx. It counts where the CSV file is gone."""
    taken = {None, *(sheet_named(file.stem) for file in tables)}
    files = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in WORKBOOK_SUFFIXES)
    return [file for file in files if sheet_named(file.stem) not in taken and not file.name.startswith((".", "~"))]


def _without_book_name(grids: list[Grid]) -> list[Grid]:
    """LibreOffice saves the sheets of book.xlsx as book-Funds.csv, book-Bonds.csv and so on."""
    parts = [grid.name.rpartition("-") for grid in grids]
    if len(grids) < 2 or len({book for book, _, _ in parts}) > 1 or any(sheet_named(grid.name) for grid in grids):
        return grids
    return [replace(grid, name=name) for grid, (_, _, name) in zip(grids, parts, strict=True)]


def _book(path: Path, grids: Sequence[Grid], notes: list[Problem], hints: Hints) -> Book:
    found: dict[str, RawTable] = {}
    extras, unknown = {}, []
    for grid in grids:
        notes += grid.notes
        table = _table(grid)
        if table is None:
            unknown.append(grid)
            rows = [[grid.kept(grid.clean(cell)) for cell in row] for row in grid.rows]
            if any(cell is not None for row in rows for cell in row):
                extras[grid.name] = rows
        elif (earlier := found.setdefault(table.spec.name, table)) is not table:
            raise AliquotError(
                tr(
                    "{first} and {second} both stand for the sheet {sheet}. Merge them, or rename one.",
                    first=earlier.grid,
                    second=grid,
                    sheet=table.spec.name,
                )
            )
    if not found:
        raise refusals.NotABook(
            tr("{file} has none of a book's sheets, such as Funds or Positions. Import it instead.", file=path)
        )
    notes += check_unknown_sheets(unknown, found)
    names = cache(lambda name: names_in(found[name]))
    tables = {}
    for name, table in found.items():
        others = [other for other in found if other != name]
        tables[name], skipped = without_asides(table, partial(_union, names, others))
        notes += [*skipped, *check_unknown_columns(tables[name])]
    values = settings.setting_tables(tables["Settings"]) if "Settings" in tables else {}
    conventions = Conventions([*tables.values(), *values.values()], hints)
    sheets = {name: typed_sheet(table, conventions) for name, table in tables.items()}
    if values:
        sheets["Settings"] = settings.with_canonical_values(sheets["Settings"], values, conventions)
    notes += coupons_as_fractions(sheets["Bonds"]) if "Bonds" in sheets else []
    book = Book(sheets, extras, (*notes, *conventions.notes))
    return book.with_sheets(
        *(without_percent_share_prices(book[name], table.columns, book["Equities"]) for name, table in tables.items())
    )


def _union(names: Callable[[str], set[str]], sheets: Sequence[str]) -> set[str]:
    return set(SETTINGS).union(*map(names, sheets))


def _table(grid: Grid) -> RawTable | None:
    """None for a sheet that is not ours: one with another name, or one with a mere alias and other columns."""
    spec = sheet_named(grid.name)
    if spec is None:
        return None
    header = find_header(grid, spec)
    is_alias = fold(grid.name) != fold(spec.name)
    if spec.name == "Settings":
        table = raw_table(grid, spec, header[0]) if header and header[1] > 1 else settings.headless_settings(grid)
        if table is not None:
            return settings.with_setting_keys(table)
    if header and (header[1] > 1 or not is_alias or sum(column.required for column in spec.columns) == 1):
        return table_under(grid, spec, header[0])
    texts = [text for row in range(len(grid.rows)) for text in grid.texts(row) if text]
    is_remark = len(texts) == 1 and " " in texts[0] and not any(map(str.isdigit, texts[0]))
    if is_alias or is_remark or not texts:
        return None
    raise AliquotError(
        tr(
            "{where} has no header in its first {count} rows. Add a row that names the columns: {columns}.",
            where=grid,
            count=HEADER_WITHIN,
            columns=", ".join(column.name for column in spec.columns if column.required),
        )
    )
