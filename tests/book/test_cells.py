import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pricing.book.cells import BadCell, Convention, Percent, cell_text, parse_cell
from pricing.book.sheets import SHEETS

BONDS, PRICES = SHEETS["Bonds"], SHEETS["Prices"]
QUANTITY, COUPON, SPREAD = SHEETS["Positions"]["quantity"], BONDS["coupon_pct"], BONDS["spread_bp"]
MATURITY, RATING, TENOR = BONDS["maturity"], SHEETS["Issuers"]["rating"], SHEETS["Curves"]["tenor"]
NEW_YEARS_EVE = dt.date(2026, 12, 31)

# fmt: off
SPELLINGS = [
    *((QUANTITY, text, 1234.56) for text in (
        "1 234,56", "1.234,56", "1,234.56", "1\u00a0234,56", "1\u202f234.56", "1'234.56", "+1234,56", "1,23456E+03",
        "1 234,56 €", "$1,234.56", "EUR 1234.56", "1 234,56 Kč")),
    *((QUANTITY, text, -500) for text in ("(500)", "−500", "–500", "500-", "- 500", "($500.00)", "-500,-")),
    (QUANTITY, "1.234.567", 1_234_567), (QUANTITY, "0,125", 0.125), (QUANTITY, ".5", 0.5), (QUANTITY, 7, 7),
    *((COUPON, raw, 3.5) for raw in ("3,5 %", "3.5%", "3,500", "3.5 % p.a.", "350 bp", Percent(0.035), 3.5)),
    (COUPON, Percent(0.07), 7), (COUPON, Percent(1.1 / 100), 1.1), (COUPON, "(0,5 %)", -0.5), (COUPON, "-", None),
    (SPREAD, Percent(0.0057), 57), (SPREAD, "0,57 %", 57), (SPREAD, "57 bps", 57), (SPREAD, "N/A", None),
    (PRICES["price"], Percent(0.99722), 99.722), (PRICES["factor"], Percent(1.05), 1.05),
    *((MATURITY, raw, NEW_YEARS_EVE) for raw in (
        "31. 12. 2026", "31.12.26", "31/12/26", "12/31/2026", "2026/12/31", "20261231", "31 December 2026", "31-Dec-26",
        "Dec 31, 2026", "December 31st, 2026", "31. decembra 2026", "31. prosince 2026", "Thursday, 31 December 2026",
        "2026-12-31T00:00:00Z", "31.12.2026 0:00", "46387", 46387.0, dt.datetime(2026, 12, 31, 17, 30))),
    (MATURITY, "03.04.2026", dt.date(2026, 4, 3)), (MATURITY, "03/03/2026", dt.date(2026, 3, 3)),
    (MATURITY, "22/10/73", dt.date(2073, 10, 22)), (MATURITY, "22/10/98", dt.date(1998, 10, 22)),
    *((BONDS["day_count"], text, meant) for text, meant in (
        ("Actual/360", "ACT/360"), ("act/365 fixed", "ACT/365"), ("Actual/Actual (ICMA)", "ACT/ACT"),
        ("Act/Act ISDA", "ACT/ACT ISDA"), ("30e/360", "30E/360"), ("30U/360", "30/360 US"), ("Bond basis", "30/360"))),
    *((BONDS["frequency"], text, count) for text, count in (
        ("Annual", 1), ("Semi-Annual", 2), ("polročne", 2), ("čtvrtletně", 4), ("3M", 4), ("2x ročne", 2), ("12", 12))),
    *((RATING, text, meant) for text, meant in (
        ("aa−", "AA-"), ("BAA2", "Baa2"), ("Aaa", "Aaa"), ("A+ (stable)", "A+"), ("BBB *-", "BBB"),
        ("not rated", "NR"))),
    (TENOR, "o/n", "ON"), (TENOR, "10 years", "10Y"), (TENOR, "3 mesiace", "3M"), (TENOR, "sn", "SN"),
    *((BONDS["currency"], text, meant) for text, meant in (
        ("GBp", "GBp"), ("gbp", "GBP"), ("GBP", "GBP"), ("Kč", "CZK"))),
    (BONDS["month_end"], True, "yes"), (BONDS["month_end"], "Nie", "no"),
    (BONDS["roll"], "Modified Following", "modified_following"),
    (BONDS["id"], 7.0, "7"), (BONDS["id"], " 007\u200b", "007"), (BONDS["id"], "NA", "NA"),
    (BONDS["issuer"], "-", None),
]
REFUSED = [
    *((QUANTITY, raw) for raw in ("1,23,4", "1.2.3", "12 34", "--5", "(-5)", "5 MIO", "nan", "inf", "1e999", "1_000",
                                  "5 %", Percent(0.05), True, float("inf"), dt.date(2026, 5, 3), "#DIV/0!")),
    (COUPON, "N/A"), (BONDS["id"], "#N/A"), (BONDS["day_count"], "ACT/366"), (BONDS["frequency"], "weekly"),
    *((MATURITY, raw) for raw in ("31.02.2026", "03/04/2026", "12.31.2026", "2026", 5.0, "1899-12-31", "Dec 2026")),
    (RATING, "AAAA"), (TENOR, "0Y"), (BONDS["currency"], "EU"),
]
# fmt: on


@pytest.mark.parametrize(("column", "raw", "meant"), SPELLINGS)
def test_a_usual_spelling_gives_exactly_what_it_means(column, raw, meant):
    assert parse_cell(column, raw) == meant


@pytest.mark.parametrize(("column", "raw"), REFUSED)
def test_what_cannot_be_read_is_kept_as_typed_with_a_remedy(column, raw):
    cell = parse_cell(column, raw)
    assert isinstance(cell, BadCell)
    assert cell.text == cell_text(raw)
    assert cell.remedy


def test_the_convention_decides_a_text_with_two_readings():
    assert parse_cell(QUANTITY, "1,200", Convention(".")) == 1200
    assert parse_cell(QUANTITY, "1,200", Convention(",")) == 1.2
    assert parse_cell(QUANTITY, "1.200", Convention(",", point_groups=True)) == 1200
    assert isinstance(parse_cell(QUANTITY, "1,200", Convention(None)), BadCell)
    assert parse_cell(MATURITY, "03/04/2026", Convention(day_first=True)) == dt.date(2026, 4, 3)
    assert parse_cell(MATURITY, "03/04/2026", Convention(day_first=False)) == dt.date(2026, 3, 4)
    assert parse_cell(MATURITY, 46387.0 - 1462, Convention(from_1904=True)) == NEW_YEARS_EVE


@given(
    st.floats(allow_nan=False, allow_infinity=False) | st.integers(1000, 999_999).map(lambda whole: whole / 1000),
    st.dates(dt.date(1900, 1, 1), dt.date(2199, 12, 31)),
    st.builds(Convention, st.sampled_from(".,"), st.booleans()),
)
def test_canonical_text_reads_back_in_every_locale(number, date, convention):
    assert parse_cell(QUANTITY, cell_text(number), convention) == number
    assert parse_cell(MATURITY, cell_text(date), convention) == date


@given(
    st.sampled_from([one for spec in SHEETS.values() for one in spec.columns]),
    st.text("0129.,-/ %()eEMa²٣€", max_size=9),
)
def test_any_text_gives_a_cell_that_is_stable(column, text):
    cell = parse_cell(column, text)
    assert parse_cell(column, cell_text(cell)) == cell
