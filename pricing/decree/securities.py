"""Every security of a book, priced once however many funds and contracts refer to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at
from pricing.decree import bonds, money_market
from pricing.decree.equities import price_equities
from pricing.decree.priced import Priced
from pricing.labels import Labels
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings.term import Term, choose


@dataclass(frozen=True)
class HeldPremiums:
    """Risk premiums that stay as they are while a shock moves the rates, by row of Bonds and MoneyMarket."""

    bonds: Floats
    paper: Floats


@dataclass(frozen=True)
class Underlying:
    """The Article 4 value of the security that each row of a table names; debt per 100, with interest."""

    price: Term
    currency: Labels
    is_debt: Bools
    rule: Labels
    findings: Findings


class Securities:
    def __init__(self, market: Market, held: HeldPremiums | None = None) -> None:
        self.market = market
        positions, equities = market.book["Positions"], market.book["Equities"]
        lots = np.flatnonzero(positions.dates("redemption_date") <= market.date)
        units = positions.labels("id").take(lots).rows_in(equities.labels("id"))
        redeemable = at(equities.labels("kind").among("fund_unit"), units)
        self.redeemed_lots = lots[redeemable]
        self.bonds = bonds.price_bonds(market, held.bonds if held else None)
        self.paper = money_market.price_paper(market, held.paper if held else None)
        applied_on = positions.dates("redemption_date")[self.redeemed_lots]
        self.equities = price_equities(market, units[redeemable], applied_on, shocked=held is not None)
        self.families: tuple[Priced, ...] = (self.bonds, self.paper, self.equities)

    @cached_property
    def held_premiums(self) -> HeldPremiums:
        with np.errstate(all="ignore"):
            market = self.market
            return HeldPremiums(bonds.held_premiums(market, self.bonds), money_market.held_premiums(market, self.paper))

    def locate(self, ids: Labels) -> list[Ints]:
        """For each family, every id's row in it, or -1. An id is in one family at most."""
        found, taken = [], np.zeros(len(ids), bool)
        for family in self.families:
            rows = np.where(taken, -1, ids.rows_in(family.sheet.labels("id")))
            found.append(rows)
            taken |= rows >= 0
        return found

    def underlying(self, ids: Labels) -> Underlying:
        located, findings = list(zip(self.families, self.locate(ids), strict=True)), Findings(len(ids))
        currency = rule = Labels.repeat(None, len(ids))
        for family, rows in located:
            findings.inherit(family.findings, rows)
            currency, rule = currency.otherwise(family.currency.take(rows)), rule.otherwise(family.rule.take(rows))
        price = choose(*((rows >= 0, family.price.at(rows)) for family, rows in located))
        return Underlying(price, currency, (located[0][1] >= 0) | (located[1][1] >= 0), rule, findings)
