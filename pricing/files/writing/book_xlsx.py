"""A book's own sheets in a workbook."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from pricing.book.book import Book
from pricing.book.cells import BadCell, cell_text, parse_cell
from pricing.book.declaration import Column, Kind
from pricing.book.sheet import Sheet
from pricing.book.sheets import SETTINGS
from pricing.conventions import ratings
from pricing.files.writing import house_style as house
from pricing.files.writing import xlsx
from pricing.files.writing.headers import column_names
from pricing.files.writing.xlsx import Style, Workbook, Worksheet
from pricing.language import tr

_SAMPLE = 500
SPARE_ROWS = 2000
_OPTIONAL_HEADER: Style = {"bg_color": "#DCE4EE", "font_color": house.INK}
_UNREADABLE: Style = {"bg_color": "#FBE3E1", "font_color": house.LOSS}
_AMOUNTS = ("quantity", "amount", "notional", "units", "own_funds", "_value", "threshold", "purchase_price")


def write_book_xlsx(book: Book, path: Path) -> None:
    with xlsx.new_workbook(path, path.stem) as workbook:
        add_book(workbook, book, reserve_names(workbook, book))
        if not book.sheets and not book.extras:
            add_book_sheet(workbook, workbook.reserve("Settings"), book["Settings"])


def reserve_names(workbook: Workbook, book: Book) -> dict[str, str]:
    """The name that each of the book's sheets gets. Only an unknown sheet's can differ from its own."""
    return {name: workbook.reserve(name) for name in (*book.sheets, *book.extras)}


def add_book(
    workbook: Workbook,
    book: Book,
    names: Mapping[str, str],
    inputs: Mapping[str, Collection[tuple[int, str]]] | None = None,
) -> None:
    """`inputs` are the cells, as (row, column) by sheet, to mark as read by a formula."""
    for name, sheet in book.sheets.items():
        add_book_sheet(workbook, names[name], sheet, (inputs or {}).get(name, ()))
    for name, rows in book.extras.items():
        worksheet = workbook.add_sheet(names[name], generated=False)
        worksheet.set_column(0, max(max(map(len, rows), default=1) - 1, 0), 14)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                workbook.put(worksheet, row, column, cell)


def add_book_sheet(workbook: Workbook, name: str, sheet: Sheet, inputs: Collection[tuple[int, str]] = ()) -> Worksheet:
    worksheet = workbook.add_sheet(name, generated=False)
    workbook.check_size(worksheet, len(sheet) + 1)
    names = column_names(sheet)
    last_row = min(len(sheet) + SPARE_ROWS, xlsx.MOST_ROWS - 1)
    for at, key in enumerate(names):
        column = sheet.spec.by_name.get(key)
        is_setting = (sheet.name, key) == ("Settings", "value")
        cells: Sequence[object] = _setting_values(sheet) if is_setting else sheet.cells(key)
        style = {"align": "left"} if is_setting else _column_style(column, cells)
        sample = (cell_text(cell) + "000" * ("," in style.get("num_format", "")) for cell in cells[:_SAMPLE])
        width = max(xlsx.width_for(sample, key, 50), 13 if column and column.kind is Kind.DATE else 0)
        worksheet.set_column(at, at, max(width, 14 if is_setting else 0), workbook.style(style))
        header = {} if column and column.required else _OPTIONAL_HEADER
        workbook.put(worksheet, 0, at, key, xlsx.HEADER, header)
        workbook.put_column(worksheet, 1, at, cells, style)
        for row in (row for row, marked in inputs if marked == key):
            workbook.put(worksheet, row + 1, at, cells[row], style, xlsx.INPUT)
        if column:
            worksheet.data_validation(0, at, 0, at, {"validate": "any", **_tip(column)})
            if choices := _choices(column):
                worksheet.data_validation(1, at, last_row, at, drop_down(choices, strict=bool(column.choices)))
    for (row, key), cell in sheet.bad.items():
        workbook.put(worksheet, row + 1, names.index(key), cell, _UNREADABLE)
    if sheet.name == "Settings" and "value" in names:
        _guide_settings(worksheet, sheet, xl_col_to_name(names.index("value")))
    workbook.make_list(worksheet, len(sheet), len(names))
    return worksheet


def _column_style(column: Column | None, cells: Sequence[object]) -> Style:
    if column is None:
        return {}
    if column.kind is Kind.DATE:
        return xlsx.DATE | {"align": "center"}
    if not column.kind.is_number:
        # As text, an id such as 007 keeps its zeros when it is typed.
        return {"num_format": "@"}
    numbers = [cell for cell in cells if isinstance(cell, float)] if column.name.endswith(_AMOUNTS) else []
    decimals = next((count for count in (0, 2) if numbers and all(round(one, count) == one for one in numbers)), None)
    return xlsx.number_style(decimals)


def _setting_values(sheet: Sheet) -> list[object]:
    """Dates and numbers as such, where they read back as the same text."""
    values: list[object] = []
    for name, text in zip(sheet.cells("setting"), sheet.cells("value"), strict=True):
        typed = parse_cell(SETTINGS[str(name)], text) if name in SETTINGS else text
        values.append(typed if cell_text(typed) == text and not isinstance(typed, BadCell) else text)
    return values


def _guide_settings(worksheet: Worksheet, sheet: Sheet, letter: str) -> None:
    for row, name in enumerate(sheet.cells("setting"), 2):
        if setting := SETTINGS.get(str(name)):
            choices = _choices(setting)
            rule = drop_down(choices, strict=False) if choices else {"validate": "any"}
            worksheet.data_validation(f"{letter}{row}", rule | _tip(setting))


def _choices(column: Column) -> list[str]:
    if column.kind is Kind.RATING:
        return [*ratings.NOTCHES, ratings.NOT_RATED]
    return ["1", "2", "3", "4", "6", "12"] if column.kind is Kind.FREQUENCY else list(column.choices)


def drop_down(source: str | list[str], strict: bool) -> dict[str, Any]:
    return {"validate": "list", "source": source, "show_error": strict, "error_type": "warning"}


def _tip(column: Column) -> dict[str, str]:
    """Excel allows 32 letters in a tip's title and 255 in its text."""
    default = "" if column.default is None else tr("Blank: {default}.", default=cell_text(column.default))
    parts = (column.help and tr(column.help), tr("Required.") if column.required else default or tr("Optional."))
    return {"input_title": column.title[:32], "input_message": " ".join(filter(None, parts))[:255]}
