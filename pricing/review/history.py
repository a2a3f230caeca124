"""The NAV and the unit value that today's holdings would have had on other days."""

import datetime as dt

import numpy as np

from pricing.arrays import given
from pricing.conventions.dates import EARLIEST, LATEST, as_date
from pricing.language import mark, tr
from pricing.problems import AliquotError, Problem
from pricing.reports.report import Chart, Report, Series
from pricing.reports.table import Field, Table, date, money, number
from pricing.review.portfolio import appraised_on, frozen
from pricing.review.positions import Progress, of_funds, unwatched
from pricing.valuation import Valuation
from pricing.valuation.problems import problems_of

MOST_DAYS = 3660
USUAL_DAYS = 31
_CHARTS = {"unit_value": mark("Unit value of {fund}"), "nav": mark("NAV of {fund}")}


def nav_history(
    valuation: Valuation, first: dt.date | None, last: dt.date, fund: str | None = None, progress: Progress = unwatched
) -> Report:
    """On each business day, with today's units. The table is `days`; a day that lacks an input has no figure.

    Without `first`, it goes back a month, or for as long as the book has the data.
    """
    until_gap, first = first is None, first or max(last - dt.timedelta(USUAL_DAYS), EARLIEST)
    if not EARLIEST <= first <= last <= LATEST or (last - first).days > MOST_DAYS:
        raise AliquotError(tr("The first day must not be after the last, nor more than ten years before it."))
    market, funds = valuation.appraisal.market, valuation.appraisal.funds
    days = np.arange(np.datetime64(first), np.datetime64(last) + 1)
    days, holdings = days[market.calendars.is_business_day(days)], frozen(market)
    chosen = np.flatnonzero(funds.names.among(fund) if fund else funds.names.given)
    names, causes = funds.names.take(chosen), dict[str, str]()
    nav, unit_value = np.full((2, len(names), len(days)), np.nan)
    # From the latest day back, so that the cause told is that of the gap nearest to today.
    for done, place in enumerate(reversed(range(len(days)))):
        progress(done, len(days))
        then = appraised_on(holdings, days[place])
        nav[:, place], unit_value[:, place] = (
            of_funds(then, one, names) for one in (then.funds.nav, then.funds.unit_value)
        )
        if until_gap and done and (np.isnan(nav[:, place]) & given(nav[:, -1])).any():
            days, nav, unit_value = days[place + 1 :], nav[:, place + 1 :], unit_value[:, place + 1 :]
            first = as_date(days[0])
            break
        for name in (name for name in names.texts[np.isnan(nav[:, place])] if name not in causes):
            causes[name] = next((one.message for one in problems_of(then, name) if one.severity == "error"), "")
    columns = [
        (date("date", tr("Date")), np.tile(days, len(names))),
        (Field("fund", tr("Fund")), np.repeat(names.texts, len(days))),
        (Field("currency", tr("Currency"), detail=True), np.repeat(funds.currency.texts[chosen], len(days))),
        (money("nav", tr("NAV")), nav.ravel()),
        (number("unit_value", tr("Unit value"), 6), unit_value.ravel()),
    ]
    table = Table.of("days", tr("By day"), columns)
    parts = (table.take(np.flatnonzero(table["fund"] == name)) for name in names.texts)
    charts = [chart for part in parts for key in _CHARTS if (chart := history_chart(part, key))]
    problems = []
    for name, gaps in zip(names.texts, np.isnan(nav), strict=True):
        if gaps.any():
            text = tr(
                "Days on which {fund} has no NAV: {count}. The last is {date}.",
                fund=name,
                count=gaps.sum(),
                date=days[gaps][-1],
            )
            problems.append(Problem("error", "no_nav", f"{text} {causes[name]}".strip()))
    subtitle = tr(
        "{first} to {last}, with the holdings and units of {date}", first=first, last=last, date=valuation.date
    )
    return Report(
        tr("NAV over time"),
        subtitle,
        [*charts, table],
        {"valuation_date": valuation.date, "from": first, "to": last},
        problems,
    )


def history_chart(days: Table, key: str) -> Chart | None:
    """Of one fund's rows of the table `days`, if any of them has the figure."""
    if not given(days[key]).any():
        return None
    fund = days["fund"][0]
    return Chart(tr(_CHARTS[key], fund=fund), tr("Date"), days["currency"][0], [Series(fund, days["date"], days[key])])
