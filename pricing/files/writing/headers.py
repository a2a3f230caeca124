"""The header row of a book's sheet, in any format."""

from pricing.book.sheet import Sheet


def column_names(sheet: Sheet) -> list[str]:
    """A sheet with no columns yet still needs a header."""
    return list(sheet.columns) or [column.name for column in sheet.spec.columns if column.required]
