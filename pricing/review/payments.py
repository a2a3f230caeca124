"""What a valuation's positions pay and receive up to a later date. Such money leaves a value, and is no loss."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from pricing.arrays import Bools, Dates, Day, Floats, Ints, at, first_given, given, round_half_away
from pricing.conventions import day_counts
from pricing.conventions.dates import month_and_day
from pricing.decree.appraisal import Appraisal
from pricing.decree.bonds import Bonds
from pricing.decree.contracts import Contracts, Groups
from pricing.decree.holdings import Holdings
from pricing.decree.money_market import Paper
from pricing.decree.precedence import AGREED
from pricing.decree.swaps import Swaps
from pricing.labels import Labels
from pricing.market.market import Market
from pricing.review.settlement import settlements

# An amount for each of a family's positions, and its currency.
_Cash: TypeAlias = tuple[Floats, Labels]
# These pay, once, what the market of their last day says.
_SETTLING = ("Forwards", "Futures", "FRAs")


@dataclass(frozen=True)
class Payments:
    """Amounts by `position`. An `ended` position has nothing left but what it was paid.

    `settling` names the contract where an amount is only an estimate of its settlement.
    """

    position: Ints
    amount: Floats
    currency: Labels
    home: Labels
    ended: Bools
    settling: Labels

    def settled_by(self, appraisal: Appraisal) -> "Payments":
        """With each settlement that this book's market data gives."""
        return replace(self, amount=first_given(settlements(appraisal, self.settling), self.amount))

    def worth(self, market: Market) -> Floats:
        """For each position, in its fund's currency at the market's rates."""
        converted = self.amount * market.fx.convert(self.currency, self.home).rate.value
        return round_half_away(np.bincount(self.position, converted, len(self.ended)).astype(float))


def payments_until(appraisal: Appraisal, end: Day) -> Payments:
    ended, positions, amounts, currencies = np.zeros(len(appraisal), bool), [], [], []
    settling = []
    for part in appraisal.holdings if end > appraisal.market.date else ():
        numbers, first = appraisal.numbers_of(part), part.priced.precedence
        settles = part.priced.sheet.name in _SETTLING
        # An insolvent issuer pays nothing, and a contract's quoted or agreed value has its payments inside.
        if isinstance(part.priced, Contracts) and not settles:
            pays = first.ordinary & ~part.priced.at_market
        else:
            pays = first.ordinary | (first.step == AGREED)
        pays = at(pays, part.instrument) & ~part.failed
        family = _Family(appraisal.market, part, end)
        ended[numbers] = family.ended() & pays
        for amount, currency in family.cash():
            rows = np.flatnonzero(pays & given(amount) & (family.ended() if settles else amount != 0))
            positions.append(numbers[rows])
            amounts.append(amount[rows])
            currencies.append(currency.take(rows))
            settling.append(part.ids.take(rows) if settles else Labels.repeat(None, len(rows)))
    position = np.concatenate([np.zeros(0, np.int64), *positions])
    home = appraisal.funds.currency.take(appraisal.funds.of_position[position])
    amount = np.concatenate([np.zeros(0), *amounts])
    return Payments(position, amount, Labels.join(currencies), home, ended, Labels.join(settling))


