"""Unknown sheets and columns that may be ours under another name. Valuing without them would give a wrong NAV."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence

from pricing.book.cells import cell_text, error_cell, is_error
from pricing.book.declaration import SheetSpec
from pricing.book.sheets import SHEETS
from pricing.book.spelling.words import fold
from pricing.files.reading.grid import Grid
from pricing.files.reading.names import column_like, is_column_name, match_columns
from pricing.files.reading.table import HEADER_WITHIN, RawColumn, RawTable, is_figure, titled_columns
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem

_SHARE_OF_TITLES, _SAMPLE = 0.75, 200
_UNTITLED = re.compile(r"Column [A-Z]+")
_COUPON = re.compile("coupon|kupon|urok|sadzb|sazb")
_RATE = re.compile("sadzb|sazb|urocen|interestrate")
_OFTEN = re.compile("fre[qk]|period|pocet|coupons")


def check_unknown_sheets(grids: Sequence[Grid], found: Mapping[str, RawTable]) -> list[Problem]:
    """Refuse a sheet that can only be one which the book lacks. Warn of one that has ids which its twin lacks."""
    notes = []
    for grid in grids:
        header, specs = _resembled(grid)
        twins = [found[spec.name] for spec in specs if spec.name in found]
        if specs and not twins:
            text = tr(
                "{where} has the columns of {sheet}, which the book lacks. Rename it to {sheet}. "
                "If it is something else, add a sheet {sheet} with only a header.",
                where=grid,
                sheet=specs[0].name,
            )
            raise AliquotError(text)
        if twins and _has_other_ids(grid, header, twins[0]):
            message = tr("The sheet is not used, but looks like {sheet} and has other ids.", sheet=twins[0].spec.name)
            remedy = tr("If its rows count, move them there.")
            notes.append(Problem("warning", "sheet_lookalike", message, remedy, Place(grid.name, file=grid.file)))
    return notes


def check_unknown_columns(table: RawTable) -> list[Problem]:
    """Refuse a column that nearly names an absent one, whose default would otherwise stand in for it."""
    spec = table.spec
    unknown = {title: one for title, one in table.columns.items() if title not in spec and one.filled.any()}
    absent = [one.name for one in spec.columns if not (one.required or one.name in (*table.columns, "name"))]
    for title, column in unknown.items():
        if name := column_like(spec, title, absent) or _interest_term(table, title, column):
            text = tr(
                "{where}: the column “{title}” may stand for {column}. Rename it to {column}. "
                "If it is something else, add an empty column {column}.",
                where=table.grid,
                title=title,
                column=name,
            )
            raise AliquotError(text)
    errors = [(error_cell(title), table.place(None, title)) for title in unknown if is_error(title)]
    notes = [Problem("warning", "bad_title", cell.message, cell.remedy, place) for cell, place in errors]
    if "coupon_pct" in absent and any(map(_holds_figures, unknown.values())):
        message = tr("There is no column coupon_pct, so bonds without an index pay no coupon.")
        notes.append(Problem("warning", "no_coupons", message, tr("Add it to the header row."), table.place()))
    return notes


def _interest_term(table: RawTable, title: str, column: RawColumn) -> str | None:
    """Interest rates and the coupon's frequency go by too many names to list, and each has a default."""
    if table.spec.name not in ("Bonds", "Accounts") or not _holds_figures(column):
        return None
    if table.spec.name == "Accounts":
        return "rate_pct" if "rate_pct" not in table.columns and _RATE.search(fold(title)) else None
    is_counts = {cell_text(cell) for cell in column.cells} <= {"", "0", "1", "2", "3", "4", "6", "12"}
    if is_counts and _OFTEN.search(fold(title)):
        return None if "frequency" in table.columns else "frequency"
    is_likely = _COUPON.search(fold(title)) or _UNTITLED.fullmatch(title) or is_error(title)
    return "coupon_pct" if is_likely and "coupon_pct" not in table.columns else None


def _holds_figures(column: RawColumn) -> bool:
    cells = [cell for cell in column.cells[:_SAMPLE] if cell != ""]
    return 2 * sum(is_figure(cell) and not isinstance(cell, dt.date) for cell in cells) > len(cells)


def _resembled(grid: Grid) -> tuple[int, list[SheetSpec]]:
    """The first row that would do as a header above some rows, and the sheets that it fits best."""
    for row in range(min(len(grid.rows) - 1, HEADER_WITHIN)):
        titles = [title for title in grid.texts(row) if title]
        if sum(map(is_column_name, titles)) < 2:
            continue
        fits = {spec: count for spec in SHEETS.values() if (count := _fit(spec, titles))}
        if fits:
            return row, [spec for spec, count in fits.items() if count == max(fits.values())]
    return 0, []


def _fit(spec: SheetSpec, titles: Sequence[str]) -> int:
    named = match_columns(spec, titles)
    required = {column.name for column in spec.columns if column.required}
    is_telling = len(named) > 2 or set(spec.by_name) == set(map(fold, titles))
    return len(named) if is_telling and required <= named.keys() and len(named) >= _SHARE_OF_TITLES * len(titles) else 0


def _has_other_ids(grid: Grid, header: int, twin: RawTable) -> bool:
    places = match_columns(twin.spec, grid.texts(header)).get("id")
    if not places or "id" not in twin.columns:
        return False
    theirs = next(one for one in titled_columns(grid, header)[0].values() if one.at == places[0])
    return bool({*map(cell_text, theirs.cells)} - {"", *map(cell_text, twin.columns["id"].cells)})
