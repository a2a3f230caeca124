"""A curve explained: its quotes with their pillars, its rate on any day, and the bonds that lie above it."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Floats, Ints, at
from pricing.book.book import Book
from pricing.conventions.dates import day, days_between, tenor_length
from pricing.decree.premium import OLDEST_PRICE, implied_by_prices
from pricing.explain.steps import worked
from pricing.language import mark, tr
from pricing.market.bootstrap import Quote, bootstrap, par_rate
from pricing.market.curves import QUOTE_PROBLEMS, Curve, quote_problem
from pricing.market.market import Market
from pricing.problems import Problem
from pricing.reports.report import Chart, Formula, Report, Series
from pricing.reports.table import Field, Table, date, number
from pricing.workings.formula import Cell
from pricing.workings.table import Workings
from pricing.workings.term import Term

# A pillar this far from the line between its neighbours is a kink.
KINK = 0.005


@dataclass(frozen=True)
class QuoteSet:
    """The quotes of one curve and date. `table` has a row for each of `rows` on Curves, good or not.

    `curve` is built from the good ones, so that there is something to see while another is being typed.
    """

    rows: Ints
    table: Table
    curve: Curve
    problems: list[Problem]


def curve_report(book: Book, on: dt.date, name: str) -> Report:
    market = Market(book, on)
    curve = market.curves.get(name)
    table, problems = _table(market, curve, curve.rows, np.arange(len(curve.rows))), list(curve.problems)
    title, figures = tr("Curve {curve}", curve=curve.name), {"valuation_date": on, "curve": curve.name}
    if not curve.usable:
        return Report(title, str(on), [table], figures, problems)
    problems += _doubts(curve)
    dates = table["date"]
    series = [
        Series(tr("Quote"), dates, table["quote_pct"], "points"),
        Series(tr("Zero rate"), dates, table["rate_pct"]),
    ]
    subtitle = tr("As of {date}, from the quotes of {quoted}", date=on, quoted=curve.quoted_on)
    return Report(title, subtitle, [table, Chart(title, tr("Maturity"), tr("% a year"), series)], figures, problems)


def quote_set(book: Book, on: dt.date, name: str) -> QuoteSet:
    market, sheet = Market(book, on), book["Curves"]
    rows = np.flatnonzero(
        sheet.labels("curve").rename(str.upper).among(name.upper()) & (sheet.dates("date") == market.date)
    )
    problems = [problem for row in rows.tolist() for problem in market.invalid["Curves"].of(row)]
    good = rows[~market.invalid["Curves"].failed[rows]]
    quotes = market.curves.quotes(good)
    solved = bootstrap(quotes, market.date)
    for row, quote, status in zip(good, quotes, solved.status, strict=True):
        problems += [quote_problem(sheet, row, name, quote.tenor, status)] if status in QUOTE_PROBLEMS else []
    used = solved.pillars
    tenors = [quotes[one].tenor for one in used]
    curve = Curve(name, market.date, sheet, market.date, good[used], tenors, solved.days[used], solved.zero[used])
    pillar = {row: place for place, row in enumerate(curve.rows.tolist())}
    table = _table(market, curve, rows, np.array([pillar.get(row, -1) for row in rows.tolist()], np.int64))
    return QuoteSet(rows, table, curve, [*problems, *_doubts(curve)])


def rate_on(curve: Curve, maturity: dt.date) -> Formula:
    """Annex 15(1) with its numbers, on a usable curve."""
    table = Workings("", 1)
    days = table.input("t", mark("Days"), days_between(curve.as_of, np.array([day(maturity)])), "count")
    rate = Term(curve.rate(days.value), lambda row: curve.formula(int(days.value[row]), days.formula(row)))
    return worked(Cell(table.step("r", mark("Required yield"), rate, "rate"), 0))


def issuer_points(book: Book, on: dt.date, issuer: str, currency: str) -> Table:
    """The issuer's bonds that have a price fresh enough for Annex 16, each at the curve's rate plus its premium."""
    market, sheet = Market(book, on), book["Bonds"]
    quotes, maturity = market.prices.last(sheet.labels("id")), sheet.dates("maturity")
    fresh = quotes.found & (market.calendars.age(quotes.date, market.date, sheet.labels("calendar")) <= OLDEST_PRICE)
    ours = sheet.labels("issuer").among(issuer) & sheet.labels("currency").among(currency) & (maturity > market.date)
    rows = np.flatnonzero(ours & fresh & ~market.prices.ever_had_factor(sheet.labels("id")))
    with np.errstate(all="ignore"):
        premium = implied_by_prices(market, quotes, rows).premium[rows]
    required = market.curves.get(currency).rate(days_between(market.date, maturity[rows]))
    columns = [
        (Field("id", tr("Id")), sheet.labels("id").take(rows)),
        (date("maturity", tr("Maturity")), maturity[rows]),
        (number("spread_bp", tr("Premium (bp)"), 2), premium * 1e4),
        (number("rate_pct", tr("Rate (%)"), 4), (required + premium) * 100),
    ]
    return Table.of("bonds", issuer, columns).take(np.flatnonzero(np.isfinite(premium)))


def _table(market: Market, curve: Curve, rows: Ints, pillar: Ints) -> Table:
    """`pillar` is each row's place in the curve, or -1."""
    sheet, quotes = curve.sheet, market.curves.quotes(curve.rows)
    months = np.array([(tenor_length(tenor) or (0, 0))[0] for tenor in curve.tenors])
    years = np.where(months > 0, months / 12, curve.days / 365)
    discount = (1 + curve.zero) ** -years
    forward = (np.r_[1, discount[:-1]] / discount) ** (1 / np.diff(years, prepend=0)) - 1
    error = np.array([_repricing_error(curve, quote, place) for place, quote in enumerate(quotes)])

    def of(values: Floats) -> Floats:
        return at(values, pillar)

    columns = [
        (Field("tenor", tr("Tenor")), sheet.labels("tenor").take(rows)),
        (Field("kind", tr("Kind")), sheet.labels("kind").take(rows)),
        (number("quote_pct", tr("Quote (%)"), 4), sheet.numbers("rate_pct")[rows]),
        (date("date", tr("Pillar")), at(curve.as_of + curve.days, pillar)),
        (number("days", tr("Days"), 0), of(curve.days.astype(float))),
        (number("rate_pct", tr("Zero rate (%)"), 6), of(np.round(curve.zero * 100, 12))),
        (number("discount_factor", tr("Discount factor"), 8), of(discount)),
        (number("forward_pct", tr("Forward (%)"), 4), of(forward * 100)),
        (number("error_bp", tr("Repricing error (bp)"), 6, detail=True), of(error * 1e4)),
    ]
    note = tr("Discount factors, and forward rates from the previous pillar, are compounded yearly.")
    return Table.of("pillars", tr("Pillars"), columns, note)


