import datetime as dt
import re
from dataclasses import replace

import openpyxl
import pytest

from pricing.book.book import Book
from pricing.book.sheets import SHEETS
from pricing.files.reading import read_book
from pricing.files.writing import write_book, write_template, xlsx
from pricing.problems import AliquotError
from tests.files.books import contents, price_history, small_book

TEXTS = ["=1+1", "+421", "-x", "@a", "'=b", "'c", "007", "1e5", 'a,"b";c', "two\nlines", "ľščťž", "<r>x</r>", "_x0041_"]
NUMBERS = [0.1 + 0.2, 1.234, -5.0, 1e-7, 1e21, 123456789.12345679, 1 / 3]


@pytest.mark.parametrize("name", ["book.xlsx", "book", "book.aliquot"])
def test_awkward_cells_come_back(tmp_path, name):
    book = Book.from_records(
        Equities=[{"name": text, "id": text, "currency": "GBp", "own": text.lstrip("'")} for text in TEXTS],
        Prices=[{"id": "007", "date": dt.date(1900, 1, 2), "price": price} for price in [*NUMBERS, "oops"]],
        Settings=[{"setting": "valuation_date", "value": "2026-11-20"}, {"setting": "volatility_days", "value": "60"}],
    )
    book = replace(book, extras={"My notes": [["=2+2", None], [None, "x"]]})
    write_book(book, tmp_path / name)
    assert contents(read_book(tmp_path / name)) == contents(book)


@pytest.mark.parametrize("name", ["book.xlsx", "book", "book.aliquot"])
def test_an_empty_book_comes_back(tmp_path, name):
    write_book(Book(), tmp_path / name)
    assert not any(map(len, read_book(tmp_path / name).sheets.values()))


@pytest.mark.parametrize("name", ["book.xlsx", "book"])
def test_unknown_sheets_get_names_that_the_format_allows(tmp_path, name):
    extras = {key: [[str(at)]] for at, key in enumerate(["../up", "a" * 40, "a" * 41, "History", "con", "x?", "x*"])}
    write_book(replace(small_book(), extras=extras), tmp_path / name)
    assert sorted(read_book(tmp_path / name).extras.values()) == sorted(extras.values())
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_a_folder_loses_only_the_sheets_that_the_book_no_longer_has(tmp_path):
    write_book(small_book(), tmp_path)
    (tmp_path / "mine.csv").write_text("x")
    write_book(price_history(2, 2), tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["Prices.csv", "mine.csv"]


def test_a_sheet_beyond_excels_rows_is_refused(tmp_path):
    with pytest.raises(AliquotError, match="Prices is too large for Excel"):
        write_book(price_history(4096, 256), tmp_path / "big.xlsx")
    assert not list(tmp_path.iterdir())


def test_the_template_has_every_column_with_help_and_reads_as_a_book(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    for name, spec in SHEETS.items():
        assert [cell.value for cell in workbook[name][1]] == [column.name for column in spec.columns]
    rules = workbook["MoneyMarket"].data_validations.dataValidation
    assert {'"bill,certificate"', "Issuers!$A$2:$A$2000"} <= {rule.formula1 for rule in rules}
    assert any("principal is repaid. Required." in (rule.prompt or "") for rule in rules)
    assert workbook["Bonds"].column_dimensions["A"].number_format == "@"
    book = read_book(tmp_path / "blank.xlsx")
    assert (book.extras, book.notes, book.setting("calendar")) == ({}, (), "TARGET")
    assert [name for name, sheet in book.sheets.items() if len(sheet)] == ["Settings"]


def test_many_generated_sheets_are_all_skipped(tmp_path):
    with xlsx.new_workbook(tmp_path / "many.xlsx", "Many") as workbook:
        for _ in range(30):
            workbook.put(workbook.add_sheet(workbook.reserve("Some long workings")), 0, 0, "x")
        workbook.put(workbook.add_sheet("Funds", generated=False), 0, 0, "fund")
    listed = openpyxl.load_workbook(tmp_path / "many.xlsx").defined_names["Aliquot_generated"].value
    assert max(map(len, re.findall('"([^"]*)"', listed))) <= 255
    assert read_book(tmp_path / "many.xlsx").extras == {}
