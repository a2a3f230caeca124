"""Every ordinary form of a book reads as the clean one does."""

import datetime as dt
import shutil
import subprocess
import sys
import zipfile
from random import Random

import openpyxl
import pytest

from pricing.book.book import Book
from pricing.book.cells import BadCell
from pricing.files.reading import Ambiguous, read_book
from pricing.files.reading.formats import read_grids
from pricing.files.writing import write_book, write_template
from tests.files.reading import forms
from tests.files.reading.forms import folder_of, records_of, without_blanks


@pytest.mark.parametrize("seed", range(150))
def test_a_folder_in_any_spelling_reads_back(tmp_path, seed):
    random = Random(seed)
    book = forms.random_book(random)
    forms.write_folder(random, book, tmp_path)
    try:
        read = read_book(tmp_path)
    except Ambiguous:
        # The one form that is asked about: points as thousands in a file whose separator is the comma.
        read = read_book(tmp_path, decimal=",")
        assert all(grid.separator == "," for file in tmp_path.iterdir() for grid in read_grids(file))
    assert records_of(read) == without_blanks(book)


@pytest.mark.parametrize("seed", range(30))
def test_a_workbook_with_mixed_formats_reads_back(tmp_path, seed):
    random = Random(seed)
    book = forms.random_book(random)
    path = forms.write_workbook(random, book, tmp_path / random.choice(["book.xlsx", "book.xlsm"]))
    assert records_of(read_book(path)) == without_blanks(book)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_xls_and_ods_read_back(tmp_path, extension):
    books = {seed: forms.random_book(Random(seed)) for seed in range(6)}
    paths = [forms.write_workbook(Random(seed), book, tmp_path / f"{seed}.xlsx") for seed, book in books.items()]
    broken = openpyxl.Workbook()
    broken.active.title = "Bonds"
    for row in (["id", "coupon_pct", "name"], ["A", "=1/0", '=""']):
        broken.active.append(row)
    broken.save(tmp_path / "broken.xlsx")
    write_template(tmp_path / "blank.xlsx")
    paths.append(tmp_path / "blank.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", tmp_path]
    subprocess.run([*command, *paths, tmp_path / "broken.xlsx"], check=True, capture_output=True, timeout=180)
    for seed, book in books.items():
        assert records_of(read_book(tmp_path / f"{seed}.{extension}")) == without_blanks(book)
    assert not read_book(tmp_path / f"blank.{extension}").extras
    bad = read_book(tmp_path / f"broken.{extension}")["Bonds"].bad
    assert list(bad) == [(0, "coupon_pct")]
    assert "spreadsheet error" in bad[0, "coupon_pct"].message


def test_xlsb_has_percent_cells_dates_and_errors(tmp_path):
    day = (46387, 4)
    rows = [
        ["id", "coupon_pct", "maturity"],
        [(7, 3), (0.035, 1), day],
        ["B", (3.5, 2), day],
        ["C", (3.5, 0), day],
        ["D", b"\x07", day],
    ]
    path = forms.xlsb(tmp_path / "book.xlsb", "Bonds", rows, ["General", "0.0%", r"0.0\%", "000", "d.m.yyyy"])
    bonds = read_book(path)["Bonds"]
    assert bonds.cells("id") == ["007", "B", "C", "D"]
    assert bonds.cells("coupon_pct")[:3] == [3.5, 3.5, 3.5]
    assert bonds.cell(3, "coupon_pct").text == "#DIV/0!"
    assert set(bonds.cells("maturity")) == {dt.date(2026, 12, 31)}


