import csv
import datetime as dt
import math

import numpy as np
import pytest

import pricing
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.desk.benchmark import reports
from pricing.desk.benchmark.month import Benchmark, read_month, with_selection
from pricing.problems import AliquotError
from tests.builder import V, book

ON = dt.date(2026, 11, 4)
DAYS = ["2026-11-02", "2026-11-03", "2026-11-04"]
ISSUERS = [
    {"issuer": "SK", "country": "SK", "sector": "government"},
    {"issuer": "AT", "country": "AT", "sector": "government"},
    {"issuer": "BANK", "country": "SK"},
]


def bond(id="A", maturity="2036-11-04", **more):
    return {"id": id, "issuer": "SK", "maturity": maturity, **more}


def priced(id="A", price=70, days=DAYS, **more):
    return [{"id": id, "date": day, "price": price, **more} for day in days]


def selected(id="A", **more):
    return {"id": id, "from": "2026-11-01", **more}


def benchmark(on=ON, month=None, **sheets):
    usual = {"Issuers": ISSUERS, "Bonds": bond(), "Prices": priced(), "Benchmarks": selected()}
    return Benchmark(book(on, **{**usual, **sheets}), on, month)


def zero_yield(price, days_after_coupon):
    return ((100 / price) ** (1 / (10 - days_after_coupon / 365)) - 1) * 100


def codes(result):
    return [(one.severity, one.code) for one in result.problems]


def test_days_settle_two_business_days_later_and_the_month_is_their_mean_up_to_the_date():
    result = benchmark(Prices=priced(days=[*DAYS, "2026-11-05", "2026-10-30"]))
    expected = [zero_yield(70, days) for days in (0, 1, 2)]
    assert result.daily.rate.tolist() == pytest.approx(expected, abs=1e-9)
    assert result.average_pct == pytest.approx(sum(expected) / 3, abs=1e-9)
    assert codes(result) == []


def test_half_yearly_coupons_are_compounded_yearly():
    result = benchmark(Bonds=bond(coupon_pct=4, frequency=2), Prices=priced(price=100))
    assert result.daily.rate[0] == pytest.approx((1.02**2 - 1) * 100, abs=1e-9)


def test_interest_accrues_to_settlement_unless_the_price_is_dirty():
    terms = {"Bonds": bond(coupon_pct=3.65), "Benchmarks": selected(settlement_days=3)}
    clean = benchmark(Prices=priced(price=100), **terms)
    dirty = benchmark(Prices=priced(price=100.05, price_type="dirty"), **terms)
    assert clean.daily.settled.accrued.tolist() == pytest.approx([0.01, 0.02, 0.05])
    assert dirty.daily.rate[2] == pytest.approx(clean.daily.rate[2], abs=1e-9)


def test_a_basket_is_a_simple_mean_and_loses_a_day_that_one_bond_lacks():
    result = benchmark(
        Bonds=[bond(), bond("B")],
        Prices=priced() + priced("B", 60, DAYS[::2]),
        Benchmarks=[selected(), selected("B"), selected("B", **{"from": DAYS[1]})],
    )
    assert result.daily.days.astype(str).tolist() == DAYS[::2]
    assert result.daily.rate[0] == pytest.approx((zero_yield(70, 0) + zero_yield(60, 0)) / 2)
    assert codes(result) == [("warning", "day_left_out")]
    assert "B has no price for 2026-11-03" in result.problems[0].message
    assert "left out" in str(reports.explain_day(result, np.datetime64(DAYS[1])))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Prices": priced() + priced(price=71, days=DAYS[:1])},
        {"Prices": priced(days=DAYS[1:]) + priced(price="x?", days=DAYS[:1])},
        {"Prices": priced(days=DAYS[1:]) + priced(price=0, days=DAYS[:1])},
        {"Benchmarks": [selected(), selected("E")], "Equities": {"id": "E"}},
        {"Benchmarks": selected(**{"from": "soon"})},
        {"Benchmarks": selected(to="2026-10-01")},
        {"Bonds": bond(maturity="never")},
        {"Prices": []},
        {"Benchmarks": []},
    ],
)
def test_bad_input_leaves_the_month_without_a_rate(sheets):
    result = benchmark(**sheets)
    report = reports.benchmark_report(result, with_quotes=True)
    assert math.isnan(report.figures["average_pct"])
    assert report.has_errors
    assert np.isnan(reports.month_table(result)["average_pct"]).all()


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"maturity": "2037-05-01"}, []),
        ({"maturity": "2037-05-02"}, [("warning", "outside_band")]),
        ({"maturity": "2036-05-04"}, [("notice", "leaving_band")]),
        ({"maturity": "2036-05-03"}, [("warning", "outside_band")]),
        ({"issuer": "BANK"}, [("warning", "not_government")]),
    ],
)
def test_the_principles_are_checked(terms, expected):
    assert codes(benchmark(Bonds=bond(**terms))) == expected


