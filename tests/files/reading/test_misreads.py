"""Books as people really keep them. Each is read as the clean one, or is stopped: none gives another NAV unnoticed."""

import datetime as dt

import openpyxl
import pytest
import xlwt

from pricing.book.cells import BadCell, Percent, parse_cell
from pricing.book.sheets import SHEETS
from pricing.files.reading import read_book
from pricing.files.writing import write_book
from pricing.problems import AliquotError
from tests.files.reading.forms import folder_of, xlsx

FUNDS = "fund\nA\n"
ACCOUNTS = "fund,id,currency,amount\nA,CASH,EUR,500\n"


def bonds(title, cell="3.5"):
    return f"id,currency,maturity,{title}\nX,EUR,2030-01-31,{cell}\n"


def codes(book):
    return [note.code for note in book.notes]


def merged(path, name, rows, *ranges):
    workbook = openpyxl.Workbook()
    workbook.active.title = name
    for row in rows:
        workbook.active.append(row)
    for cells in ranges:
        workbook.active.merge_cells(cells)
    workbook.save(path / "book.xlsx")
    return read_book(path / "book.xlsx")[name]


@pytest.mark.parametrize(
    ("name", "text", "meant"),
    [
        ("Accounts (2)", ACCOUNTS, "Accounts"),
        ("Portfólio", "Stav k 20. 11.\nFond,ISIN,Množstvo\nA,X,5\n", "Positions"),
        ("Hárok1", "setting,value\nvaluation_date,2026-11-20\n", "Settings"),
    ],
)
def test_a_sheet_that_the_book_lacks_is_not_passed_over(tmp_path, name, text, meant):
    with pytest.raises(AliquotError, match=f"has the columns of {meant}, which the book lacks"):
        read_book(folder_of(tmp_path, Funds=FUNDS, **{name: text}))


def test_a_bare_header_says_that_the_lookalike_is_something_else(tmp_path):
    book = read_book(folder_of(tmp_path / "csv", Accounts="fund,id,currency,amount\n", Old=ACCOUNTS))
    write_book(book, tmp_path / "book.xlsx")
    assert codes(book) == codes(read_book(tmp_path / "book.xlsx")) == ["sheet_lookalike"]


def test_copies_and_unrelated_sheets_pass(tmp_path):
    other = "fund,id,quantity,broker,ticket,fee\nA,X,5,B,7,1\n"
    book = read_book(folder_of(tmp_path, Accounts=ACCOUNTS, Copy=ACCOUNTS, Trades=other, Futures="Žiadne obchody\n"))
    assert (set(book.extras), codes(book)) == ({"Copy", "Trades", "Futures"}, [])


@pytest.mark.parametrize(
    "names",
    [("Funds", "3. Účty"), ("Funds", "Accounts.csv"), ("kniha-Funds", "kniha-Accounts"), ("Fondy", "Bežné účty")],
)
def test_a_decorated_file_name_is_its_sheet(tmp_path, names):
    book = read_book(folder_of(tmp_path, **dict(zip(names, (FUNDS, ACCOUNTS), strict=True))))
    assert book["Accounts"].cells("amount") == [500]


def test_a_sheet_saved_as_a_workbook_in_a_folder_counts_unless_its_csv_is_there(tmp_path):
    xlsx(tmp_path / "Accounts.xlsx", {"Hárok1": [["fund", "id", "currency", "amount"], ["A", "CASH", "EUR", 7]]})
    assert read_book(folder_of(tmp_path, Funds=FUNDS))["Accounts"].cells("amount") == [7]
    assert read_book(folder_of(tmp_path, Accounts=ACCOUNTS))["Accounts"].cells("amount") == [500]


@pytest.mark.parametrize(
    ("title", "cell", "meant"),
    [
        *((title, "3.5", "coupon_pct") for title in ("Coupn", "coupon_pc", "Úrokový výnos", "#REF!", "")),
        *((title, "2", "frequency") for title in ("frequncy", "Počet kupónov za rok")),
        ("Spread (%)", "1.2", "spread_bp"),
        ("day_cont", "30/360", "day_count"),
    ],
)
def test_a_default_never_stands_in_for_a_misnamed_column(tmp_path, title, cell, meant):
    with pytest.raises(AliquotError, match=f"may stand for {meant}"):
        read_book(folder_of(tmp_path, Bonds=bonds(title, cell)))
    book = read_book(folder_of(tmp_path, Bonds=bonds(f"{title},{meant}", f"{cell},")))
    assert len(book["Bonds"].unknown_columns) == 1


@pytest.mark.parametrize("title", ["Issuer LEI", "Poznámka", "custodian_ref", "Coupon type", "market_value", "Rating"])
def test_other_unknown_columns_are_kept(tmp_path, title):
    assert read_book(folder_of(tmp_path, Bonds=bonds(title, "text")))["Bonds"].unknown_columns == [title]