def test_errors_and_formulas_without_results_are_problems_on_their_cells(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Bonds"
    for row in (["Our bonds"], ["id", "coupon_pct"], ["A", "=1+2"], ["B", "#REF!"], ["C", 2], ["=A3", "=B5"]):
        workbook.active.append(row)
    workbook.save(tmp_path / "book.xlsx")
    bonds = read_book(tmp_path / "book.xlsx")["Bonds"]
    texts = {(bonds.place(row).row, name): cell.text for (row, name), cell in bonds.bad.items()}
    assert texts == {(3, "coupon_pct"): "=1+2", (4, "coupon_pct"): "#REF!", (6, "id"): "=A3", (6, "coupon_pct"): "=B5"}
    assert bonds.cell(2, "coupon_pct") == 2


def test_the_zero_that_stands_in_for_an_uncalculated_result_is_no_number(tmp_path):
    path = forms.xlsx(tmp_path / "book.xlsx", {"Bonds": [["id", "coupon_pct"], ["A", "=1+2"]]})
    assert "no stored result" in read_book(path)["Bonds"].cell(0, "coupon_pct").message


def test_true_is_not_the_number_one(tmp_path):
    path = forms.xlsx(tmp_path / "book.xlsx", {"Bonds": [["id", "coupon_pct"], ["A", 1], ["B", True]]})
    one, true = read_book(path)["Bonds"].cells("coupon_pct")
    assert one == 1
    assert isinstance(true, BadCell)


def test_only_debt_is_priced_in_percent(tmp_path):
    prices = [["id", "date", "price"], *([id, "2026-11-20", (0.995, "0.0%")] for id in ("BOND", "SHARE"))]
    path = forms.xlsx(tmp_path / "book.xlsx", {"Equities": [["id", "currency"], ["SHARE", "EUR"]], "Prices": prices})
    bond, share = read_book(path)["Prices"].cells("price")
    assert (bond, share.text) == (99.5, "99.5%")


def test_a_fund_merged_down_belongs_to_each_row(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Positions"
    for row in (["fund", "id", "quantity"], ["A", "X", 5], [None, "Y", None]):
        workbook.active.append(row)
    for cells in ("A2:A3", "C2:C3"):
        workbook.active.merge_cells(cells)
    workbook.save(tmp_path / "book.xlsx")
    positions = read_book(tmp_path / "book.xlsx")["Positions"]
    assert (positions.cells("fund"), positions.cell(0, "quantity")) == (["A", "A"], 5)
    assert "merged" in positions.cell(1, "quantity").message


@pytest.mark.parametrize("target", ["copy", "copy.xlsx"])
def test_what_aliquot_writes_reads_back_unchanged(tmp_path, target):
    names = ["=1+1", "'=1+1", "-5 %", "@home", "'tis", '="007"', "two\nlines", "Total"]
    book = Book.from_records(
        Equities=[{"id": f"00{row}", "name": name, "currency": "GBp"} for row, name in enumerate(names)],
        Prices=[{"id": "000", "date": "2026-04-03", "price": 99.722, "Desk": "north"}],
        Funds=[{"fund": "Growth fund"}, {"fund": "Total Return"}, {"fund": "Index fund, hedged"}],
        Issuers=[{"issuer": "TOTAL"}, {"issuer": "Source Energy"}, {"issuer": "End"}],
    )
    write_book(book, tmp_path / target)
    assert records_of(read_book(tmp_path / target)) == records_of(book)


def test_generated_sheets_are_no_part_of_the_book(tmp_path):
    write_template(tmp_path / "blank.xlsx")
    book = read_book(tmp_path / "blank.xlsx")
    assert any(grid.generated for grid in read_grids(tmp_path / "blank.xlsx"))
    assert (dict(book.extras), len(book["Bonds"]), book.notes) == ({}, 0, ())


def test_the_reference_book_is_the_same_as_a_workbook_a_folder_and_a_zip(reference, tmp_path):
    with zipfile.ZipFile(tmp_path / "book.zip", "w") as archive:
        for file in (reference / "securities").iterdir():
            archive.write(file, f"securities/{file.name}")
    expected = records_of(read_book(reference / "securities.xlsx"))
    assert len(expected["Prices"]) == 635
    assert records_of(read_book(reference / "securities")) == expected == records_of(read_book(tmp_path / "book.zip"))


def test_unknown_sheets_and_columns_are_kept_in_the_files_order(tmp_path):
    book = read_book(folder_of(tmp_path, Funds='Desk,fund,,\nnorth,="007",,x\n', Memo="a,,b\n"))
    assert book["Funds"].record(0) == {"Desk": "north", "fund": "007", "Column D": "x"}
    assert list(book["Funds"].columns) == ["Desk", "fund", "Column D"]
    assert book.extras == {"Memo": [["a", None, "b"]]}


@pytest.mark.parametrize("header", ["", "Nastavenie;Hodnota\n"])
def test_settings_are_stored_as_canonical_text(tmp_path, header):
    book = read_book(folder_of(tmp_path, Settings=f"{header}Valuation date;20. 11. 2026\nRequired rating;baa3\n"))
    assert book["Settings"].cells("value") == ["2026-11-20", "Baa3"]
    assert book.valuation_date == dt.date(2026, 11, 20)


def test_reading_needs_neither_pandas_nor_openpyxl(reference):
    script = "import sys; from pricing.files.reading import read_book; read_book(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, reference / "securities.xlsx"], text=True).split()
    assert not {"pandas", "openpyxl"} & set(loaded)


@pytest.mark.parametrize("extension", ["xls", "xlsb", "xlsx"])
def test_excels_own_1904_dates(published, extension):
    assert read_grids(published / "excel" / f"date_1904.{extension}")[0].rows[0][0] == dt.date(2021, 1, 1)


def test_excels_own_percent_and_error_cells(published):
    def cell(name, row, column):
        return read_grids(published / "excel" / name)[0].texts(row)[column]

    assert cell("percent.xlsx", 0, 0) == "1.234%"
    assert cell("percent_Formate.xls", 6, 1) == "97.4%"
    assert cell("percent_formats.ods", 1, 5) == "200%"
    assert cell("errors.xlsx", 0, 0) == "#DIV/0!"