def test_candidates_are_the_same_governments_fixed_bonds_nearest_to_ten_years():
    others = [bond("FAR", "2040-01-01"), bond("NEAR", "2037-01-01"), bond("SHORT", "2036-02-01")]
    unfit = [bond("AT", issuer="AT"), bond("BANK", issuer="BANK"), bond("USD", currency="USD"), bond("FRN", index="E")]
    unfit += [bond("UNISSUED", issue_date="2026-12-01")]
    prices = priced() + priced("NEAR", turnover=5) + priced("NEAR", days=["2026-10-30"], turnover=900)
    table = reports.candidate_table(benchmark(Bonds=[bond(), *others, *unfit], Prices=prices))
    assert table.cells("id") == ["NEAR", "SHORT", "FAR"]
    assert table.cells("in_band") == [True, False, False]
    assert table.cells("turnover") == [15, None, None]
    assert table.cells("leaves_band")[0] == dt.date(2027, 7, 1)


def test_the_report_has_ten_attributes():
    result = benchmark(Bonds=bond(issue_date="2026-01-15", market="XBRA"))
    (row,) = reports.benchmark_report(result).tables["bonds"].records()
    assert list(map(str, row.values())) == [
        *("A", "SK", "XBRA", "benchmark", "2026-01-15", "2036-11-04"),
        *("not adjusted", "before tax", "ISMA 6.3", "from 2026-11-01"),
    ]


def test_a_replacement_ends_the_running_selection():
    sheet = with_selection(benchmark().book, "B", V, replace=True)["Benchmarks"]
    assert (sheet.cells("id"), sheet.cells("to")) == (["A", "B"], [dt.date(2026, 11, 19), None])


def test_months_are_read():
    assert {read_month(text) for text in ("2026-03", "3/2026", "03.2026")} == {dt.date(2026, 3, 1)}
    with pytest.raises(AliquotError, match="2026-13"):
        read_month("2026-13")


def test_gilts_yield_what_tradeweb_published(published):
    gilts = pricing.read_book(published / "books" / "gilts-2023-12-04.xlsx")
    day, bonds = dt.date(2023, 12, 1), gilts["Bonds"]
    ids = bonds.labels("id").texts[bonds.dates("maturity") >= np.datetime64("2025-01-01")].tolist()
    with (published / "bonds" / "Tradeweb_FTSE_ClosePrices_20231201.csv").open(encoding="utf-8-sig") as file:
        quoted = {row["ISIN"]: row for row in csv.DictReader(file)}
    prices = [{"id": id, "date": day, "price": float(quoted[id]["Clean Price"])} for id in ids]
    selection = [{"id": id, "from": day, "settlement_days": 1} for id in ids]
    sheets = (Sheet.from_records(SHEETS["Prices"], prices), Sheet.from_records(SHEETS["Benchmarks"], selection))
    daily = Benchmark(gilts.with_sheets(*sheets), day).daily
    half_yearly = 200 * (np.sqrt(1 + daily.yield_pct / 100) - 1)
    assert len(ids) > 50
    assert half_yearly.tolist() == pytest.approx([float(quoted[id]["Yield"]) for id in daily.ids.texts], abs=1e-5)
