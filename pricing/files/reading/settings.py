"""The Settings sheet, whose one column of values holds a different kind in each row."""

from dataclasses import replace

import numpy as np

from pricing.book.cells import BadCell, cell_text, parse_cell
from pricing.book.declaration import SheetSpec
from pricing.book.sheet import Sheet
from pricing.book.sheets import SETTINGS, SHEETS
from pricing.files.reading.conventions import Conventions
from pricing.files.reading.grid import Grid
from pricing.files.reading.names import column_named
from pricing.files.reading.table import RawTable, titled_columns

_AS_COLUMNS = SheetSpec("Settings", "", "", tuple(SETTINGS.values()))


def headless_settings(grid: Grid) -> RawTable | None:
    """Settings are often typed as names beside values, with no header."""
    columns, rows = titled_columns(grid, -1)
    names = next(iter(columns.values()), None)
    if names is None or len(columns) < 2 or not any(column_named(_AS_COLUMNS, cell_text(one)) for one in names.cells):
        return None
    titles = ["setting", "value", *list(columns)[2:]]
    return RawTable(grid, SHEETS["Settings"], -1, dict(zip(titles, columns.values(), strict=True)), rows)


def with_setting_keys(table: RawTable) -> RawTable:
    if "setting" not in table.columns:
        return table
    keys = table.columns["setting"].map(lambda name: column_named(_AS_COLUMNS, cell_text(name)) or name)
    return replace(table, columns={**table.columns, "setting": keys})


def setting_tables(table: RawTable) -> dict[int, RawTable]:
    """Each known setting's row as a table of one cell, so that its spelling is decided like any column's."""
    if not {"setting", "value"} <= table.columns.keys():
        return {}
    keys = {row: key for row in range(len(table)) if (key := table.columns["setting"][row]) in SETTINGS}
    rows = {row: table.take(np.array([row])) for row in keys}
    return {row: replace(one, spec=_AS_COLUMNS, columns={keys[row]: one.columns["value"]}) for row, one in rows.items()}


def with_canonical_values(sheet: Sheet, settings: dict[int, RawTable], conventions: Conventions) -> Sheet:
    edits: dict[tuple[int, str], object] = {}
    for row, table in settings.items():
        ((key, column),) = table.columns.items()
        cell = parse_cell(SETTINGS[key], column[0], conventions.of(table, key))
        if not isinstance(cell, BadCell):
            edits[row, "value"] = cell_text(cell)
    return sheet.with_cells(edits)
