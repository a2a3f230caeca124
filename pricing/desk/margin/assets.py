"""Cash and securities as collateral: what one unit is worth, and whether it is eligible (2(4), (5))."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Floats
from pricing.book.sheets import SECURITIES
from pricing.conventions import currencies
from pricing.conventions.dates import add_months
from pricing.decree.financing import is_cash
from pricing.decree.securities import Securities
from pricing.desk.issuers import country_of, is_government
from pricing.labels import Labels
from pricing.language import tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem

LONGEST_TERM_MONTHS = 60


@dataclass(frozen=True)
class Worth:
    """`unit` is the market value of one unit, or of one of nominal, in the wanted currency; NaN when it has none."""

    unit: Floats
    currency: Labels
    is_cash: Bools
    findings: Findings


def worth_of(securities: Securities, assets: Labels, wanted: str) -> Worth:
    market, found = securities.market, securities.underlying(assets)
    cash = is_cash(market, assets)
    currency = found.currency.where(~cash, assets.rename(str.upper))
    conversions = market.fx.convert(currency, Labels.repeat(wanted, len(assets)))
    found.findings.inherit(conversions.findings)
    price = np.where(cash, 1, found.price.value / np.where(found.is_debt, 100, 1))
    unit = np.where(found.findings.failed, np.nan, price * conversions.rate.value)
    return Worth(unit, currency, cash, found.findings)


def rounded_up(quantity: float, cash: bool) -> float:
    """To a cent or a whole unit, so that what is transferred covers what is owed."""
    steps = 100 if cash else 1
    return float(np.ceil(np.round(quantity * steps, 4)) / steps)


class Eligibility:
    """Agreements are named by their row on Agreements."""

    def __init__(self, market: Market) -> None:
        self._market, self._sheet = market, market.book["Agreements"]
        self._known: dict[tuple[int, bool], dict[str, str]] = {}

    def assets(self, agreement: int, we_receive: bool) -> dict[str, str]:
        """Every eligible asset, with the reason in words."""
        if (agreement, we_receive) not in self._known:
            found = {self._sheet.labels("currency")[agreement]: tr("the agreement's currency")}
            for asset in self._listed(agreement):
                if self.is_asset(asset):
                    found.setdefault(asset, tr("listed in the agreement"))
            for id in self._government.get(self._country(agreement, we_receive), ()):
                found.setdefault(id, tr("the receiver's government, up to five years"))
            self._known[agreement, we_receive] = found
        return self._known[agreement, we_receive]

    def name(self, text: str) -> str:
        """A security's id as it stands, a currency in capitals."""
        return text if text in self._ids or not currencies.looks_like_currency(text.upper()) else text.upper()

    def is_asset(self, name: str) -> bool:
        return name in self._ids or currencies.looks_like_currency(name)

    def unknown_names(self) -> list[Problem]:
        found = []
        for row in np.flatnonzero(self._sheet.has("eligible")).tolist():
            if unknown := [name for name in self._listed(row) if not self.is_asset(name)]:
                message = tr("Listed as eligible, but no currency or security: {names}.", names=", ".join(unknown))
                remedy, place = tr("Add the security, or correct the id."), self._sheet.place(row, "eligible")
                found.append(Problem("warning", "unknown_eligible", message, remedy, place))
        return found

    def _listed(self, agreement: int) -> list[str]:
        parts = (part.strip() for part in re.split(r"[,;|\n]", self._sheet.labels("eligible")[agreement]))
        return [self.name(name) for part in parts for name in ([part] if part in self._ids else part.split())]

    def _country(self, agreement: int, we_receive: bool) -> str:
        if we_receive:
            return self._sheet.labels("our_country")[agreement].upper()
        of_party = country_of(self._market.book, self._sheet.labels("counterparty"))
        return self._sheet.labels("their_country")[agreement].upper() or of_party[agreement]

    @cached_property
    def _ids(self) -> set[str]:
        return {id for name in SECURITIES for id in self._market.book[name].labels("id").distinct()}

    @cached_property
    def _government(self) -> dict[str, list[str]]:
        """By country, the outstanding central-government debt whose original term is five years at most."""
        book, date, found = self._market.book, self._market.date, dict[str, list[str]]()
        for sheet in (book["Bonds"], book["MoneyMarket"]):
            issued, maturity, issuer = sheet.dates("issue_date"), sheet.dates("maturity"), sheet.labels("issuer")
            short = (issued <= date) & (maturity <= add_months(issued, LONGEST_TERM_MONTHS))
            if sheet.name == "MoneyMarket":
                short |= sheet.labels("kind").among("bill") & ~sheet.has("issue_date")
            country = country_of(book, issuer)
            for row in np.flatnonzero(short & (maturity > date) & is_government(book, issuer) & country.given):
                found.setdefault(country[row], []).append(sheet.labels("id")[row])
        return found
