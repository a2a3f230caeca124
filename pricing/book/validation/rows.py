"""Checks across the cells of one row, sheet by sheet."""

import difflib

import numpy as np

from pricing.arrays import Bools, first_given
from pricing.book.cells import BadCell, parse_cell
from pricing.book.sheet import Sheet
from pricing.book.sheets import SETTINGS
from pricing.book.validation.check import Check
from pricing.book.validation.duplicates import group_keys
from pricing.conventions.dates import is_month_end, tenor_length
from pricing.language import mark, tr


def check_rows(check: Check) -> None:
    if check.sheet.name in _CHECKS:
        _CHECKS[check.sheet.name](check)


def _needs(check: Check, where: Bools, column: str, message: str) -> None:
    check.flag(where & check.blank(column), column, "blank", message, mark("Fill it in."))


def _settings(check: Check) -> None:
    sheet = check.sheet
    names, wrong = sheet.labels("setting"), dict[int, tuple[str, str]]()
    for row in np.flatnonzero(names.among(*SETTINGS)).tolist():
        column = SETTINGS[names[row]]
        cell = parse_cell(column, sheet.cell(row, "value"))
        if isinstance(cell, BadCell):
            wrong[row] = cell.message, cell.remedy
        elif isinstance(cell, float) and (cell < (column.minimum or 0) or not cell.is_integer()):
            message = tr(
                "{setting} must be a whole number, at least {limit}.", setting=names[row], limit=column.minimum
            )
            wrong[row] = message, tr("Correct the cell.")
    check.add(
        np.isin(np.arange(len(sheet)), list(wrong)) & ~check.unread("value"), "value", "bad_cell", wrong.__getitem__
    )
    unknown, misspelt = names.given & ~names.among(*SETTINGS), misspelt_settings(sheet)
    remedy, known = mark("The settings are: {names}."), {"names": ", ".join(SETTINGS)}
    message = mark("There is no setting {value}, so it changes nothing.")
    check.flag(unknown & ~misspelt, "setting", "unknown_setting", message, remedy, "warning", lambda _: {**known})
    message = mark("{value} looks like a misspelt setting, so no fund gets a NAV.")
    check.flag(misspelt, "setting", "misspelt_setting", message, remedy, more=lambda _: {**known})


def misspelt_settings(sheet: Sheet) -> Bools:
    """Rows that nearly name a setting. Valuing on its default instead would be a guess."""

    def near(name: str) -> bool:
        return name not in SETTINGS and bool(difflib.get_close_matches(name.lower(), SETTINGS, cutoff=0.85))

    return sheet.labels("setting").map(near, False, bool)


def _bonds(check: Check) -> None:
    sheet = check.sheet
    message = mark("A bond with an index floats, so its coupon_pct of {value} is not used.")
    remedy = mark("Put a margin in margin_bp, or the running rate in current_rate_pct.")
    check.flag(
        sheet.has("index") & (sheet.numbers("coupon_pct") != 0), "coupon_pct", "unused", message, remedy, "warning"
    )
    _floating_only(check, "", "index")
    anchor = first_given(sheet.dates("last_coupon"), sheet.dates("maturity"))
    message = mark("Coupons fall on month ends, although the date from which they run back is not one.")
    odd = sheet.labels("month_end").among("yes") & sheet.has("maturity") & ~is_month_end(anchor)
    check.flag(odd, "month_end", "month_end", message, mark("Check the terms of issue."), "warning")


def _floating_only(check: Check, prefix: str, index: str) -> None:
    for name in ("margin_bp", "floor_pct", "current_rate_pct"):
        unused = check.sheet.has(prefix + name) & (check.sheet.numbers(prefix + name) != 0) & check.blank(index)
        message = mark("{column} is not used, because the rate is fixed.")
        check.flag(unused, prefix + name, "unused", message, mark("Name the index, or clear the cell."), "warning")


def _money_market(check: Check) -> None:
    certificate = check.sheet.labels("kind").among("certificate")
    for column in ("issue_date", "rate_pct"):
        _needs(check, certificate, column, mark("A certificate of deposit needs its {column}."))


def _equities(check: Check) -> None:
    _needs(check, check.sheet.has("issue_price"), "issue_date", mark("An issue price needs its {column}."))


def _overrides(check: Check) -> None:
    empty = check.blank("price") & check.blank("spread_bp") & check.blank("cut_pct")
    message = mark("This override has no price, spread_bp or cut_pct.")
    check.flag(empty, "price", "blank", message, mark("Enter what was agreed, or remove the row."))


def _one_currency(check: Check) -> None:
    _, first, group = np.unique(group_keys(check.sheet, ("fund", "id")), return_index=True, return_inverse=True)
    currency = check.sheet.labels("currency")
    mixed = currency.given & currency.given[first[group]] & (currency.codes != currency.codes[first[group]])
    message = mark("The rows of one id have different currencies.")
    check.flag(mixed, "currency", "mixed_currencies", message, mark("Use a separate id for each currency."))


def _accounts(check: Check) -> None:
    _one_currency(check)
    _needs(check, check.sheet.numbers("rate_pct") != 0, "date", mark("A rate needs the {column} from which it runs."))


def _fx_deals(check: Check) -> None:
    sheet = check.sheet
    _two_currencies(check, "buy_currency", "sell_currency")
    _needs(check, sheet.has("far_date"), "far_sell_amount", mark("An FX swap needs its {column}."))
    _needs(
        check,
        sheet.has("far_sell_amount") | sheet.has("far_buy_amount"),
        "far_date",
        mark("An FX swap needs its {column}."),
    )


def _two_currencies(check: Check, first: str, second: str) -> None:
    same = check.sheet.has(first) & check.sheet.labels(first).same_as(check.sheet.labels(second))
    check.flag(same, second, "same_currency", mark("Both currencies are {value}."), mark("Correct one of them."))


def _swaps(check: Check) -> None:
    for leg in ("receive_", "pay_"):
        rate, index = leg + "rate_pct", leg + "index"
        remedy = mark("Give the leg either a fixed rate or an index.")
        check.flag(check.blank(rate) & check.blank(index), rate, "blank", mark("This leg has no rate."), remedy)
        both = check.sheet.has(rate) & check.sheet.has(index)
        check.flag(both, rate, "two_rates", mark("This leg has both a fixed rate and an index."), remedy)
        _floating_only(check, leg, index)


def _curves(check: Check) -> None:
    tenors, kind = check.sheet.labels("tenor"), check.sheet.labels("kind")
    months, days = tenors.map(tenor_length, (0, 0), int).T
    message, remedy = (
        mark("A deposit reaches one year at most, not {value}."),
        mark("Enter it as a swap or a zero rate."),
    )
    check.flag(kind.among("deposit") & ((months > 12) | (days > 366)), "tenor", "long_deposit", message, remedy)
    message, remedy = mark("A swap's tenor is in months or years, not {value}."), mark("Enter it as a deposit.")
    check.flag(kind.among("swap") & (days > 0), "tenor", "short_swap", message, remedy)


_CHECKS = {
    "Settings": _settings,
    "Bonds": _bonds,
    "MoneyMarket": _money_market,
    "Equities": _equities,
    "Overrides": _overrides,
    "Accounts": _accounts,
    "CashFlows": _one_currency,
    "FxDeals": _fx_deals,
    "FxRates": lambda check: _two_currencies(check, "base", "quote"),
    "Swaps": _swaps,
    "Curves": _curves,
}
