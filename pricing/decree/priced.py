"""What every pricer returns."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Dates, Floats, Ints
from pricing.book.sheet import Sheet
from pricing.book.sheets import SECURITIES
from pricing.decree.precedence import Precedence
from pricing.labels import Labels
from pricing.language import tr
from pricing.market.market import Market
from pricing.market.prices import Quotes
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure


@dataclass(frozen=True, kw_only=True)
class Priced:
    """A row for each instrument of one sheet, held or not; `rows` are their (first) rows on it.

    `price` is in `currency`: of one unit of a security, of 100 nominal of debt, or of a whole contract.
    `accrued` is on the same scale. Where `findings` has an error, `price` means nothing.
    """

    sheet: Sheet
    rows: Ints
    ids: Labels
    currency: Labels
    price: Figure
    rule: Labels
    findings: Findings
    precedence: Precedence
    accrued: Floats | None = None
    price_date: Dates | None = None

    @property
    def is_debt(self) -> bool:
        return self.sheet.name in ("Bonds", "MoneyMarket")


def combined(market: Market, sheet: Sheet, rows: Ints | None, first: Precedence, ordinary: Findings) -> Findings:
    """An instrument's own row, then what comes first, then the ordinary rule where it is reached."""
    findings = Findings(ordinary.size)
    findings.inherit(market.invalid[sheet.name], rows)
    valid = ~findings.failed
    findings.inherit(first.findings, where=valid)
    findings.inherit(ordinary, where=valid & first.ordinary)

    def negative(row: int) -> Problem:
        overrides, source = market.book["Overrides"], first.override[row]
        id, place = overrides.labels("id")[source], overrides.place(source, "price")
        message = tr("The price of {id} is negative.", id=id)
        return Problem("error", "negative_price", message, tr("Correct the cell."), place, id)

    if sheet.name in SECURITIES:
        findings.error(valid & (first.price.value < 0), negative)
    return findings


def check_sign(market: Market, findings: Findings, ids: Labels, quotes: Quotes, used: Bools) -> None:
    """A security's price below zero is a slip of the keyboard; zero itself may be one."""

    def describe(row: int) -> Problem:
        place, remedy = market.prices.sheet.place(quotes.row[row], "price"), tr("Correct the cell.")
        if quotes.price.value[row] < 0:
            return Problem(
                "error", "negative_price", tr("The price of {id} is negative.", id=ids[row]), remedy, place, ids[row]
            )
        return Problem("warning", "zero_price", tr("The price of {id} is zero.", id=ids[row]), "", place, ids[row])

    findings.error(used & (quotes.price.value < 0), describe)
    findings.remark(used & (quotes.price.value == 0), describe)


def everywhere(size: int) -> Bools:
    return np.ones(size, bool)
