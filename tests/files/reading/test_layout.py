"""Headers, notes and totals. No row of data may vanish."""

import pytest

from pricing.book.declaration import Column, Kind, SheetSpec
from pricing.book.sheets import SHEETS
from pricing.book.sheets.aliases import COLUMN_ALIASES
from pricing.book.validation import validate
from pricing.files.reading import is_book, read_book, read_table
from pricing.files.reading.names import column_named
from pricing.problems import AliquotError
from tests.files.reading.forms import folder_of, xlsx

POSITIONS = "fund,id,quantity\nA,X,100\nA,TOTAL,250\n"
OTHERS = {"Funds": "fund\nA\n", "Equities": "id,currency\nX,EUR\nTOTAL,EUR\n"}
THEIRS = SheetSpec(
    "Valuation",
    "",
    "",
    (
        Column("id", Kind.TEXT, "Id", required=True),
        Column("value", Kind.NUMBER, "Value", required=True, aliases=("market value",)),
    ),
)


@pytest.mark.parametrize(
    "line",
    ["Total,,350", "Spolu:,,999", "Celkem za fond,,350", ",,350", "A,Subtotal,350", "fund,id,quantity", "Notes",
     "Source: custodian, 20.11.2026, page 1", "These figures are unaudited, and may change", "* estimated", "Akcie"],
)  # fmt: skip
def test_a_note_or_a_total_is_skipped_with_a_notice(tmp_path, line):
    book = read_book(folder_of(tmp_path, Positions=f"{POSITIONS}{line}\n", **OTHERS))
    assert book["Positions"].cells("id") == ["X", "TOTAL"]
    (note,) = book.notes
    assert (note.severity, note.place.sheet) == ("notice", "Positions")
    assert "4 “" in note.message


@pytest.mark.parametrize(
    "line",
    ["A,X,", ",X,", "A,,", ",,77", "A,,77", ",TOTAL,77", ",NEW-1,", "A,Subtotal,77", "A;X;77", "A X 77", "A,X,99,722",
     "A,X,see the note below", "A,X,1,000,000"],
)  # fmt: skip
def test_a_doubtful_row_stays_and_is_an_error(tmp_path, line):
    book = read_book(folder_of(tmp_path, Positions=f"{POSITIONS}\n{line}\n", **OTHERS))
    assert validate(book).findings["Positions"].failed.tolist() == [False, False, True]
    assert book["Positions"].place(2).row == 5


def test_a_decimal_comma_between_commas_does_not_become_a_whole_number(tmp_path):
    book = read_book(folder_of(tmp_path, Positions="fund,id,quantity,book_value\nA,X,5,\nA,X,99,722,\n"))
    assert "more cells than the header" in book["Positions"].cell(1, "quantity").message


def test_a_separator_at_the_end_of_every_row_is_harmless(tmp_path):
    book = read_book(folder_of(tmp_path, Positions="fund,id,quantity,book_value\nA,X,5,6,\nA,X,7,8,\n"))
    assert book["Positions"].cells("quantity") == [5, 7]


@pytest.mark.parametrize("header", ["id,Mena,currency", "id,currency,currency"])
def test_two_columns_for_one_are_refused(tmp_path, header):
    with pytest.raises(AliquotError, match=r"B “.*” and C “currency” both stand for currency"):
        read_book(folder_of(tmp_path, Bonds=f"{header}\nX,EUR,USD\n"))


def test_a_second_identifier_is_kept_beside_the_id(tmp_path):
    bonds = read_book(folder_of(tmp_path, Bonds="Ticker,ISIN,Mena\nT,SK1,EUR\n"))["Bonds"]
    assert bonds.record(0) == {"Ticker": "T", "id": "SK1", "currency": "EUR"}


def test_two_sheets_for_one_are_refused(tmp_path):
    with pytest.raises(AliquotError, match=r"Bonds\.csv and Dlhopisy\.csv both stand for the sheet Bonds"):
        read_book(folder_of(tmp_path, Bonds="id,currency\nX,EUR\n", Dlhopisy="ISIN,Mena\nY,EUR\n"))


def test_a_sheet_without_its_header_is_refused(tmp_path):
    with pytest.raises(AliquotError, match=r"no header.*fund, id, quantity"):
        read_book(folder_of(tmp_path, Positions="A,X,100\n"))


def test_a_title_in_another_unit_is_not_taken():
    assert column_named(SHEETS["Bonds"], "Spread (bp)") == "spread_bp"
    assert column_named(SHEETS["Bonds"], "Spread (%)") is None


def test_every_key_names_its_own_column_and_every_alias_has_one():
    keys = {"valuation_date"}
    for spec in SHEETS.values():
        for column in spec.columns:
            assert column_named(spec, column.name.upper().replace("_", " ")) == column.name
            keys |= {column.name, f"{spec.name}.{column.name}"}
    assert set(COLUMN_ALIASES) <= keys


def test_one_table_is_read_from_any_file(tmp_path):
    rows = [["Depository's valuation"], [], ["ISIN", "Market Value (EUR)"], ["X", "1 234,50"], ["Total", 1234.5]]
    notes = []
    sheet = read_table(xlsx(tmp_path / "theirs.xlsx", {"Cover": [["Hello"]], "List": rows}), THEIRS, notes=notes)
    assert [sheet.record(0), len(sheet), sheet.place(0).row] == [{"id": "X", "value": 1234.5}, 1, 4]
    assert [note.code for note in notes] == ["rows_skipped"]
    with pytest.raises(AliquotError, match="no table with the columns id, value"):
        read_table(folder_of(tmp_path, other="id,price\nX,5\n") / "other.csv", THEIRS)


def test_a_single_sheet_is_for_importing_and_not_a_book(tmp_path, reference):
    assert is_book(reference / "gaps.xlsx")
    assert is_book(reference / "securities")
    assert not is_book(reference / "securities" / "Prices.csv")
    assert not is_book(xlsx(tmp_path / "list.xlsx", {"Holdings": [["ISIN", "Nominal"], ["X", 5]]}))
