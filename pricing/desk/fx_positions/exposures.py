"""S · ∂value/∂S of every position.

A value doubles when all rates into the fund's currency double, so it is the sum of its exposures, the one to the
fund's own currency included. Each family's value is therefore split by the currency that moves it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, given
from pricing.book.declaration import Kind
from pricing.decree.appraisal import Appraisal
from pricing.decree.black_scholes import Option
from pricing.decree.contracts import Contracts, Side, fund_currency
from pricing.decree.equities import Equities
from pricing.decree.holdings import Holdings
from pricing.decree.options import Options
from pricing.decree.securities import Securities
from pricing.labels import Labels
from pricing.language import mark

VALUE, BOOK_VALUE, LEG, DELTA, UNDERLYING, PRICED = (
    mark("value"), mark("book value"), mark("leg"), mark("delta"), mark("underlying"), mark("price currency"),
)  # fmt: skip


@dataclass(frozen=True)
class Exposure:
    """Parts of one family's positions. `holding` is each part's row there; `amount` is in the fund's currency.

    A position that has no value has a NaN for each currency that it names.
    """

    holding: Ints
    currency: Labels
    amount: Floats
    basis: Labels


def exposures(appraisal: Appraisal, part: Holdings) -> list[Exposure]:
    with np.errstate(all="ignore"):
        if isinstance(part.priced, Contracts):
            return list(_of_contracts(appraisal.securities, part, part.priced))
        return [_of_securities(appraisal, part)]


def has_fixed_value(contracts: Contracts) -> Bools:
    """A market price or an agreed value stands in the contract's currency, and no other rate moves it."""
    return contracts.at_market | ~contracts.precedence.ordinary


def _moved_by(equities: Equities) -> Labels:
    """A price from another currency is converted at the day's rate, so that currency moves the value."""
    conversions = equities.conversions
    quoted = Labels.of(one.source for one in conversions.conversions).take(conversions.slot)
    return quoted.where(equities.precedence.ordinary & ~equities.new_issue, equities.currency)


def _of_securities(appraisal: Appraisal, part: Holdings) -> Exposure:
    priced, rows, market = part.priced, np.arange(len(part.rows)), appraisal.market
    own = priced.currency.take(part.instrument)
    moving = _moved_by(priced).take(part.instrument) if isinstance(priced, Equities) else own
    book_value = part.sheet.numbers("book_value")[part.rows]
    booked = given(book_value) & ~market.invalid[part.sheet.name].failed[part.rows] & own.given
    # A write-off is converted at no rate, but its book value needs one.
    home = fund_currency(market, part.fund)
    at_book = book_value * market.fx.convert(own.where(booked, home), home).rate.value
    amount = np.where(booked, at_book, np.where(part.failed, np.nan, part.exact))
    basis = Labels.pick((booked, BOOK_VALUE), (~moving.same_as(own), PRICED), default=VALUE)
    return Exposure(rows, own.where(booked, moving), amount, basis)


def _of_contracts(securities: Securities, part: Holdings, contracts: Contracts) -> Iterator[Exposure]:
    holding_of = np.full(len(contracts.rows), -1)
    holding_of[part.instrument] = np.arange(len(part.rows))
    whole = np.ones(len(part.rows), bool)
    modelled = ~part.failed & ~has_fixed_value(contracts)[part.instrument]
    for side, basis in _sides(securities, contracts):
        holding = holding_of[side.owner]
        kept = np.flatnonzero(at(modelled, holding))
        holding = holding[kept]
        whole[holding] = False
        amount = side.amount[kept] * part.conversions.rate.value[holding]
        yield Exposure(holding, side.currency.take(kept), amount, basis.take(kept))
    rows = np.flatnonzero(whole)
    amount = np.where(part.failed, np.nan, part.exact)[rows]
    yield Exposure(rows, contracts.currency.take(part.instrument[rows]), amount, Labels.repeat(VALUE, len(rows)))
    failed = np.flatnonzero(part.failed)
    for currency in _currencies_named(securities, contracts) if len(failed) else ():
        named = currency.take(part.instrument[failed])
        yield Exposure(failed, named, np.full(len(failed), np.nan), Labels.repeat(VALUE, len(failed)))


def _currencies_named(securities: Securities, contracts: Contracts) -> Iterator[Labels]:
    sheet, model = contracts.sheet, contracts.model
    for column in sheet.spec.columns:
        if column.kind is Kind.CURRENCY:
            yield sheet.labels(column.name).take(contracts.rows)
    if "underlying" in sheet.spec:
        yield _underlying_currency(securities, contracts)
    if isinstance(model, Options):
        yield sheet.labels("underlying").rename(lambda pair: pair[:3].upper()).where(model.is_pair, model.currency)


def _underlying_currency(securities: Securities, contracts: Contracts) -> Labels:
    ids, equities = contracts.sheet.labels("underlying"), securities.equities
    of_equity = _moved_by(equities).take(securities.locate(ids)[2])
    return of_equity.otherwise(securities.underlying(ids).currency).otherwise(contracts.currency)


def _sides(securities: Securities, contracts: Contracts) -> Iterator[tuple[Side, Labels]]:
    model, sheet = contracts.model, contracts.sheet
    if "underlying" not in sheet.spec:
        yield from ((side, Labels.repeat(LEG, len(side.owner))) for side in model.sides)
        return
    moving, rows = _underlying_currency(securities, contracts), np.arange(len(sheet))
    foreign = ~moving.same_as(model.currency)
    if isinstance(model, Options):
        delta = np.zeros(len(sheet))
        for row in np.flatnonzero(foreign & ~model.findings.failed).tolist():
            delta[row] = _delta_value(model, row, sheet.dates("expiry")[row] == securities.market.date)
        own, in_base = model.sides
        basis = Labels.pick((model.is_pair | foreign, DELTA), default=VALUE)
        yield Side(rows, own.currency, own.amount - delta), basis
        yield in_base, basis.take(in_base.owner)
        yield Side(rows[foreign], moving.take(rows[foreign]), delta[foreign]), basis.take(rows[foreign])
        return
    # A future is settled daily, so it has two sides only where they are in two currencies.
    rows = rows[foreign] if sheet.name == "Futures" else rows
    buys = (sheet.numbers("quantity") >= 0 if sheet.name == "Futures" else sheet.labels("side").among("buy"))[rows]
    gets, gives = model.figures["receivable"].value[rows], -model.figures["liability"].value[rows]
    yield Side(rows, moving.take(rows), np.where(buys, gets, gives)), Labels.repeat(UNDERLYING, len(rows))
    yield Side(rows, model.currency.take(rows), np.where(buys, gives, gets)), Labels.repeat(LEG, len(rows))


def _delta_value(options: Options, row: int, expires_today: bool) -> float:
    """Delta times the underlying's value. A payoff that was fixed on an earlier day no longer moves."""
    option = Option.of(options.inputs, row)
    if options.expired[row]:
        in_the_money = expires_today and option.payoff(np.array([option.spot]))[0] > 0
        slope = (1 if option.is_call else -1) * float(in_the_money)
    else:
        slope = option.greeks()["delta"]
    return slope * option.spot * float(options.size.value[row])
