"""The usual mistakes, each made on the whole book at once, to see which of them gives the other side's figure."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pricing.arrays import Floats, at
from pricing.book.book import Book
from pricing.book.sheets import INSTRUMENTS
from pricing.conventions import day_counts
from pricing.decree.appraisal import Appraisal, Shock
from pricing.decree.bond_flows import accrued_interest, flows_of
from pricing.decree.securities import HeldPremiums
from pricing.labels import Labels
from pricing.language import tr
from pricing.review.portfolio import appraised_on, business_day_before, frozen, rows_where, scratch, without_columns
from pricing.review.positions import Held, by_instrument
from pricing.review.quotes import recent_prices

SETTLEMENT_DAYS = (1, 2, 3)


@dataclass(frozen=True)
class Mistake:
    """`values` gives what each held position would be worth; `cause` is the part of a break that it belongs to."""

    code: str
    cause: str
    text: str
    values: Callable[[], Floats]


def usual_mistakes(held: Held) -> list[Mistake]:
    """The likelier and the more specific come first."""
    return list(_Maker(held).mistakes())


class _Maker:
    def __init__(self, held: Held) -> None:
        self.held, self.appraisal, self.market = held, held.appraisal, held.appraisal.market
        self.book = scratch(self.market.book)

    def mistakes(self) -> Iterator[Mistake]:
        value, rate = self.held.value, self.held.column("fx_rate")
        interest = self.held.total(self.held.slots, self.held.valuation.position_table["accrued"]) * rate
        yield Mistake("clean_for_dirty", "accrued", tr("Accrued interest left out"), lambda: value - interest)
        yield Mistake("dirty_for_clean", "accrued", tr("Accrued interest counted twice"), lambda: value + interest)
        yield Mistake("pence_for_pounds", "price", tr("Pence taken for pounds"), lambda: self._exact * 100)
        yield Mistake("pounds_for_pence", "price", tr("Pounds taken for pence"), lambda: self._exact / 100)
        yield Mistake("no_decay", "price", tr("No decay of a stale price"), self._undecayed)
        yield Mistake("decay_step", "price", tr("The other reading of the daily decay"), self._other_decay)
        yield Mistake("yesterdays_price", "price", tr("Yesterday's price"), self._earlier_prices)
        yield Mistake("yesterdays_rate", "fx", tr("Yesterday's FX rate"), partial(self._without_today, "FxRates"))
        yield Mistake("inverted_rate", "fx", tr("The FX rate upside down"), lambda: self._exact / rate**2)
        yield Mistake("not_converted", "fx", tr("Not converted into the fund's currency"), lambda: self._exact / rate)
        for days in SETTLEMENT_DAYS:
            text = tr("Interest accrued to T+{days}", days=days)
            yield Mistake("settlement_day", "accrued", text, partial(self._accrued_later, days))
        for name in day_counts.DAY_COUNTS:
            yield Mistake("day_count", "accrued", tr("Day count {name}", name=name), partial(self._day_count, name))
        yield Mistake("no_coupon_due", "accrued", tr("The coupon due left out"), self._no_coupon_due)
        yield Mistake("last_price", "price", tr("The last market price in place of the model"), self._last_price)
        yield Mistake("yesterdays_curve", "price", tr("Yesterday's curve"), partial(self._without_today, "Curves"))
        yield Mistake("no_override", "price", tr("The override not applied"), self._no_overrides)
        yield Mistake("no_write_down", "price", tr("No write-down of an overdue receivable"), self._no_write_down)
        for model, text in (("market", tr("Simple interest at any maturity")), ("decree", tr("The decree's formula"))):
            yield Mistake("swap_model", "price", text, partial(self._by_model, model))
        yield Mistake("sign", "other", tr("The sign reversed"), lambda: -value)
        yield Mistake("yesterdays_value", "other", tr("Yesterday's value"), self._yesterday)

    @cached_property
    def _exact(self) -> Floats:
        return self.held.total(self.held.slots, self.appraisal.exact)

    def _valued(self, book: Book, shock: Shock | None = None) -> Floats:
        return self.held.value_in(Appraisal(book, self.market.date, shock))

    def _moved_by(self, *figures: tuple[object, Floats]) -> Floats:
        """With so many points added to each instrument's price."""
        return self._exact + by_instrument(self.appraisal, *figures)[self.held.lead] * self.held.per_point

    def _undecayed(self) -> Floats:
        shares = self.appraisal.securities.equities
        decays = shares.rule.among("Art. 4(4)(a)", "Art. 4(4)(b)", "Art. 4(4)(c)")
        return self._moved_by((shares, np.where(decays, shares.last.value - shares.price.value, np.nan)))

    def _other_decay(self) -> Floats:
        other = "to_floor" if self.book.setting("decay_step") == "one_percent" else "one_percent"
        return self._valued(self.book.with_setting("decay_step", other))

    def _earlier_prices(self) -> Floats:
        """Each held instrument's own; comparables keep theirs."""
        sheet, held = self.book["Prices"], self.held
        recent = recent_prices(self.market, held.ids, Labels.of(held.column("currency").tolist()))
        used = at(sheet.dates("date"), recent.last) == held.column("price_date")
        per_unit = self._exact + np.where(used, recent.earlier - recent.price, np.nan) * held.per_point
        whole = np.where(used, recent.earlier * held.column("fx_rate"), np.nan)
        return np.where(np.isnan(held.per_point), whole, per_unit)

    def _without_today(self, name: str) -> Floats:
        sheet = self.book[name]
        return self._valued(self.book.with_sheets(rows_where(sheet, sheet.dates("date") != self.market.date)))

    def _accrued_later(self, days: int) -> Floats:
        market, bonds, paper = self.market, self.appraisal.securities.bonds, self.appraisal.securities.paper
        settlement = market.calendars.shift(np.full(len(bonds.rows), market.date), days, bonds.flows.calendar)
        flows = flows_of(market, bonds.rows, settlement)
        of_bonds = accrued_interest(flows, flows.payments(market)) - bonds.interest.value
        today, code = np.full(len(paper.rows), market.date), day_counts.codes(paper.sheet.labels("day_count"))
        years = day_counts.year_fraction(code, today, market.calendars.shift(today, days))
        return self._moved_by((bonds, of_bonds), (paper, paper.sheet.numbers("rate_pct") * years))

    def _day_count(self, name: str) -> Floats:
        """Premiums are held, for the mistake is in this bond and not in its comparables."""
        sheets = []
        for sheet in (self.book[one] for one in INSTRUMENTS if len(self.book[one])):
            for column in (one.name for one in sheet.spec.columns if one.name.endswith("day_count")):
                sheet = sheet.with_column(column, Labels.repeat(name, len(sheet)))
            sheets.append(sheet)
        securities = self.appraisal.securities
        premiums = HeldPremiums(securities.bonds.spread, np.where(securities.paper.route.at_market, np.nan, 0.0))
        return self._valued(self.book.with_sheets(*sheets), Shock(lambda _, days: np.zeros(len(days)), premiums))

    def _no_coupon_due(self) -> Floats:
        bonds = self.appraisal.securities.bonds
        return self._moved_by((bonds, -bonds.due.value / bonds.factor.value))

    def _last_price(self) -> Floats:
        moves = []
        for debt in (self.appraisal.securities.bonds, self.appraisal.securities.paper):
            interest = np.where(debt.route.is_dirty, 0, np.nan_to_num(np.asarray(debt.accrued)))
            gap = debt.route.quotes.price.value + interest - debt.price.value
            moves.append((debt, np.where(debt.route.modelled, gap, np.nan)))
        return self._moved_by(*moves)

    def _no_overrides(self) -> Floats:
        return self._valued(self.book.with_sheets(Book()["Overrides"]))

    def _no_write_down(self) -> Floats:
        return self._valued(self.book.with_sheets(without_columns(self.book["Claims"], "due")))

    def _by_model(self, model: str) -> Floats:
        return self.held.value_in(Appraisal(self.book, self.market.date, model=model))

    def _yesterday(self) -> Floats:
        return self.held.value_in(appraised_on(frozen(self.market), business_day_before(self.market)))
