"""Small books for tests. What a row leaves out is filled in, so that a test shows only what matters to it.

The instrument is X, in the euro fund F, on Friday 20 November 2026. The EUR curve is flat at 3 % and the USD
curve at 5 %. A fund holds 1,000,000 nominal of debt, or 1,000 units of anything else.
"""

import datetime as dt
from types import SimpleNamespace

import pytest

import pricing
from pricing.book.sheets import SHEETS

V = dt.date(2026, 11, 20)
_QUANTITIES = {"Bonds": 1_000_000, "MoneyMarket": 1_000_000, "Equities": 1_000}


def flat(rate_pct, curve="EUR", date=V):
    return [
        {"curve": curve, "date": date, "tenor": tenor, "kind": "zero", "rate_pct": rate_pct} for tenor in ("1D", "50Y")
    ]


def zeros(rates, curve="EUR", date=V, kind="zero"):
    """From {tenor: rate in percent}."""
    return [{"curve": curve, "date": date, "tenor": tenor, "kind": kind, "rate_pct": rates[tenor]} for tenor in rates]


def rate(base, quote, rate, **more):
    return {"base": base, "quote": quote, "rate": rate, **more}


def book(on=V, **sheets):
    """Each sheet is a row or a list of rows; `Settings` is {setting: value}. None blanks a cell."""
    settings = [{"setting": name, "value": str(value)} for name, value in sheets.pop("Settings", {}).items()]
    sheets = {"Funds": {}, "Curves": flat(3, date=on) + flat(5, "USD", on), "Settings": settings, **sheets}
    sheets = {name: rows if isinstance(rows, list) else [rows] for name, rows in sheets.items()}
    held = [
        size for name, size in _QUANTITIES.items() if any(row.get("id", "X") == "X" for row in sheets.get(name, ()))
    ]
    usual = {"fund": "F", "id": "X", "currency": "EUR", "date": on, "from": on, "reason": "Agreed"}
    if held:
        sheets["Positions"] = [{"quantity": held[0], **row} for row in sheets.get("Positions", [{}])]
    filled = {}
    for name, rows in sheets.items():
        required = {key: cell for key, cell in usual.items() if key in SHEETS[name] and SHEETS[name][key].required}
        filled[name] = [{**required, **row} for row in rows]
    return pricing.Book.from_records(**filled)


def valued(on=V, **sheets):
    return pricing.value(book(on, **sheets), on)


def position(on=V, **sheets):
    """X's first row of the position table, with the `codes` of all problems, the `problems` and the `valuation`."""
    valuation = valued(on, **sheets)
    row = next(row for row in valuation.position_table.records() if row["id"] == "X")
    problems = {problem.code: problem for problem in valuation.problem_list}
    return SimpleNamespace(**row, codes=set(problems), problems=problems, valuation=valuation)


def cents(amount):
    """Equal to `amount` once that is rounded to cents."""
    return pytest.approx(amount, abs=0.00501)


def days_ago(days):
    return V - dt.timedelta(days)


def aged(age):
    """The date of a price of that age on V. No TARGET holiday falls from 2 May to V."""
    weeks, days = divmod(age, 5)
    return days_ago(7 * weeks + days)


def days_to(date, since=V):
    return (dt.date.fromisoformat(date) - since).days
