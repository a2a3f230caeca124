"""A fund's NAV and unit value, and whether it may show them."""

import difflib
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, distinct, round_half_away
from pricing.book.sheets import VALUED
from pricing.book.validation.rows import misspelt_settings
from pricing.decree.contracts import fund_currency
from pricing.labels import Labels
from pricing.market.market import Market


@dataclass(frozen=True)
class Funds:
    """`row` is on Funds, or -1. `of_position` is each position's fund here. `valued` is the NAV where `complete`."""

    names: Labels
    row: Ints
    currency: Labels
    of_position: Ints
    valued: Floats
    complete: Bools
    units: Floats

    @property
    def nav(self) -> Floats:
        return np.where(self.complete, self.valued, np.nan)

    @property
    def unit_value(self) -> Floats:
        return round_half_away(self.nav / np.where(self.units > 0, self.units, np.nan), 6)

    def total(self, values: Floats) -> Floats:
        """By fund, over the positions that have a figure."""
        return _totals(self.of_position, values, len(self.names))


def add_up(market: Market, fund: Labels, value: Floats) -> Funds:
    sheet = market.book["Funds"]
    listed = sheet.labels("fund").distinct()
    in_use = [fund.names[code] for code in distinct(fund.codes + 1)[0] - 1 if code >= 0]
    names = Labels.of(dict.fromkeys([*listed, *in_use]))
    row, of_position = names.rows_in(sheet.labels("fund")), fund.rows_in(names)
    gaps = np.bincount(of_position[np.isnan(value)] + 1, minlength=len(names) + 1)
    complete = (gaps[1:] == 0) & ~at(market.invalid["Funds"].failed, row)
    if gaps[0] or _orphans(market):
        complete[:] = False
    # A row under a misspelt name is missing from the fund that was meant.
    for name in set(in_use) - set(listed):
        meant = difflib.get_close_matches(name.upper(), [one.upper() for one in listed], len(listed) or 1, 0.75)
        complete &= ~names.rename(str.upper).among(*meant)
    # Whole cents add up exactly, so the order of the rows cannot change a NAV.
    cents = _totals(of_position, np.rint(value * 100), len(names))
    units = at(sheet.numbers("units"), row)
    return Funds(names, row, fund_currency(market, names), of_position, cents / 100, complete, units)


def _totals(fund: Ints, values: Floats, count: int) -> Floats:
    known = ~np.isnan(values)
    if count <= 4:
        # Several times quicker than bincount.
        return np.array([values.sum(where=known & (fund == one)) for one in range(count)], float)
    return np.bincount(fund[known] + 1, values[known], count + 1)[1:].astype(float)


def _orphans(market: Market) -> bool:
    """Whether something unread could belong to any fund: a nameless override or status, a setting, a whole sheet."""
    overrides, issuers = market.book["Overrides"], market.book["Issuers"]
    nameless = not overrides.has("id").all() or (issuers.has("status") & ~issuers.has("issuer")).any()
    nameless = nameless or misspelt_settings(market.book["Settings"]).any()
    return bool(nameless) or any(note.severity == "error" for note in market.validation.notes(VALUED))
