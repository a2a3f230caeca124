"""Our positions beside the other side's, one row for each fund and id."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, given
from pricing.book.sheet import Sheet
from pricing.book.validation import MOST_LISTED
from pricing.conventions.currencies import HUNDREDTHS
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import Problem
from pricing.review.positions import Held, Keys, units_priced


@dataclass(frozen=True)
class Side:
    """Lots are summed, and prices and rates averaged. A figure that is not given is NaN."""

    lots: Floats
    value: Floats
    quantity: Floats
    price: Floats
    accrued: Floats
    fx_rate: Floats

    @staticmethod
    def of(keys: Keys, slots: Ints, *columns: Floats) -> "Side":
        value, quantity, price, accrued, rate = columns
        lots = keys.total(slots, np.ones(len(slots)))
        weight = np.where(given(quantity) & (quantity != 0), np.abs(quantity), 1)
        sums = (np.where(lots > 0, keys.total(slots, one), np.nan) for one in (np.rint(value * 100), quantity, accrued))
        cents, quantity, accrued = sums
        price, rate = (keys.total(slots, one * weight) / keys.total(slots, weight) for one in (price, rate))
        return Side(lots, cents / 100, quantity, price, accrued, rate)


@dataclass(frozen=True)
class Match:
    """`slots` gives the key of each of `held`'s, and `lead` the first of `held`'s under each key; -1 is none.

    A key has no fund where their file names none and several of ours hold the id. `units` is how many times we hold
    the price, and `hundredths` marks what we quote in pence.
    """

    keys: Keys
    slots: Ints
    lead: Ints
    ours: Side
    theirs: Side
    units: Floats
    hundredths: Bools
    funds: list[str]
    problems: list[Problem]


def match(held: Held, sheet: Sheet, fund: str | None) -> Match:
    ids = _spelled_as(sheet.labels("id"), {name: name for name in held.ids.distinct()})
    table = held.valuation.fund_table
    codes = {name: code for code, name in zip(table["fund"], table["name"], strict=True) if name}
    named = _spelled_as(sheet.labels("fund"), codes | {code: code for code in table["fund"]})
    funds = [fund] if fund else _funds_covered(held, named, ids)
    mine = held.fund.among(*funds)
    our_fund, their_fund = _with_funds_filled(held, mine, named, ids, funds)
    read = np.flatnonzero(ids.given & (their_fund.among(fund) if fund else True))
    keys = Keys(
        (our_fund.take(np.flatnonzero(mine)), held.ids.take(np.flatnonzero(mine))),
        (their_fund.take(read), ids.take(read)),
    )
    slots = np.where(mine, keys.find(our_fund, held.ids), -1)
    lots, names = at(slots, held.slots), ("value", "quantity", "price", "accrued", "fx_rate")
    ours = Side.of(keys, lots, *(held.valuation.position_table[name] for name in names))
    theirs = Side.of(keys, keys.find(their_fund, ids)[read], *(sheet.numbers(name)[read] for name in names))
    lead = keys.first(slots)
    hundredths = at(np.isin(held.column("currency"), list(HUNDREDTHS)), lead)
    problems = _unread(sheet)
    if not fund and (others := [name for name in table["fund"] if name not in funds]):
        message = tr(
            "Their file has nothing of these funds, so they are not compared: {names}.", names=", ".join(others)
        )
        problems.append(Problem("warning", "funds_not_compared", message))
    units = keys.total(lots, held.appraisal.numbers(units_priced))
    return Match(keys, slots, lead, ours, theirs, units, hundredths, funds, problems)


def _spelled_as(labels: Labels, known: dict[str, str]) -> Labels:
    """Their names in our spelling, where they differ only in case."""
    folded = {name.casefold(): ours for name, ours in known.items()}
    return labels.rename(lambda name: known.get(name) or folded.get(name.casefold(), name))


def _funds_covered(held: Held, named: Labels, ids: Labels) -> list[str]:
    """Those that the file names, and for rows that name none, those that alone hold one of its ids."""
    every = held.appraisal.funds.names.distinct()
    listed = held.ids.rows_in(ids.take(np.flatnonzero(~named.given))) >= 0
    holders = np.bincount(held.ids.codes + 1)[held.ids.codes + 1]
    telling = listed & (holders == 1) if (listed & (holders == 1)).any() else listed
    covered = {*named.distinct(), *held.fund.take(np.flatnonzero(telling)).distinct()}
    return [name for name in every if name in covered] or every


def _with_funds_filled(held: Held, mine: Bools, named: Labels, ids: Labels, funds: list[str]) -> tuple[Labels, Labels]:
    """A row of theirs with no fund takes that of the one holder. With several holders, ours are summed too."""
    candidates = held.ids.where(mine, None)
    shared = np.bincount(candidates.codes + 1)[candidates.codes + 1] > 1
    pooled = shared & (candidates.rows_in(ids.take(np.flatnonzero(~named.given))) >= 0)
    ours = held.fund.where(~pooled, None)
    holder = ids.rows_in(candidates)
    theirs = named.otherwise(ours.take(holder)).where(~at(pooled, holder), None)
    return ours, theirs.otherwise(funds[0]) if len(funds) == 1 else theirs


def _unread(sheet: Sheet) -> list[Problem]:
    ids, found = sheet.labels("id"), []
    for (row, column), cell in list(sheet.bad.items())[:MOST_LISTED]:
        place = sheet.place(row, column)
        severity = "error" if sheet.spec[column].required else "warning"
        found.append(Problem(severity, "bad_cell", cell.message, cell.remedy, place, ids[row] or None))  # type: ignore[arg-type]
    for column in ("id", "value"):
        for row in np.flatnonzero(~sheet.has(column))[:MOST_LISTED].tolist():
            if (row, column) not in sheet.bad:
                message, place = tr("Their row has no {column}.", column=column), sheet.place(row, column)
                found.append(Problem("error", "blank", message, tr("Fill it in."), place, ids[row] or None))
    return found