def _repricing_error(curve: Curve, quote: Quote, place: int) -> float:
    repriced = par_rate(quote, curve.days, curve.zero, curve.as_of) if quote.kind == "swap" else curve.zero[place]
    return float(repriced - quote.rate)


def _doubts(curve: Curve) -> list[Problem]:
    """Quotes that can be bootstrapped but look mistyped."""
    rates, found = curve.sheet.numbers("rate_pct")[curve.rows], []
    typical = float(np.median(np.abs(rates))) if len(rates) else 0
    small = (rates != 0) & (np.abs(rates) < 0.15)
    fraction = (
        small & (np.abs(np.abs(rates) * 100 - typical) < typical / 2) if typical > 0.5 else np.zeros(len(rates), bool)
    )
    if len(rates) > 1 and (rates > 0).all() and small.all():
        fraction[:] = True
    line = np.r_[
        np.nan,
        [
            np.interp(curve.days[i], curve.days[[i - 1, i + 1]], curve.zero[[i - 1, i + 1]])
            for i in range(1, len(rates) - 1)
        ],
        np.nan,
    ]
    gap = np.nan_to_num(np.abs(curve.zero - line[: len(rates)]))
    # One wrong quote bends the line of both neighbours too, so only the worst of a run is flagged.
    kink = (gap > KINK) & (gap >= np.r_[0, gap][:-1]) & (gap >= np.r_[gap, 0][1:]) & ~fraction.any()
    for place in np.flatnonzero(fraction | kink).tolist():
        where, tenor = curve.sheet.place(curve.rows[place], "rate_pct"), curve.tenors[place]
        if fraction[place]:
            message = tr("The {tenor} rate looks typed as a fraction.", tenor=tenor)
            found.append(Problem("warning", "fraction", message, tr("Rates are in percent: 2.5, not 0.025."), where))
        else:
            message = tr(
                "The curve has a kink at {tenor}: {gap} bp off its neighbours.",
                tenor=tenor,
                gap=round(gap[place] * 1e4),
            )
            found.append(Problem("warning", "kink", message, tr("Check the quote."), where))
    return found
