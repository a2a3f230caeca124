"""Is anything suspicious? Checks against the user's limits, ranked by their effect on NAV."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, at, given, round_half_away
from pricing.decree.appraisal import Appraisal
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.fx import Leg
from pricing.problems import Problem
from pricing.reports.report import Paragraph, Report
from pricing.reports.table import Field, Table, money, number
from pricing.reports.words import figure
from pricing.review.limits import limits_of
from pricing.review.overrides import applied_overrides, by_standard_rule
from pricing.review.portfolio import appraised_on, business_day_before, frozen, scratch
from pricing.review.positions import Held, by_instrument, errors_of, of_funds, share_of_nav
from pricing.review.quotes import recent_prices
from pricing.valuation import Valuation

CHECKS = {
    "zero": mark("Zero price"),
    "hundredfold": mark("Hundredfold jump"),
    "moved": mark("Price moved"),
    "unchanged": mark("Price unchanged"),
    "stale": mark("Stale price"),
    "model_gap": mark("Model far from market"),
    "fx_inverted": mark("FX rate inverted"),
    "fx_moved": mark("FX rate moved"),
    "override_expired": mark("Override expired"),
    "override_expiring": mark("Override ends soon"),
    "unit_value": mark("Unit value moved"),
}
# Nobody knows what an old price hides, so it is ranked by what a move of this size would do.
NOTIONAL_MOVE = 0.01
# Rough units for one euro. They only tell which way round a rate with no history is, and value nothing.
_ROUGHLY = {"EUR": 1, "USD": 1.1, "GBP": 0.85, "CHF": 1, "CZK": 25, "PLN": 4.3, "HUF": 380, "RON": 5, "SEK": 11}
_ROUGHLY |= {"NOK": 11, "DKK": 7.5, "JPY": 160, "CNY": 8, "HKD": 9, "INR": 95, "KRW": 1500, "MXN": 20, "ZAR": 20}
_LONGEST_RUN = 100_000


@dataclass(frozen=True)
class Finding:
    """`effect` is in the fund's currency. `sheet` and `row` are where the suspicious figure stands."""

    check: str
    fund: str
    id: str | None
    name: str | None
    text: str
    effect: float
    sheet: str | None = None
    row: int | None = None


def run_checks(valuation: Valuation, fund: str | None = None) -> Report:
    """The table is `findings`."""
    checker, appraisal = _Checker(valuation), valuation.appraisal
    with np.errstate(all="ignore"):
        found = [
            *checker.prices(),
            *checker.models(),
            *checker.rates(),
            *checker.overrides(),
            *checker.unit_values(fund),
        ]
        found = [one for one in found if fund in (None, one.fund)]
        funds, effect = Labels.of(one.fund for one in found), round_half_away(np.array([one.effect for one in found]))
        # An incomplete fund has no NAV to show a share of, but its findings still need a rank.
        rank = np.abs(effect / of_funds(appraisal, appraisal.funds.valued, funds))
    columns = [
        (Field("fund", tr("Fund")), funds),
        (Field("id", tr("Id")), [one.id for one in found]),
        (Field("name", tr("Name"), detail=True), [one.name for one in found]),
        (Field("check", tr("Check code"), detail=True), [one.check for one in found]),
        (Field("check_text", tr("Check")), [tr(CHECKS[one.check]) for one in found]),
        (money("effect", tr("Effect")), effect),
        (number("effect_bp", tr("bp of NAV"), 2), share_of_nav(appraisal, effect, funds)),
        (Field("finding", tr("Finding")), [one.text for one in found]),
        (Field("sheet", tr("Sheet"), detail=True), [one.sheet for one in found]),
        (number("row", tr("Index on the sheet"), 0, detail=True), [one.row for one in found]),
    ]
    note = tr(
        "The effect is what the suspicious figure adds to the NAV. For a stale or unchanged price it is 1 % of the "
        "position. A finding whose effect is not known comes first."
    )
    order = np.argsort(-np.nan_to_num(rank, nan=np.inf), kind="stable")
    table = Table.of("findings", tr("Findings"), columns, note).take(order)
    verdict = (
        Paragraph(tr("Findings: {count}.", count=len(found)), "warning")
        if found
        else Paragraph(tr("No check found anything suspicious."), "applied")
    )
    of_limits = [one for one in appraisal.market.validation.problems(["Limits"]) if one.place.sheet == "Limits"]
    problems = [*errors_of(valuation, fund), *of_limits, *checker.problems]
    figures = {"valuation_date": valuation.date, "limits": checker.limits}
    return Report(tr("Checks"), str(valuation.date), [verdict, table], figures, problems)


