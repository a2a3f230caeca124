import datetime as dt
from dataclasses import replace

import pytest

from pricing.book.book import Book
from pricing.files.reading.importing import remembered
from pricing.files.reading.importing.guess import guess_mapping
from pricing.files.reading.importing.mapping import BY_TENOR
from pricing.files.reading.importing.plan import plan_import
from pricing.files.reading.importing.source import Source
from pricing.problems import AliquotError
from tests.files.reading.forms import records_of, xlsx

DAY = dt.date(2026, 11, 20)
HOLDINGS = """Výpis z účtu
ISIN;Názov;Mena;Splatnosť;Kupón;Množstvo;Cena
SK1;Štátny;EUR;15. 5. 2030;3,5 %;1 000 000;99,5
SK1;Štátny;EUR;15. 5. 2030;3,5 %;500 000;99,5
US2;Akcia;USD;;;120;
SK3;Chybný;EUR;31. 2. 2031;2;300;98
Spolu;;;;;1 500 420;
"""
BOOK = Book.from_records(Funds=[{"fund": "A"}])


@pytest.fixture
def source(tmp_path):
    def make(text, name="file.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return Source.read(tmp_path / name)

    return make


def planned(source, book=BOOK, targets=(), set=(), **changes):
    mapping = guess_mapping(source, book, targets=targets)
    return plan_import(source, replace(mapping, constants=mapping.constants | dict(set), **changes), book, DAY)


def test_a_holdings_list_fills_four_sheets_at_once(source):
    plan = planned(source(HOLDINGS))
    lots = [("SK1", 1_000_000), ("SK1", 500_000), ("US2", 120)]
    assert records_of(plan.book) == {
        "Funds": [{"fund": "A"}],
        "Positions": [{"fund": "A", "id": id, "quantity": quantity} for id, quantity in lots],
        "Bonds": [
            {"id": "SK1", "name": "Štátny", "currency": "EUR", "maturity": dt.date(2030, 5, 15), "coupon_pct": 3.5}
        ],
        "Equities": [{"id": "US2", "name": "Akcia", "currency": "USD"}],
        "Prices": [{"id": "SK1", "date": DAY, "price": 99.5, "currency": "EUR"}],
    }
    assert [(one.id, one.place.row, one.place.column) for one in plan.rejections] == [("SK3", 6, "maturity")]
    assert (plan.count("added"), plan.count("rejected")) == (6, 1)


def test_the_same_file_again_changes_nothing(source):
    plan = planned(source(HOLDINGS), planned(source(HOLDINGS)).book)
    assert (plan.changes_book, plan.count("unchanged")) == (False, 6)


def test_a_new_list_replaces_the_lots_that_it_names(source):
    book, later = planned(source(HOLDINGS)).book, source("ISIN,Nominal\nSK1,700\n")
    plan = planned(later, book)
    assert plan.book["Positions"].cells("quantity") == [700, 120]
    assert plan.details().cells("detail") == ["quantity: 500000", "quantity: 1000000 → 700"]
    assert planned(later, book, replace=True).book["Positions"].cells("id") == ["SK1"]


def test_a_rejected_row_does_not_sell_the_position(source):
    plan = planned(source("ISIN,Nominal\nSK1,700\nUS2,many\n"), planned(source(HOLDINGS)).book, replace=True)
    assert plan.book["Positions"].cells("quantity") == [700, 120]


def test_known_terms_are_updated_or_kept(source):
    book, later = planned(source(HOLDINGS)).book, source(HOLDINGS.replace("3,5 %", "4 %").replace("Štátny", ""))
    bond = planned(later, book).book["Bonds"].record(0)
    assert (bond["coupon_pct"], bond["name"]) == (4, "Štátny")
    assert not planned(later, book, keep_terms=True).changes_book


def test_rows_that_validation_would_refuse_are_rejected(source):
    book = planned(source(HOLDINGS)).book
    assert [one.code for one in planned(source("ISIN,Nominal\nXX9,700\n"), book).rejections] == ["unknown_security"]
    plan = planned(source("id,date,price\nSK1,2026-11-19,98\nSK1,2026-11-19,97\nUS2,2026-11-19,5\n"), book)
    assert ([one.place.row for one in plan.rejections], plan.count("added")) == ([2, 3], 1)


def test_a_fraction_is_scaled_once(tmp_path):
    rows = [["index", "date", "rate"], ["E", "2026-11-19", 0.035], ["E", "2026-11-20", (0.035, "0.0%")]]
    plan = planned(Source.read(xlsx(tmp_path / "rates.xlsx", {"Data": rows})), units={"rate": "fraction"})
    assert plan.book["Fixings"].cells("rate_pct") == [3.5, 3.5]


def test_one_column_a_tenor(source):
    plan = planned(source("date,3M,1Y,2Y\n2026-11-20,2.1,,2.5\n"), set={"curve": "EUR", "kind": BY_TENOR})
    curves = plan.book["Curves"]
    assert [curves.cells(name) for name in ("tenor", "kind", "rate_pct")] == [
        ["3M", "2Y"],
        ["deposit", "swap"],
        [2.1, 2.5],
    ]


def test_a_mapping_serves_tomorrows_file_with_tomorrows_date(source):
    mapping = guess_mapping(source(HOLDINGS), BOOK)
    remembered.remember("Custodian / A", replace(mapping, constants={"fund": "A", "date": "2026-11-20"}))
    tomorrow = source("One more title\n" + HOLDINGS, "other name.csv")
    (recalled,) = remembered.recall(tomorrow).values()
    assert plan_import(tomorrow, recalled, BOOK, dt.date(2026, 11, 23)).book["Prices"].cells("date") == [
        dt.date(2026, 11, 23)
    ]
    assert remembered.recall(source("ISIN,Nominal\nSK1,700\n")) == {}


@pytest.mark.parametrize("text", ["{", "[]", '{"targets": ["Nothing"]}', '{"targets": ["Bonds"], "header": "x"}'])
def test_a_damaged_mapping_is_refused(tmp_path, text):
    (tmp_path / "mapping.json").write_text(text)
    with pytest.raises(AliquotError, match="not a valid mapping"):
        remembered.load_mapping(str(tmp_path / "mapping.json"))


def test_tradewebs_gilts(published):
    source = Source.read(published / "bonds" / "Tradeweb_FTSE_ClosePrices_20231201.csv")
    plan = planned(source, set={"currency": "GBP", "frequency": "2"}, only=("Type", "Conventional"))
    assert (len(plan.book["Bonds"]), len(plan.book["Prices"]), plan.count("rejected")) == (62, 62, 0)
    assert set(plan.book["Prices"].cells("date")) == {dt.date(2023, 12, 1)}


def test_termstrcs_coupons_are_fractions(published):
    plan = planned(Source.read(published / "bonds" / "termstrc_govbonds_2008-01-30.csv"), set={"currency": "EUR"})
    assert (plan.book["Bonds"].cell(0, "coupon_pct"), plan.count("rejected")) == (4.25, 0)
    assert plan.book["Prices"].cell(0, "date") == dt.date(2008, 1, 30)


def test_ishares_holdings_are_priced_in_another_currency(published):
    book = planned(Source.read(published / "bonds" / "ishares_EM_local_govt_2025-10-01.csv")).book
    assert book["Positions"].record(0) == {"fund": "A", "id": "US760942BF85", "quantity": 272_038_255}
    assert [book["Bonds"].cell(0, name) for name in ("currency", "maturity")] == ["UYU", dt.date(2033, 7, 20)]
    assert [book["Prices"].cell(0, name) for name in ("currency", "price")] == ["USD", 2.76]


def test_curves_in_long_and_wide_form(published):
    long = planned(Source.read(published / "rates" / "EUR_USD_depo_swap_2014-06.csv"), set={"kind": BY_TENOR})
    assert [long.book["Curves"].cell(0, name) for name in ("curve", "tenor", "rate_pct")] == ["EUR", "1M", 0.251]
    wide = planned(Source.read(published / "rates" / "ecb_aaa_spot_2008.csv"), set={"curve": "EUR", "kind": "zero"})
    assert [wide.book["Curves"].cell(0, name) for name in ("tenor", "rate_pct")] == ["3M", 3.7853]
    assert long.count("rejected") == wide.count("rejected") == 0


def test_blocks_of_bids_and_asks(published):
    source = Source.read(published / "rates" / "EUR_depo_fut_swap_2008-02-15.xls")
    mid, constants = {"BID": "rate_pct", "ASK": "rate_pct"}, {"curve": "EUR", "kind": BY_TENOR, "date": "2008-02-15"}
    deposits = planned(source, BOOK, ["Curves"], constants, last_row=18, columns={"Column C": "tenor", **mid})
    swaps = {"header": 38, "columns": {"Column B": "tenor", **mid}, "units": {"Column B": "years"}}
    assert deposits.book["Curves"].cells("rate_pct")[:2] == [4.01, 4.07]
    quote = planned(source, BOOK, ["Curves"], constants, **swaps).book["Curves"].record(1)
    assert (quote["tenor"], quote["kind"], quote["rate_pct"]) == ("2Y", "swap", 3.8715)


def test_a_table_between_notes(published):
    source = Source.read(published / "excel" / "notes_above_table.xlsx")
    plan = planned(source, BOOK, ["Holidays"], {"calendar": "OWN"}, columns={"Date of birth": "date"})
    assert (plan.count("added"), plan.book["Holidays"].cell(0, "date")) == (10, dt.date(1947, 1, 8))