class _Family:
    def __init__(self, market: Market, part: Holdings, end: Day) -> None:
        self.market, self.part, self.end, self.sheet = market, part, end, part.priced.sheet
        self.rows, self.currency = at(part.priced.rows, part.instrument), part.priced.currency.take(part.instrument)

    def ended(self) -> Bools:
        """Positions that the decree would refuse, or value at nothing though they settle for something."""
        priced, name = self.part.priced, self.sheet.name
        if isinstance(priced, Bonds):
            last = np.minimum(self.sheet.dates("maturity"), priced.flows.repaid)
        elif name == "FRAs":
            last = np.where(self.sheet.labels("settles").among("end"), *map(self.sheet.dates, ("end", "start")))
        elif column := {"MoneyMarket": "maturity", "Forwards": "date", "Futures": "expiry", "Repos": "end"}.get(name):
            last = self.sheet.dates(column)
        else:
            return np.zeros(len(self.rows), bool)
        due = self._between(at(last, self.rows))
        return due & ~self.sheet.labels("failed").among("yes")[self.rows] if name == "Repos" else due

    def cash(self) -> Iterator[_Cash]:
        families: dict[str, Callable[[], Iterator[_Cash]]] = {
            "Bonds": self._debt,
            "MoneyMarket": self._debt,
            "Swaps": self._swaps,
            "FxDeals": self._fx_deals,
            "CashFlows": self._flows,
            "Repos": self._repos,
            "Collateral": self._collateral,
        }
        if self.sheet.name in families:
            yield from families[self.sheet.name]()
        else:
            yield self.part.amount.value * self.ended(), self.currency

    def _debt(self) -> Iterator[_Cash]:
        part, debt = self.part, self.part.priced
        assert isinstance(debt, Bonds | Paper)
        hundreds, factor = part.sheet.numbers("quantity")[part.rows] / 100, debt.factor.value[self.rows]
        if isinstance(debt, Paper):
            yield hundreds * factor * debt.repaid[self.rows] * self.ended(), self.currency
            return
        flows, repaid = debt.flows, np.zeros(len(self.sheet), bool)
        repaid[self.rows[self.ended()]] = True
        paid = (flows.periods.paid <= self.end) | repaid[flows.owner]
        per_100 = np.bincount(flows.owner, np.where(paid, debt.payments.cash.value, 0), len(self.sheet))
        yield hundreds * factor * per_100[self.rows], self.currency
        bought_ex = part.sheet.dates("acquired")[part.rows] >= flows.due_from[self.rows]
        yield hundreds * (debt.due.value * at(paid, flows.due))[self.rows] * ~bought_ex, self.currency

    def _swaps(self) -> Iterator[_Cash]:
        assert isinstance(self.part.priced, Contracts)
        swaps, sheet = self.part.priced.model, self.sheet
        assert isinstance(swaps, Swaps)
        how = sheet.labels("exchange")
        opens, closes = (
            self._between(self.market.calendars.roll(sheet.dates(name), sheet.labels("roll"))) & swaps.two_currencies
            for name in ("start", "end")
        )
        notionals = 1.0 * (closes & ~how.among("none")) - (opens & how.among("both"))
        for leg, sign in zip(swaps.legs, (1, -1), strict=True):
            paid = np.where(leg.periods.end <= self.end, leg.interest.value, 0)
            amount = np.bincount(leg.periods.owner, paid, len(sheet)) + notionals * sheet.numbers(
                leg.prefix + "notional"
            )
            yield sign * amount[self.rows], sheet.labels(leg.prefix + "currency").take(self.rows)

    def _fx_deals(self) -> Iterator[_Cash]:
        sheet = self.sheet
        near, far, bought = (*map(self._between, map(sheet.dates, ("date", "far_date"))), sheet.numbers("buy_amount"))
        amounts = {
            "buy_currency": near * bought - far * first_given(sheet.numbers("far_buy_amount"), bought),
            "sell_currency": np.where(far, sheet.numbers("far_sell_amount"), 0) - near * sheet.numbers("sell_amount"),
        }
        for column, amount in amounts.items():
            yield amount[self.rows], sheet.labels(column).take(self.rows)

    def _flows(self) -> Iterator[_Cash]:
        sheet = self.sheet
        owner = Groups.of(sheet, np.ones(len(sheet), bool)).of_row
        paid = np.bincount(owner, np.where(self._between(sheet.dates("date")), sheet.numbers("amount"), 0))
        yield paid[owner[self.rows]].astype(float), self.currency

    def _repos(self) -> Iterator[_Cash]:
        sheet = self.sheet
        start, end = (first_given(sheet.dates(name), self.end) for name in ("start", "end"))
        years = day_counts.year_fraction(day_counts.codes(sheet.labels("day_count")), start, end)
        repaid = sheet.numbers("purchase_price") * (1 + sheet.numbers("rate_pct") / 100 * years)
        yield np.where(sheet.labels("side").among("seller"), -repaid, repaid)[self.rows] * self.ended(), self.currency

    def _collateral(self) -> Iterator[_Cash]:
        """Its interest is paid at each month end."""
        months = month_and_day(np.array([self.market.date + 1, self.end + 1]))[0]
        yield self.part.accrued * (months[1] > months[0]), self.currency

    def _between(self, dates: Dates) -> Bools:
        between: Bools = (dates > self.market.date) & (dates <= self.end)
        return between
