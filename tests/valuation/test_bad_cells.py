"""One spoilt cell never raises, and never moves a NAV that is still shown."""

import itertools
import random

import numpy as np
import pytest

import pricing
from pricing.book.declaration import Kind
from pricing.book.sheets import VALUED
from tests.builder import V, aged, book, rate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Books in which every row matters to the NAV.
SMALL_BOOKS = {
    "comparables": {
        "Issuers": [{"issuer": "I", "parent": "P"}, {"issuer": "P"}],
        "Bonds": [{"id": id, "issuer": "P", "maturity": f"{year}-01-01"} for id, year in (("S", 2029), ("L", 2031))]
        + [{"issuer": "I", "maturity": "2030-01-01"}],
        "Prices": [{"id": "S", "price": 90, "date": aged(2)}, {"id": "L", "price": 85}],
        "Overrides": {"spread_bp": 500},
    },
    "market price": {"Bonds": {"maturity": "2030-01-01", "spread_bp": 0}, "Prices": {"price": 80}},
    "rated share": {
        "Issuers": {"issuer": "I", "rating": "BB"},
        "Equities": {"issuer": "I"},
        "Prices": {"price": 10, "date": aged(30)},
        "Settings": {"required_rating": "BB"},
        "Holidays": {"calendar": "TARGET", "date": aged(1)},
    },
    "volatility": {
        "Equities": {"id": "U"},
        "Prices": [{"id": "U", "price": 10 + age % 2, "date": aged(age)} for age in range(4)],
        "Options": {"underlying": "U", "type": "call", "quantity": 100, "strike": 10, "expiry": "2027-06-01"},
    },
    "today's fixing": {
        "FRAs": {
            "notional": 1e6,
            "side": "pay",
            "rate_pct": 2,
            "start": "2026-11-24",
            "end": "2027-05-24",
            "index": "E",
        },
        "Fixings": {"index": "E", "rate_pct": 4},
    },
    "outright rate": {
        "FxDeals": {
            "buy_currency": "USD",
            "buy_amount": 1e6,
            "sell_currency": "EUR",
            "sell_amount": 8e5,
            "date": "2027-05-20",
        },
        "FxRates": [rate("EUR", "USD", 1.25), rate("EUR", "USD", 1.3, delivery_date="2027-05-20")],
    },
}


def navs(result):
    return {row["fund"]: row["nav"] for row in result.fund_table.records()}


def check(original, sound, name, row, column, cell):
    """A blank optional cell, or another text, is another valid book, and may have any NAV."""
    sheet = original[name].with_cells({(row, column.name): cell})
    result, case = pricing.value(original.with_sheets(sheet), V), (name, row, column.name, cell)
    found, errors = navs(result), [problem for problem in result.problem_list if problem.severity == "error"]
    assert errors or None not in found.values(), case
    if (row, column.name) in sheet.bad or (cell is None and column.required):
        assert all(found.get(fund) in (nav, None) for fund, nav in navs(sound).items()), case
        assert (name, row, column.name) in {(one.place.sheet, one.place.index, one.place.column) for one in errors}, (
            case
        )
    return result


@pytest.mark.parametrize("name", SMALL_BOOKS)
def test_every_required_cell_of_a_small_book(name):
    original = book(**SMALL_BOOKS[name])
    sound = pricing.value(original, V)
    assert navs(sound)["F"]
    for sheet in (sheet for sheet in original.sheets.values() if sheet.name not in ("Curves", "Funds")):
        for row, column in itertools.product(range(len(sheet)), (one for one in sheet.spec.columns if one.required)):
            check(original, sound, sheet.name, row, column, None)


def spoilt_cells(column):
    if column.kind is Kind.DATE:
        return [None, "#?!", "1900-01-01", "2199-12-31"]
    return [None, "#?!", 0, -1e14] if column.kind.is_number else [None, "#?!"]


@pytest.mark.parametrize("name", ["securities", "derivatives", "desk"])
def test_a_sample_of_the_cells_of_a_reference_book(reference, name):
    original, draw = pricing.read_book(reference / f"{name}.xlsx"), random.Random(name)
    sound = pricing.value(original, V)
    sheets = [original[sheet] for sheet in VALUED if len(original[sheet])]
    for sheet in sheets * 2:
        column = draw.choice([one for one in sheet.spec.columns if sheet.has(one.name).any()])
        row = int(draw.choice(np.flatnonzero(sheet.has(column.name))))
        result = check(original, sound, sheet.name, row, column, draw.choice(spoilt_cells(column)))
        assert len(result.report().tables["positions"]) == len(result.position_table)
        values = result.position_table["value"]
        for position in np.flatnonzero(~np.isin(values, sound.position_table["value"]))[:3].tolist():
            assert result.explain_position(position).has_errors == np.isnan(values[position])


def test_a_factor_of_zero_is_an_error_and_no_division():
    result = pricing.value(book(Bonds={"maturity": "2030-01-01"}, Prices={"price": 90, "factor": 0}), V)
    assert result.report().tables["positions"].cells("price") == [None]
