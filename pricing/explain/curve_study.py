"""A curve as an analyst studies it: drawn, set beside another, and moved to see what the funds would do."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from pricing.arrays import Floats, Ints, round_half_away
from pricing.book.book import Book
from pricing.conventions.dates import day, days_between
from pricing.explain.curve import QuoteSet, rate_on
from pricing.language import tr
from pricing.market.curves import Curve
from pricing.reports.report import Block, Chart, Paragraph, Series
from pricing.reports.table import Field, Table, money, number

View: TypeAlias = Literal["rates", "discount", "difference"]
# Curves of different dates are drawn by their time to maturity, so that their tenors meet.
YEAR = 365.25


@dataclass(frozen=True)
class Study:
    """`moved` is the what-if of `quotes`; `other` is another date's or currency's; `bonds` are an issuer's points."""

    quotes: QuoteSet
    moved: QuoteSet | None = None
    other: QuoteSet | None = None
    bonds: Table | None = None

    @property
    def shown(self) -> QuoteSet:
        return self.moved or self.quotes

    @property
    def compared(self) -> Curve | None:
        """The overlay; without one, a what-if is compared with the book's curve."""
        base = self.other or (self.quotes if self.moved else None)
        return base.curve if base and base.curve.usable else None

    def difference_bp(self, days: Floats) -> Floats:
        """Our zero rates less the compared curve's, each so many days from its own date."""
        ours, theirs, difference = self.shown.curve, self.compared, np.full(len(days), np.nan)
        if theirs is not None:
            known = np.isfinite(days)
            whole = days[known].astype(np.int64)
            difference[known] = (ours.rate(whole) - theirs.rate(whole)) * 1e4
        return difference

    def bond_years(self) -> Floats:
        return days_between(self.shown.curve.as_of, self.bonds["maturity"]) / YEAR if self.bonds else np.zeros(0)

    def chart(self, view: View) -> Chart:
        table, own = _pillars(self.shown), _name(self.shown.curve)
        title = tr("{curve}, what-if", curve=own) if self.moved else own
        years, other = table["days"] / YEAR, self.other or (self.moved and self.quotes)
        name = _name(self.other.curve) if self.other else tr("In the book")
        if view == "difference":
            series = [
                Series(tr("Above {curve}", curve=name), table["tenor"], self.difference_bp(table["days"]), "bars")
            ]
            return Chart(title, tr("Tenor"), tr("Difference in zero rates (bp)"), series)
        if view == "discount":
            key, unit = "discount_factor", tr("Discount factor")
            series = [Series(unit, np.r_[0, years], np.r_[1, table[key]])]
        else:
            key, unit = "rate_pct", tr("% a year")
            steps = np.repeat(np.r_[0, years], 2)[1:-1]
            series = [
                Series(tr("Zero rate"), years, table[key]),
                Series(tr("Forward"), steps, np.repeat(table["forward_pct"], 2), "dashed"),
                Series(tr("Quote"), years, table["quote_pct"], "points"),
            ]
        if other:
            theirs = _pillars(other)
            series.append(Series(name, theirs["days"] / YEAR, theirs[key]))
        if self.bonds and view == "rates":
            series.append(Series(self.bonds.title, self.bond_years(), self.bonds["rate_pct"], "points"))
        return Chart(title, tr("Years to maturity"), unit, series)


def interpolation(curve: Curve, maturity: dt.date) -> list[Block]:
    """The rate of a usable curve for any day, with the pillars that give it."""
    days = int(days_between(curve.as_of, day(maturity)))
    if days < 0:
        return [
            Paragraph(tr("The curve starts on {date}; choose that day or a later one.", date=curve.as_of), "warning")
        ]
    upper, tenors = int(np.searchsorted(curve.days, days)), curve.tenors
    if upper == len(tenors):
        where = Paragraph(
            tr("Day {days} lies beyond the last pillar, {tenor}, whose rate is used.", days=days, tenor=tenors[-1]),
            "warning",
        )
    elif curve.days[upper] == days:
        where = Paragraph(tr("Day {days} is the {tenor} pillar.", days=days, tenor=tenors[upper]))
    elif upper == 0:
        where = Paragraph(
            tr("Day {days} lies before the first pillar, {tenor}, whose rate is used.", days=days, tenor=tenors[0])
        )
    else:
        text = tr(
            "Day {days} lies between {shorter} and {longer}.",
            days=days,
            shorter=tenors[upper - 1],
            longer=tenors[upper],
        )
        where = Paragraph(text, lead="Annex 15(1)")
    return [where, rate_on(curve, maturity)]


def with_moved_quotes(book: Book, rates: Mapping[int, float], shifted: Ints, bp: float) -> Book:
    """With the quotes of some rows of Curves set to `rates`, and then those of `shifted` moved by `bp`."""
    sheet = book["Curves"]
    quotes = sheet.numbers("rate_pct").copy()
    quotes[list(rates)] = list(rates.values())
    # Rounded, so that a kept 2.1 + 0.1 reads 2.2.
    quotes[shifted] = np.round(quotes[shifted] + bp / 100, 12)
    return book.with_sheets(sheet.with_column("rate_pct", quotes))


def nav_changes(funds: Table, moved: Table | None) -> Table:
    """Two fund tables of the same holdings. An incomplete fund has no NAV, and so no change."""
    nav = funds["nav"]
    after = np.full(len(nav), np.nan) if moved is None else moved["nav"]
    change = round_half_away(after - nav)
    with np.errstate(all="ignore"):
        share = np.where(nav != 0, change / np.abs(nav) * 100, np.nan)
    columns = [
        (Field("fund", tr("Fund")), funds["fund"]),
        (Field("currency", tr("Currency"), detail=len(set(funds["currency"])) < 2), funds["currency"]),
        (money("nav", tr("NAV")), nav),
        (money("what_if", tr("What-if NAV"), detail=True), after),
        (money("change", tr("Change")), change),
        (number("change_pct", tr("Change (%)"), 4), share),
    ]
    return Table.of("what_if", tr("What-if"), columns)


def _pillars(quotes: QuoteSet) -> Table:
    days = quotes.table["days"]
    return quotes.table.take(np.argsort(days)[: int(np.isfinite(days).sum())])


def _name(curve: Curve) -> str:
    return f"{curve.name} {curve.as_of}"