def test_doubtful_coupons_get_a_warning(tmp_path):
    assert codes(read_book(folder_of(tmp_path, Bonds=bonds("Výnos")))) == ["no_coupons"]
    fractions = bonds("coupon_pct", "0.035\nY,EUR,2031-01-31,0.04\nZ,EUR,2032-01-31,0.0125")
    assert codes(read_book(folder_of(tmp_path, Bonds=fractions))) == ["coupons_as_fractions"]


@pytest.mark.parametrize(("sheet", "column", "typed"), [("Bonds", "coupon_pct", 3.5), ("Prices", "price", 99.5)])
def test_a_percent_format_on_a_figure_typed_in_percent_is_a_problem(sheet, column, typed):
    cell = parse_cell(SHEETS[sheet][column], Percent(typed))
    assert "a hundred times" in cell.message
    assert isinstance(parse_cell(SHEETS[sheet][column], cell.text), BadCell)
    assert parse_cell(SHEETS[sheet][column], Percent(typed / 100)) == typed


@pytest.mark.parametrize(
    "header",
    [
        "id,currency,maturity,Coupon,\n,,,rate,frequency",
        "id,currency,maturity,Úročenie,\n,,,Kupón,Frekvencia",
        "Security,Currency,Maturity,,\nid,currency,maturity,coupon_pct,frequency",
        "id,currency,maturity,coupon_pct,frequency\nISIN,Mena,Splatnosť,Kupón,Koľkokrát",
        "id,currency,maturity,coupon_pct,frequency\n,,dd.mm.rrrr,% p.a.,",
    ],
)
def test_a_header_of_two_rows(tmp_path, header):
    sheet = read_book(folder_of(tmp_path, Bonds=f"{header}\nX,EUR,2030-01-31,3.5,2\n"))["Bonds"]
    record = {"id": "X", "currency": "EUR", "maturity": dt.date(2030, 1, 31), "coupon_pct": 3.5, "frequency": 2}
    assert (len(sheet), sheet.record(0), sheet.place(0).row) == (1, record, 3)


def test_a_title_over_several_columns_belongs_to_each(tmp_path):
    rows = [["fund", "id", "Pay", None, "Receive"], [None, None, *["currency", "notional"] * 2]]
    swaps = merged(tmp_path, "Swaps", [*rows, ["A", "S", "EUR", 5, "USD", 6]], "A1:A2", "B1:B2", "C1:D1", "E1:F1")
    assert (swaps.cells("pay_notional"), swaps.cells("receive_notional")) == ([5], [6])


@pytest.mark.parametrize("text", [f"Stav účtov v tis. EUR\n{ACCOUNTS}", f"{ACCOUNTS}Amounts are in thousands.\n"])
def test_a_note_on_thousands_gets_a_warning(tmp_path, text):
    assert codes(read_book(folder_of(tmp_path, Accounts=text))) == ["rows_skipped", "other_scale"]


def test_a_second_header_in_another_order_is_refused(tmp_path):
    text = "fund,id,quantity,book_value\nA,X,5,600\n\nfund,id,book_value,quantity\nA,Y,700,6\n"
    with pytest.raises(AliquotError, match="row 4: a second header"):
        read_book(folder_of(tmp_path, Positions=text))


def test_a_rate_or_a_date_merged_down_belongs_to_each_row(tmp_path):
    day = dt.date(2026, 11, 2)
    rows = [["fund", "id", "amount", "date", "rate_pct"], ["A", "X", 5, day, 2.5], ["A", "Y", 6]]
    accounts = merged(tmp_path, "Accounts", rows, "D2:D3", "E2:E3")
    assert (accounts.cells("date"), accounts.cells("rate_pct")) == ([day, day], [2.5, 2.5])


def test_a_sum_with_no_stored_result_is_a_total(tmp_path):
    rows = [["fund", "id", "quantity"], ["A", "X", 5], ["A", "Y", 6], [None, None, "=SUM(C2:C3)"]]
    assert merged(tmp_path, "Positions", rows).cells("quantity") == [5, 6]


def test_an_xls_formula_that_was_never_calculated_is_no_blank(tmp_path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Bonds")
    for column, (title, cell) in enumerate({"id": "X", "coupon_pct": xlwt.Formula("3+0.5"), "name": ""}.items()):
        sheet.write(0, column, title)
        sheet.write(1, column, cell)
    workbook.save(tmp_path / "book.xls")
    bad = read_book(tmp_path / "book.xls")["Bonds"].bad
    assert {at: cell.message for at, cell in bad.items()} == {
        (0, "coupon_pct"): "The cell holds a formula with no stored result."
    }
