"""From positions to a NAV."""

import datetime as dt

import numpy as np
import pytest

import pricing
from tests.builder import V, book, rate, valued


def accounts(*amounts, **terms):
    return [{"id": f"A{number}", "amount": amount, **terms} for number, amount in enumerate(amounts)]


def test_a_position_is_rounded_half_away_from_zero():
    values = valued(Accounts=accounts(0.125, -0.125, 1.005, 2.675, 0.1249)).positions["value"]
    assert values.tolist() == [0.13, -0.13, 1.01, 2.68, 0.12]


def test_the_nav_is_the_sum_of_rounded_values():
    [fund] = valued(Funds={"units": 7}, Accounts=accounts(1.004, 1.004, 1.004)).fund_table.records()
    assert (fund["nav"], fund["unit_value"], fund["complete"]) == (3, 0.428571, True)


def test_nothing_is_rounded_before_the_conversion():
    result = valued(Accounts=accounts(1.004, currency="USD"), FxRates=rate("USD", "EUR", 100))
    assert result.positions["value"].tolist() == [100.4]


def test_each_lot_is_its_own_position():
    result = valued(
        Equities={}, Prices={"price": 0.335}, Positions=[{"quantity": 1}, {"quantity": 1}, {"quantity": -3}]
    )
    assert result.positions["value"].tolist() == [0.34, 0.34, -1.01]


def test_a_gap_leaves_its_fund_with_a_sum_and_no_nav():
    funds = [{"fund": "F", "units": 10}, {"fund": "G", "units": 10}]
    result = valued(
        Funds=funds, Equities={}, Accounts=[{"id": "A", "amount": 5}, {"id": "B", "amount": 7, "fund": "G"}]
    )
    figures = [(row["nav"], row["unit_value"], row["valued"], row["complete"]) for row in result.fund_table.records()]
    assert figures == [(None, None, 5, False), (7, 0.7, 7, True)]
    assert "The sum of what was valued is 5.00 EUR" in str(result.report())
    assert result.risk.fund_table.cells("modified_duration") == [None, 0]


@pytest.mark.parametrize("fund", [None, "BOND"])
def test_a_row_whose_fund_is_blank_or_misspelt_leaves_no_nav(fund):
    result = valued(Funds={"fund": "BONDS"}, Accounts={"amount": 5, "fund": fund})
    assert result.fund_table.cells("nav")[0] is None


def test_the_shares_by_basis():
    result = valued(
        Equities=[{}, {"id": "Y"}],
        Positions=[{}, {"id": "Y"}],
        Prices={"price": 5},
        Overrides={"id": "Y", "price": 3},
        Claims={"id": "C", "kind": "liability", "amount": 2000},
    )
    assert [result.fund_table[f"{name}_pct"][0] for name in ("market", "agreed", "nominal", "model")] == [50, 30, 20, 0]


def test_the_date_is_the_arguments_else_the_books():
    dated = book(Settings={"valuation_date": V})
    assert pricing.value(dated).date == V
    assert pricing.value(dated, "2026-11-19").date == pricing.value(dated, dt.datetime(2026, 11, 19, 9)).date


@pytest.mark.parametrize(("setting", "date"), [("soon", None), (V, "soon"), (V, "1850-01-01")])
def test_a_date_that_is_none_is_refused(setting, date):
    with pytest.raises(pricing.AliquotError):
        pricing.value(book(Settings={"valuation_date": setting}), date)


def test_an_empty_book_says_so():
    assert [problem.code for problem in pricing.value(pricing.Book(), V).report().problems] == ["empty"]


@pytest.mark.parametrize("name", ["securities", "derivatives", "desk", "gaps"])
def test_row_order_changes_nothing(reference, name):
    def figures(book):
        result = pricing.value(book)
        tables = (result.positions[["fund", "id", "value", "rule"]], result.funds[["fund", "nav", "unit_value"]])
        return [sorted(map(str, table.itertuples(index=False))) for table in tables]

    original, shuffle = pricing.read_book(reference / f"{name}.xlsx"), np.random.default_rng(1).permutation
    for _ in range(2):
        shuffled = original.with_sheets(*(sheet.take(shuffle(len(sheet))) for sheet in original.sheets.values()))
        assert figures(shuffled) == figures(original)


@pytest.mark.parametrize("name", ["securities", "derivatives", "desk"])
def test_nothing_dated_later_is_used(reference, name):
    full, on = pricing.read_book(reference / f"{name}.xlsx"), dt.date(2026, 11, 19)
    market = (full[sheet] for sheet in ("Prices", "FxRates", "Curves", "Fixings"))
    cut = full.with_sheets(*(sheet.take(np.flatnonzero(sheet.dates("date") <= np.datetime64(on))) for sheet in market))
    assert len(cut["Prices"]) < len(full["Prices"])
    assert pricing.value(cut, on).positions.equals(pricing.value(full, on).positions)


def test_an_edited_book_does_not_reuse_what_the_edit_changed():
    bond = {"maturity": "2027-11-20", "coupon_pct": 4, "spread_bp": 0}
    first = book(Bonds=bond)
    books = [
        first,
        first.with_sheets(first["Bonds"].with_cells({(0, "coupon_pct"): 5})),
        first.shift_curves(100),
        first,
    ]
    navs = [pricing.value(one, V).funds["nav"][0] for one in books]
    assert navs == pytest.approx([1_040_000 / 1.03, 1_050_000 / 1.03, 1e6, 1_040_000 / 1.03], abs=0.005)
