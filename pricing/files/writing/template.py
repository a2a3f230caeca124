"""A blank book to fill in, made from the sheets' declaration."""

from pathlib import Path

from pricing.book.cells import cell_text
from pricing.book.declaration import Column, SheetSpec
from pricing.book.sheet import Sheet
from pricing.book.sheets import SETTINGS, SHEETS
from pricing.files.writing import house_style as house
from pricing.files.writing import xlsx
from pricing.files.writing.book_xlsx import SPARE_ROWS, add_book_sheet, drop_down
from pricing.files.writing.report_xlsx import Page
from pricing.files.writing.xlsx import Workbook
from pricing.files.writing.xlsx_tables import fill_table_sheet
from pricing.language import tr
from pricing.reports.report import Heading, Paragraph
from pricing.reports.table import Field, Table

_KEY_SHEETS = {"fund": "Funds", "issuer": "Issuers", "agreement": "Agreements"}


def write_template_xlsx(path: Path) -> None:
    with xlsx.new_workbook(path, tr("Book template")) as workbook:
        _add_help(workbook)
        for name, spec in SHEETS.items():
            rows = [{"setting": key, "value": one.default} for key, one in SETTINGS.items() if name == "Settings"]
            empty = Sheet.from_cells(spec, {column.name: [] for column in spec.columns})
            worksheet = add_book_sheet(workbook, workbook.reserve(name), empty.with_rows(rows))
            for at, column in enumerate(spec.columns):
                if column.refers in _KEY_SHEETS:
                    keys = f"={_KEY_SHEETS[column.refers]}!$A$2:$A${SPARE_ROWS}"
                    worksheet.data_validation(1, at, SPARE_ROWS, at, drop_down(keys, strict=False))
        fill_table_sheet(workbook, workbook.add_sheet(workbook.reserve("Columns"), tab=house.INK), _column_table())


def _add_help(workbook: Workbook) -> None:
    page = Page(workbook, workbook.add_sheet(workbook.reserve("Help"), tab=house.INK), [])
    page.title(tr("Book template"), tr("Fill in the sheets that you need, then open this file in Aliquot."))
    for text in (
        tr("Start with Funds, Positions, the securities' own sheets and Prices. Every sheet is optional."),
        tr("A dark header marks a required column. Click a header to see what the column holds."),
        tr("A column that ends in _pct is in percent (3.5 is 3.5 %), and one that ends in _bp in basis points."),
        tr("Debt is held in nominal amount and priced in percent of nominal."),
        tr("You may add columns and sheets of your own: Aliquot keeps them."),
    ):
        page.add(Paragraph(text))
    page.link("Columns", tr("Every column is described on sheet {sheet}.", sheet="Columns"))
    page.add(Heading(tr("Sheets")))
    for name, spec in SHEETS.items():
        page.linked(name, tr(spec.help))


def _column_table() -> Table:
    titles = {"sheet": tr("Sheet"), "column": tr("Column"), "label": tr("Meaning"), "required": tr("Required")}
    titles |= {"holds": tr("Holds"), "default": tr("If blank"), "help": tr("Notes")}
    rows = [_column_row(spec, column) for spec in SHEETS.values() for column in spec.columns]
    return Table.from_rows("columns", "", [Field(key, title) for key, title in titles.items()], rows)


def _column_row(spec: SheetSpec, column: Column) -> dict[str, str]:
    return {
        "sheet": spec.name,
        "column": column.name,
        "label": column.title,
        "required": tr("yes") if column.required else "",
        "holds": ", ".join(column.choices) or tr(column.kind.value),
        "default": cell_text(column.default),
        "help": column.help and tr(column.help),
    }
