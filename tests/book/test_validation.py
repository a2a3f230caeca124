"""Each check names its sheet, its row as the user's file counts it, and its column."""

import dataclasses

import pytest

import pricing
from pricing.book.validation import MOST_LISTED, validate
from tests.builder import V, book, rate

BOND = {"maturity": "2030-06-30"}
DEAL = {"buy_currency": "USD", "buy_amount": 1, "sell_currency": "EUR", "sell_amount": 1}
SWAP = {"start": V, "end": "2030-01-01", "receive_rate_pct": 1, "pay_index": "E6M"} | {
    f"{leg}_{name}": cell for leg in ("receive", "pay") for name, cell in (("currency", "EUR"), ("notional", 1))
}
OPTION = {"type": "call", "quantity": 1, "strike": 1, "expiry": "2030-01-01"}
QUOTE = {"curve": "EUR", "tenor": "1Y", "kind": "zero", "rate_pct": 1}
REPO = {"side": "buyer", "security": "S", "quantity": 1, "purchase_price": 1, "rate_pct": 1, "start": V}


def found(**sheets):
    """Beside the share S and the issuer I."""
    problems = validate(book(**{"Equities": {"id": "S"}, "Issuers": {"issuer": "I"}, **sheets})).problems()
    assert all(problem.message and problem.remedy and "{" not in str(problem) for problem in problems)
    return [(one.severity, one.code, one.place.sheet, one.place.row, one.place.column) for one in problems]


@pytest.mark.parametrize(
    ("sheet", "row", "code", "column"),
    [
        ("Bonds", {}, "blank", "maturity"),
        ("Bonds", {"maturity": "31.02.2030"}, "bad_cell", "maturity"),
        ("Bonds", BOND | {"coupon_pct": "four"}, "bad_cell", "coupon_pct"),
        ("Bonds", BOND | {"day_count": "ACT/999"}, "bad_cell", "day_count"),
        ("Bonds", BOND | {"coupon_pct": 1001}, "range", "coupon_pct"),
        ("Bonds", BOND | {"ex_coupon_days": -1}, "range", "ex_coupon_days"),
        ("Bonds", BOND | {"ex_coupon_days": 1.5}, "range", "ex_coupon_days"),
        ("Bonds", BOND | {"frequency": 5}, "range", "frequency"),
        ("Bonds", BOND | {"redemption_pct": 0}, "range", "redemption_pct"),
        ("Bonds", BOND | {"issue_date": "2030-06-30"}, "date_order", "maturity"),
        ("Bonds", BOND | {"first_coupon": "2030-07-01"}, "date_order", "maturity"),
        ("Bonds", BOND | {"last_coupon": "2030-06-30"}, "date_order", "maturity"),
        ("Bonds", BOND | {"issue_date": V, "first_coupon": V}, "date_order", "first_coupon"),
        ("Bonds", BOND | {"calendar": "Atlantis"}, "unknown_calendar", "calendar"),
        ("MoneyMarket", BOND | {"kind": "certificate", "rate_pct": 1}, "blank", "issue_date"),
        ("MoneyMarket", BOND | {"kind": "certificate", "issue_date": V}, "blank", "rate_pct"),
        ("Equities", {"issue_price": 1}, "blank", "issue_date"),
        ("Equities", {"rating": "good"}, "bad_cell", "rating"),
        ("Funds", {"units": 0}, "range", "units"),
        ("Positions", {"id": "NONE", "quantity": 1}, "unknown_security", "id"),
        ("Positions", {"id": "S", "quantity": 1, "fund": "G"}, "unknown_fund", "fund"),
        ("Positions", {"id": "S", "quantity": 1e16}, "range", "quantity"),
        ("Overrides", {"id": "S"}, "blank", "price"),
        ("Overrides", {"id": "S", "price": 1, "reason": None}, "blank", "reason"),
        ("Overrides", {"id": "S", "price": 1, "to": "2026-11-19"}, "date_order", "to"),
        ("Overrides", {"id": "S", "cut_pct": 101}, "range", "cut_pct"),
        ("Accounts", {"amount": 1, "rate_pct": 1}, "blank", "date"),
        ("Accounts", {"amount": 1, "trade_date": V, "settled": "2026-11-19"}, "date_order", "settled"),
        ("Claims", {"kind": "liability", "amount": -1}, "range", "amount"),
        ("FxDeals", DEAL | {"sell_currency": "USD"}, "same_currency", "sell_currency"),
        ("FxDeals", DEAL | {"far_date": "2030-01-01"}, "blank", "far_sell_amount"),
        ("FxDeals", DEAL | {"far_sell_amount": 1}, "blank", "far_date"),
        ("Swaps", SWAP | {"receive_rate_pct": None}, "blank", "receive_rate_pct"),
        ("Swaps", SWAP | {"pay_rate_pct": 1}, "two_rates", "pay_rate_pct"),
        ("Swaps", SWAP | {"end": V}, "date_order", "end"),
        ("Options", OPTION | {"underlying": "NONE"}, "unknown_security", "underlying"),
        ("Repos", REPO | {"agreement": "NONE"}, "unknown_agreement", "agreement"),
        ("FxRates", rate("EUR", "EUR", 1), "same_currency", "quote"),
        ("FxRates", rate("EUR", "USD", 0), "range", "rate"),
        ("Curves", QUOTE | {"kind": "deposit", "tenor": "13M"}, "long_deposit", "tenor"),
        ("Curves", QUOTE | {"kind": "swap", "tenor": "2W"}, "short_swap", "tenor"),
        ("Curves", QUOTE | {"tenor": "long"}, "bad_cell", "tenor"),
        ("Settings", {"decay_step": "fast"}, "bad_cell", "value"),
        ("Settings", {"volatility_days": 2}, "bad_cell", "value"),
        ("Settings", {"calendar": "Atlantis"}, "unknown_calendar", "value"),
    ],
)
def test_an_error(sheet, row, code, column):
    assert found(**{sheet: row}) == [("error", code, sheet, 2, column)]


