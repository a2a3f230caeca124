import datetime as dt

import pytest

from desktop.editing import records
from desktop.editing.isin import isin_warning
from desktop.editing.pasting import read_grid
from pricing.book.sheets import INSTRUMENTS
from pricing.problems import AliquotError
from tests.desktop.books import two_funds


@pytest.mark.parametrize("id", ["US0378331005", "AU0000XVGZA3", "GB0002634946", "007", "BOND-1"])
def test_a_sound_isin_or_an_own_code_gets_no_warning(id):
    assert isin_warning(id) is None


def test_a_wrong_check_digit_is_named():
    assert "would be 5" in isin_warning("US0378331006").message


def test_renaming_a_fund_carries_its_positions_and_accounts():
    book = records.renamed(two_funds(), "Funds", 0, "Z")
    assert book["Funds"].cells("fund") == ["Z", "B"]
    assert book["Accounts"].cells("fund") == ["Z", "B", "B"]
    assert book["Positions"].cells("fund") == ["Z"]


def test_an_account_is_duplicated_with_all_its_flows_under_a_free_name():
    book = two_funds()
    book = book.with_sheets(book["Accounts"].with_rows([{"fund": "A", "id": "CASH-A", "amount": -5}]))
    accounts = records.duplicated(book, "Accounts", 0)["Accounts"]
    assert accounts.cells("id")[4:] == ["CASH-A-2"] * 2
    assert accounts.cells("amount")[4:] == [1000, -5]


@pytest.mark.parametrize("sheet", INSTRUMENTS)
def test_a_new_instrument_has_a_name_and_no_invented_figure(sheet):
    record = records.new_record(two_funds(), sheet, dt.date(2026, 11, 20), "B")
    assert record["id"].endswith("-1")
    assert record.get("fund", "B") == "B"
    assert not any(isinstance(cell, float) for cell in record.values())


@pytest.mark.parametrize(
    ("text", "grid"),
    [
        ('a\t"two\nlines"\r\nb\t2\r\n', [["a", "two\nlines"], ["b", "2"]]),
        ("1Y;2,5\n2Y;2,6", [["1Y", "2,5"], ["2Y", "2,6"]]),
        ('"open\t1\nnext\t2', [['"open', "1"], ["next", "2"]]),
        ("1\n\n3", [["1"], [""], ["3"]]),
        ("", []),
    ],
)
def test_the_clipboard_is_read_as_excel_writes_it(text, grid):
    assert read_grid(text) == grid


def test_an_endless_cell_is_refused():
    with pytest.raises(AliquotError, match="32,767"):
        read_grid("x" * 200_000)
