"""The books between two valuations: the old holdings on the new date, with one more kind of input new at each step."""

from collections.abc import Iterator, Mapping

import numpy as np

from pricing.arrays import Bools, Day, at
from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.decree.appraisal import Appraisal
from pricing.labels import Labels
from pricing.review import carrying
from pricing.review.portfolio import frozen, rows_where, without_columns
from pricing.review.positions import Keys, identity

# Market inputs that stand among an instrument's terms.
_RUNNING_RATES = (("Bonds", ""), ("Swaps", "receive_"), ("Swaps", "pay_"))
_RATES = {
    "Bonds": ("current_rate_pct", "current_rate_date"),
    "Swaps": tuple(f"{leg}_current_rate_{end}" for leg in ("receive", "pay") for end in ("pct", "date")),
    "FRAs": ("market_rate_pct",),
    "Options": ("rate_pct",),
}
_SPREADS = {"Bonds": ("spread_bp",), "CashFlows": ("spread_bp",)}
_PRICES = {"Options": ("volatility_pct", "dividend_yield_pct"), "Equities": ("rating", "issue_price")}
_AGREED = ("price", "spread_bp", "cut_pct")


def steps(old: Appraisal, new: Appraisal) -> Iterator[Book]:
    """The book after time, rates, spreads, prices and FX, in that order."""
    before, after = old.market, new.market
    target, sold = after.book, _sold(old, new)
    book = frozen(before).with_sheets(
        carrying.carried_overrides(before, after, sold), carrying.issuers_as_known(before)
    )
    if after.date != before.date:
        book = _with_new_periods(book, target, before.date).with_sheets(
            carrying.carried_prices(old, after, sold),
            carrying.carried_fixings(before, after),
            *(carrying.carried_quotes(name, before, after) for name in ("Curves", "FxRates")),
        )
    yield book
    book = _with_columns(book, target, _RATES).with_sheets(target["Curves"], target["Fixings"])
    yield book
    agreed = _with_rows_of(carrying.overrides_in_force(after), book["Overrides"], sold)
    overrides = _only(book["Overrides"], "price", "cut_pct").joined(_only(agreed, "spread_bp"))
    book = _with_columns(book, target, _SPREADS).with_sheets(overrides)
    yield book
    prices = target["Prices"]
    futures = book["Futures"]
    expiry = at(futures.dates("expiry"), prices.labels("id").rows_in(futures.labels("id")))
    priced = prices.labels("id").take(np.flatnonzero(prices.dates("date") == np.fmin(expiry, after.date)))
    prices = _with_rows_of(prices, book["Prices"], sold.take(np.flatnonzero(sold.rows_in(priced) < 0)))
    # A bond that only the new book lists may be a comparable, and an issuer's rating or status sets prices.
    bonds, issuers = (
        _joined(book["Bonds"], target["Bonds"], "id"),
        _joined(target["Issuers"], book["Issuers"], "issuer"),
    )
    book = _with_columns(book.with_sheets(prices, agreed, bonds, issuers), target, _PRICES)
    yield book
    yield book.with_sheets(target["FxRates"])


def _sold(old: Appraisal, new: Appraisal) -> Labels:
    """The new book need have no data for what it no longer holds."""
    had, has = identity(old)[1], identity(new)[1]
    return had.take(np.flatnonzero(had.rows_in(has) < 0))


def _with_rows_of(sheet: Sheet, other: Sheet, ids: Labels) -> Sheet:
    """The rows of `ids` come from the other sheet."""
    if not len(ids):
        return sheet
    ours, theirs = (one.labels("id").rows_in(ids) >= 0 for one in (sheet, other))
    return rows_where(sheet, ~ours).joined(rows_where(other, theirs))


def _joined(sheet: Sheet, other: Sheet, key: str) -> Sheet:
    """With the other's rows that it lacks."""
    lacking = other.labels(key).rows_in(sheet.labels(key)) < 0
    return sheet.joined(rows_where(other, lacking)) if lacking.any() else sheet


def _only(overrides: Sheet, *columns: str) -> Sheet:
    kept = rows_where(overrides, np.any([overrides.has(name) for name in columns], axis=0))
    return without_columns(kept, *(name for name in _AGREED if name not in columns))


def _with_new_periods(book: Book, target: Book, since: Day) -> Book:
    """The rate of a period that began in between is needed at once, as a fixing is."""
    for name, leg in _RUNNING_RATES:
        columns = (f"{leg}current_rate_pct", f"{leg}current_rate_date")
        book = book.with_sheets(_adopted(book[name], target[name], columns, target[name].dates(columns[1]) > since))
    return book


def _with_columns(book: Book, target: Book, columns: Mapping[str, tuple[str, ...]]) -> Book:
    return book.with_sheets(*(_adopted(book[name], target[name], names) for name, names in columns.items()))


def _adopted(sheet: Sheet, other: Sheet, columns: tuple[str, ...], only: Bools | None = None) -> Sheet:
    """With these columns as the other sheet has them for the same instrument, or for the same flow of one."""
    if sheet is other or not len(sheet) or not len(other):
        return sheet
    ours, theirs = ((_flow(one), one.labels("id")) for one in (sheet, other))
    keys = Keys(theirs)
    twin = at(keys.first(keys.find(*theirs)), keys.find(*ours))
    found = twin >= 0 if only is None else at(only, twin)
    for name in (name for name in columns if name in sheet.columns or name in other.columns):
        mine, new = sheet.stored(name), other.stored(name)
        if isinstance(mine, Labels) and isinstance(new, Labels):
            sheet = sheet.with_column(name, mine.where(~found, new.take(twin)))
        else:
            sheet = sheet.with_column(name, np.where(found, at(np.asarray(new), twin), np.asarray(mine)))
    return sheet


def _flow(sheet: Sheet) -> Labels:
    """What tells the rows of one id apart."""
    if sheet.spec.unique:
        return Labels.repeat(None, len(sheet))
    return Labels.of(map("{} {}".format, sheet.labels("fund").texts, sheet.dates("date")))