class _Checker:
    def __init__(self, valuation: Valuation) -> None:
        self.held, self.appraisal, self.market = Held(valuation), valuation.appraisal, valuation.appraisal.market
        self.book, self.limits = scratch(valuation.book), limits_of(valuation.book)
        self.problems: list[Problem] = []
        self._names = self.held.column("name")

    def prices(self) -> Iterator[Finding]:
        held, limits, shares = self.held, self.limits, self.appraisal.securities.equities
        currency, sheets, dated = (
            Labels.of(held.column("currency").tolist()),
            held.column("sheet"),
            held.column("price_date"),
        )
        recent = recent_prices(self.market, held.ids, currency, self._run)
        dates, price, earlier = self.book["Prices"].dates("date"), recent.price, recent.earlier
        used, is_debt = at(dates, recent.last) == dated, np.isin(sheets, ("Bonds", "MoneyMarket"))
        is_security = is_debt | (sheets == "Equities")
        ratio, effect = price / earlier, (price - earlier) * held.per_point
        zero = used & is_security & (price == 0)
        jumped = used & given(held.per_point) & (np.abs(np.abs(np.log10(ratio)) - 2) < math.log10(1.5))
        limit = np.where(is_debt, limits["debt_move_pct"], limits["share_move_pct"])
        moved = used & is_security & ~zero & ~jumped & (np.abs(ratio - 1) * 100 > limit + 1e-9)

        def step(key: int) -> dict[str, object]:
            return {"old": figure(earlier[key]), "new": figure(price[key]), "date": dates[recent.before[key]]}

        def each(check: str, where: Bools, effects: Floats, text: Callable[[int], str]) -> Iterator[Finding]:
            return self._each(check, where, effects, text, "Prices", recent.last)

        yield from each("zero", zero, effect, lambda _: tr("The price is zero."))
        yield from each(
            "hundredfold",
            jumped,
            effect,
            lambda key: tr("{new}, after {old} on {date}. Pence for pounds?", **step(key)),
        )
        yield from each(
            "moved", moved, effect,
            lambda key: tr("{move} % to {new}, from {old} on {date}.", move=_percent(ratio[key]), **step(key)),
        )  # fmt: skip
        age, traded = (self._of_instrument(shares, one.astype(float)) for one in (shares.age, shares.traded))
        stale = given(dated) & (age > np.where(traded == 1, limits["stale_days"], limits["stale_unit_days"]))
        at_stake = held.value * NOTIONAL_MOVE
        yield from each(
            "stale", stale, at_stake,
            lambda key: tr("The price is of {date}. Business days since: {age}.", date=dated[key], age=int(age[key])),
        )  # fmt: skip
        yield from each(
            "unchanged", used & is_security & ~zero & ~stale & (recent.equal >= self._run), at_stake,
            lambda key: tr("The last {count} prices are all {price}.", price=figure(price[key]), count=self._run),
        )  # fmt: skip

    @property
    def _run(self) -> int:
        return max(math.ceil(min(self.limits["unchanged_days"], _LONGEST_RUN)), 2)

    def models(self) -> Iterator[Finding]:
        for debt in (self.appraisal.securities.bonds, self.appraisal.securities.paper):
            route, sheet = debt.route, self.book["Prices"]
            interest = np.where(route.is_dirty, 0, np.nan_to_num(np.asarray(debt.accrued)))
            model = self._of_instrument(debt, np.where(route.modelled, debt.price.value - interest, np.nan))
            rows = np.nan_to_num(self._of_instrument(debt, route.quotes.row.astype(float)), nan=-1).astype(np.int64)
            yield from self._model_gaps(model, at(sheet.numbers("price"), rows), rows)

    def _model_gaps(self, model: Floats, last: Floats, rows: np.ndarray) -> Iterator[Finding]:
        def text(key: int) -> str:
            return tr(
                "The model gives {model}, {gap} % from the last market price, {last} on {date}.",
                model=figure(model[key], 3), gap=_percent(model[key] / last[key]), last=figure(last[key]),
                date=self.book["Prices"].dates("date")[rows[key]],
            )  # fmt: skip

        far = given(self.held.value) & (np.abs(model / last - 1) * 100 > self.limits["model_gap_pct"])
        return self._each("model_gap", far, (model - last) * self.held.per_point, text, "Prices", rows)

    def rates(self) -> Iterator[Finding]:
        """Of the quotes that the valuation used. The effect is against the earlier rate, or the rate turned over."""
        sheet, funds = self.book["FxRates"], self.appraisal.funds
        for row, leg in self._quotes_used().items():
            earlier, pair = self._earlier_rate(leg), f"{leg.base}/{leg.quote}"
            rough = _ROUGHLY.get(leg.quote, math.nan) / _ROUGHLY.get(leg.base, math.nan)
            expected = earlier if earlier > 0 else rough if abs(math.log(rough)) > 1 else math.nan
            moved = abs(leg.rate / expected - 1) * 100 > self.limits["fx_move_pct"]
            fields = {"pair": pair, "rate": figure(leg.rate), "old": figure(expected)}
            if moved and 3 * abs(math.log(leg.rate * expected)) < abs(math.log(leg.rate / expected)):
                check, instead = "fx_inverted", 1 / leg.rate
                text = tr("{pair} is {rate}, where about {old} is expected. Is it the wrong way round?", **fields)
            elif moved and earlier > 0:
                check, instead = "fx_moved", earlier
                text = tr("{pair} moved {move} % to {rate}, from {old}.", move=_percent(leg.rate / earlier), **fields)
            else:
                continue
            other = Appraisal(self.book.with_sheets(sheet.with_cells({(row, "rate"): instead})), self.market.date)
            effects = funds.total(self.appraisal.value - other.value)
            for at_ in np.flatnonzero(effects).tolist():
                yield Finding(check, funds.names[at_], None, pair, text, effects[at_], "FxRates", row)

    def _quotes_used(self) -> dict[int, Leg]:
        """By their rows of FxRates: those that convert positions, and those inside contracts of two currencies."""
        used = [part.conversions for part in self.appraisal.holdings]
        for model in (contracts.model for contracts in self.appraisal.contracts.values()):
            used += [self.market.fx.convert(side.currency, model.currency.take(side.owner)) for side in model.sides]
        legs = (leg for conversions in used for one in conversions.conversions for leg in one.legs)
        return {leg.row: leg for leg in legs if leg.row is not None}

    def _earlier_rate(self, leg: Leg) -> float:
        """The pair's quote before this one, the same way round."""
        sheet, pair = self.book["FxRates"], (leg.base, leg.quote)
        spot = sheet.labels("base").among(*pair) & sheet.labels("quote").among(*pair) & ~sheet.has("delivery_date")
        earlier = sheet.dates("date") < (leg.date or self.market.date)
        rows = np.flatnonzero(spot & earlier & ~self.market.invalid["FxRates"].failed)
        if not len(rows):
            return math.nan
        row = rows[sheet.dates("date")[rows].argmax()]
        rate = float(sheet.numbers("rate")[row])
        return rate if sheet.labels("base")[row] == leg.base else 1 / rate

    def overrides(self) -> Iterator[Finding]:
        """An override that another one follows is in order."""
        sheet, held, today = self.book["Overrides"], self.held, self.market.date
        ids, start, end = sheet.labels("id"), sheet.dates("from"), sheet.dates("to")
        near = np.abs((end - today) / np.timedelta64(1, "D")) <= self.limits["override_days"]
        for row in np.flatnonzero(near).tolist():
            day = max(end[row] + 1, today)
            next_day = self.market.calendars.shift(np.array([day - 1]), 1)[0]
            near[row] = not (ids.among(ids[row]) & (start <= next_day) & ~(end < day)).any()
        expired, ending = np.flatnonzero(near & (end < today)), np.flatnonzero(near & (end >= today))
        if len(expired):
            extended = sheet.with_column("to", np.where(near & (end < today), today, end))
            effect = held.value - held.value_in(Appraisal(self.book.with_sheets(extended), today))
            rows = at(expired, held.ids.rows_in(ids.take(expired)))
            yield from self._each(
                "override_expired", rows >= 0, effect,
                lambda key: tr("It ended on {date}, and no other follows.", date=end[rows[key]]), "Overrides", rows,
            )  # fmt: skip
        if len(ending):
            used = np.nan_to_num(applied_overrides(held), nan=-1).astype(np.int64)
            yield from self._each(
                "override_expiring", np.isin(used, ending), held.value - held.value_in(by_standard_rule(held)),
                lambda key: tr("It ends on {date}, and no other follows.", date=end[used[key]]), "Overrides", used,
            )  # fmt: skip

    def unit_values(self, fund: str | None) -> Iterator[Finding]:
        """Against today's holdings and units on the previous business day, so that contributions play no part."""
        funds, day = self.appraisal.funds, business_day_before(self.market)
        earlier = appraised_on(frozen(self.market), day)
        before, unknown = of_funds(earlier, earlier.funds.nav, funds.names), []
        for at_, name in enumerate(funds.names.texts):
            ratio = funds.nav[at_] / before[at_]
            if funds.complete[at_] and np.isnan(before[at_]) and fund in (None, name):
                unknown.append(name)
            elif abs(ratio - 1) * 100 > self.limits["unit_move_pct"]:
                text = tr("{move} % since {date}, with today's holdings.", move=_percent(ratio), date=day)
                yield Finding("unit_value", name, None, None, text, funds.nav[at_] - before[at_])
        if unknown:
            message = tr(
                "The unit value's move was not checked for {funds}: today's holdings have no NAV on {date}.",
                funds=", ".join(unknown),
                date=day,
            )
            self.problems.append(Problem("notice", "no_previous_day", message, tr("Add that day's market data.")))

    def _of_instrument(self, family: object, figures: Floats) -> Floats:
        return by_instrument(self.appraisal, (family, figures))[self.held.lead]

    def _each(
        self, check: str, where: Bools, effect: Floats, text: Callable[[int], str], sheet: str, rows: np.ndarray
    ) -> Iterator[Finding]:
        for key in np.flatnonzero(where).tolist():
            place = (sheet, int(rows[key])) if rows[key] >= 0 else (None, None)
            yield Finding(
                check, self.held.fund[key], self.held.ids[key], self._names[key], text(key), effect[key], *place
            )


def _percent(ratio: float) -> str:
    return ("+" if ratio > 1 else "") + figure((ratio - 1) * 100, 2)
