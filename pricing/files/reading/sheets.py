"""From a raw table to a typed Sheet, parsing each distinct cell once."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from pricing.arrays import Bools, Floats
from pricing.book.cells import BadCell, Convention, cell_text, parse_cell
from pricing.book.declaration import SheetSpec
from pricing.book.sheet import Origin, Sheet, Stored
from pricing.files.reading.conventions import Conventions, plain_numbers
from pricing.files.reading.table import RawColumn, RawTable
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import Problem

_LARGEST_FRACTION, _FEWEST_FRACTIONS = 0.2, 3


def typed_sheet(table: RawTable, conventions: Conventions) -> Sheet:
    columns: dict[str, Stored] = {}
    bad: dict[tuple[int, str], BadCell] = {}
    for name, raw in table.columns.items():
        if name not in table.spec:
            columns[name] = np.fromiter(map(table.grid.kept, raw.cells), object, len(raw.cells))[raw.codes]
            continue
        distinct = _distinct(table.spec, name, raw.cells, conventions.of(table, name))
        stored = distinct.columns[name]
        columns[name] = stored.take(raw.codes) if isinstance(stored, Labels) else stored[raw.codes]
        if distinct.bad:
            rows = np.flatnonzero(np.isin(raw.codes, [code for code, _ in distinct.bad]))
            bad |= {(row, name): distinct.bad[int(raw.codes[row]), name] for row in rows.tolist()}
    sheet = Sheet(table.spec, len(table), columns, bad, Origin(table.grid.file, table.rows))
    return _with_shifted_rows_refused(sheet, table) if table.shifted else sheet


def with_bad_cells(
    sheet: Sheet, name: str, rows: Bools, text: Callable[[int], str], message: str, remedy: str
) -> Sheet:
    """With some cells of a column turned into problems. `text` gives what a row's cell held in the file."""
    cells = {(row, name): BadCell(text(row), message, remedy) for row in np.flatnonzero(rows).tolist()}
    return sheet.with_cells(cells) if cells else sheet


def without_percent_share_prices(sheet: Sheet, columns: Mapping[str, RawColumn], shares: Sheet) -> Sheet:
    """Debt is priced in percent. For a share, nobody can say whether 2 500% means 25 or 2 500."""
    raw, owner = columns.get("price"), "underlying" if "underlying" in sheet.spec else "id"
    if raw is None or "price" not in sheet.spec or not len(shares):
        return sheet
    rows = raw.percentages
    rows &= sheet.labels(owner).rows_in(shares.labels("id")) >= 0
    message = tr("The price is a percentage, and only debt is priced in percent.")
    remedy = tr("Remove the percent sign or format, and check the figure.")
    return with_bad_cells(sheet, "price", rows, lambda row: cell_text(raw[row]), message, remedy)


def coupons_as_fractions(bonds: Sheet) -> list[Problem]:
    """0.035 in a plain cell is 0.035 %. A whole column like that has more likely lost its percent format."""
    if not look_like_fractions(bonds.numbers("coupon_pct")):
        return []
    message, remedy = tr("Every coupon is below 0.2 %."), tr("If 0.035 means 3.5 %, enter 3.5.")
    return [Problem("warning", "coupons_as_fractions", message, remedy, bonds.place(None, "coupon_pct"))]


def look_like_fractions(rates: Floats) -> bool:
    sizes = np.abs(rates[rates != 0])
    return len(sizes) >= _FEWEST_FRACTIONS and bool(sizes.max() < _LARGEST_FRACTION)


def _distinct(spec: SheetSpec, name: str, cells: Sequence[object], convention: Convention) -> Sheet:
    if spec[name].kind.is_number:
        types = set(map(type, cells))
        is_plain = not convention.point_groups and plain_numbers(cells) is not None
        if is_plain or types == {float}:
            numbers = np.array([np.nan if cell == "" else cell for cell in cells], object).astype(float)
            if is_plain or np.isfinite(numbers).all():
                return Sheet(spec, len(cells), {name: numbers})
    return Sheet.from_cells(spec, {name: [parse_cell(spec[name], cell, convention) for cell in cells]})


def _with_shifted_rows_refused(sheet: Sheet, table: RawTable) -> Sheet:
    """The fund and the id stay readable, so that the problem reaches the fund."""
    known = [name for name in table.columns if name in table.spec]
    name = next((name for name in known if table.spec[name].kind.is_number), known[-1])
    message = tr("The row has more cells than the header, so its cells may have shifted.")
    remedy = tr("Put quotation marks around a cell that contains “{separator}”.", separator=table.grid.separator)

    def line(row: int) -> str:
        """The whole row, which no later reading can take for a number."""
        return " | ".join(table.grid.texts(table.rows[row] - 1))

    return with_bad_cells(sheet, name, np.isin(table.rows, list(table.shifted)), line, message, remedy)