@pytest.mark.parametrize(
    ("sheet", "row", "code", "column"),
    [
        ("Bonds", BOND | {"index": "E6M", "coupon_pct": 1}, "unused", "coupon_pct"),
        ("Bonds", BOND | {"margin_bp": 10}, "unused", "margin_bp"),
        ("Bonds", {"maturity": "2030-06-15", "month_end": "yes"}, "month_end", "month_end"),
        ("Bonds", BOND | {"issuer": "J"}, "unknown_issuer", "issuer"),
        ("Swaps", SWAP | {"receive_floor_pct": 1}, "unused", "receive_floor_pct"),
        ("Swaps", SWAP | {"agreement": "NONE"}, "unknown_agreement", "agreement"),
        ("Prices", {"id": "NONE", "price": 1}, "unknown_instrument", "id"),
        ("Settings", {"colour": "red"}, "unknown_setting", "setting"),
    ],
)
def test_a_warning(sheet, row, code, column):
    assert found(**{sheet: row}) == [("warning", code, sheet, 2, column)]


@pytest.mark.parametrize(
    ("sheet", "row", "change", "column"),
    [
        ("Funds", {}, {}, "fund"),
        ("Bonds", BOND, {}, "id"),
        ("Issuers", {"issuer": "I"}, {}, "issuer"),
        ("Prices", {"id": "S", "price": 1}, {"price": 2}, "price"),
        ("FxRates", rate("EUR", "USD", 1), {"rate": 2}, "rate"),
        ("Curves", QUOTE, {"rate_pct": 2}, "rate_pct"),
        ("Fixings", {"index": "E6M", "rate_pct": 1}, {"rate_pct": 2}, "rate_pct"),
    ],
)
def test_both_rows_of_a_duplicate_are_errors(sheet, row, change, column):
    assert found(**{sheet: [row, row | change]}) == [("error", "duplicate", sheet, number, column) for number in (2, 3)]
    if change:
        assert found(**{sheet: [row, row]}) == []


def test_an_id_is_unique_across_sheets():
    places = [(sheet, column) for _, _, sheet, _, column in found(Accounts={"id": "S", "amount": 1})]
    assert places == [("Equities", "id"), ("Accounts", "id")]


@pytest.mark.parametrize("sheet", ["Accounts", "CashFlows"])
def test_the_flows_of_one_id_have_one_currency(sheet):
    rows = [{"amount": 1}, {"amount": 1, "currency": "USD"}]
    assert found(**{sheet: rows}) == [("error", "mixed_currencies", sheet, 3, "currency")]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Options": OPTION | {"underlying": "USD/EUR"}},
        {"Bonds": BOND | {"calendar": "ours"}, "Holidays": {"calendar": "OURS"}},
        {"Bonds": BOND | {"first_coupon": BOND["maturity"], "issuer": "I"}},
        {"Bonds": BOND | {"issuer": "J"}, "Issuers": []},
        {"Accounts": {"amount": 1}, "Funds": []},
        {"Overrides": {"id": "S", "price": 1, "to": V}},
    ],
)
def test_what_is_allowed(sheets):
    assert found(**sheets) == []


def test_every_problem_comes_at_once_with_the_files_own_row(tmp_path):
    (tmp_path / "Bonds.csv").write_text("id,currency,maturity,frequency\nA,EUR,2030-01-01,1\n\nB,EUR,soon,5\n", "utf-8")
    (tmp_path / "Prices.csv").write_text("id,date\nA,2026-11-20\nB,2026-11-20\n", "utf-8")
    problems = validate(pricing.read_book(tmp_path)).problems()
    assert [(one.code, one.place.sheet, one.place.row, one.place.column) for one in problems] == [
        ("bad_cell", "Bonds", 4, "maturity"),
        ("range", "Bonds", 4, "frequency"),
        ("no_column", "Prices", None, "price"),
    ]
    assert "Bonds.csv, sheet Bonds, row 4, column maturity" in str(problems[0])


def test_unknown_columns_and_sheets_are_reported_once():
    odd = dataclasses.replace(
        book(Funds=[{"colour": "red"}, {"fund": "G", "colour": "blue"}]), extras={"Notes": [["a"]]}
    )
    assert [(one.severity, one.code) for one in validate(odd).problems()] == [
        ("notice", "unknown_columns"),
        ("notice", "unknown_sheets"),
    ]


def test_a_flood_of_one_problem_is_cut_short_but_every_row_fails():
    validation = validate(book(Fixings=[{"index": f"E{number}"} for number in range(MOST_LISTED + 7)]))
    assert len(validation.problems()) == MOST_LISTED + 1
    assert "More rows with the same problem: 7." in validation.problems()[-1].message
    assert validation.findings["Fixings"].failed.all()


def test_an_edit_to_another_sheet_is_checked_again():
    before = book(Equities={})
    assert validate(before).problems() == []
    after = before.with_sheets(before["Equities"].with_cells({(0, "id"): "Y"}))
    assert [problem.code for problem in validate(after).problems()] == ["unknown_security"]
