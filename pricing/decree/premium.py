"""Annex 16: a bond's risk premium."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, first_given, given
from pricing.conventions.dates import days_between
from pricing.decree.bond_flows import BondFlows, accrued_interest, flows_of
from pricing.decree.precedence import in_force
from pricing.decree.priced import check_sign
from pricing.decree.solving import implied_premium
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.market.prices import Quotes
from pricing.problems import Findings, Problem
from pricing.reports import words
from pricing.workings.table import Figure, Workings
from pricing.workings.term import choose, fraction

NONE, OWN, ISSUER, PARENT, AGREED = range(5)
OLDEST_PRICE = 10
FAR_APART = 0.02


@dataclass(frozen=True)
class Implied:
    """For every bond that was asked about: the premium that its last price implies as of that price's date."""

    dirty: Floats
    premium: Floats
    findings: Findings


@dataclass(frozen=True)
class Premiums:
    """`issuer` and `parent` hold, for each bond, its shorter and longer comparable in that family (-1: none)."""

    spread: Figure
    source: Ints
    issuer: tuple[Ints, Ints]
    parent: tuple[Ints, Ints]
    override: Ints
    implied: Implied
    findings: Findings


def premiums(
    market: Market, table: Workings, flows: BondFlows, quotes: Quotes, wanted: Bools, factored: Bools
) -> Premiums:
    sheet, findings = flows.sheet, Findings(len(wanted))
    ids, lacking = sheet.labels("id"), wanted & ~sheet.has("spread_bp")
    if not lacking.any():
        nowhere, unknown = np.broadcast_to(-1, len(wanted)), np.broadcast_to(np.nan, len(wanted))
        own = table.step("s", mark("Risk premium"), choose((wanted, fraction(sheet, "spread_bp"))), "rate")
        implied = Implied(unknown, unknown, findings)
        return Premiums(own, wanted * np.int8(OWN), (nowhere, nowhere), (nowhere, nowhere), nowhere, implied, findings)
    own_family, parents = _comparables(market, flows, quotes, lacking, factored)
    by_issuer, by_parent = ((shorter >= 0) & (longer >= 0) for shorter, longer in (own_family, parents))
    by_parent &= ~by_issuer
    shorter, longer = (np.where(by_issuer, own_family[side], np.where(by_parent, parents[side], -1)) for side in (0, 1))
    market.needs_calendar(findings, flows.calendar, lacking)
    _doubt_unplaced(market, findings, flows, quotes, lacking, lacking & ~by_issuer)

    implied = implied_by_prices(market, quotes, np.union1d(shorter[shorter >= 0], longer[longer >= 0]))
    for comparable in (shorter, longer):
        findings.inherit(implied.findings, comparable)
    low = table.input("s⁻", mark("Premium of the shorter comparable"), at(implied.premium, shorter), "rate")
    high = table.input("s⁺", mark("Premium of the longer comparable"), at(implied.premium, longer), "rate")

    def far_apart(row: int) -> Problem:
        message = tr(
            "The comparables of {id} have premiums {gap} bp apart: {first} and {second}.",
            id=ids[row], first=ids[shorter[row]], second=ids[longer[row]],
            gap=words.figure(abs(low.value[row] - high.value[row]) * 1e4, 0),
        )  # fmt: skip
        place = market.prices.sheet.place(quotes.row[shorter[row]], "price")
        return Problem("warning", "premiums_apart", message, tr("Check their prices."), place, ids[row])

    findings.remark(np.abs(low.value - high.value) > FAR_APART, far_apart)
    unsettled, clashes = lacking & ~by_issuer & ~by_parent, Findings(len(wanted))
    override = np.where(unsettled, in_force(market, ids, "spread_bp", clashes), -1)
    findings.inherit(clashes, where=unsettled)
    none = unsettled & (override < 0)
    findings.error(none, _proposer(market, quotes, none, (*own_family, *parents)))

    source = np.zeros(len(wanted), np.int8)
    for code, where in ((OWN, wanted & ~lacking), (ISSUER, by_issuer), (PARENT, by_parent), (AGREED, override >= 0)):
        source[where] = code
    spread = choose(
        (source == OWN, fraction(sheet, "spread_bp")),
        (by_issuer | by_parent, (low + high) / 2),
        default=fraction(market.book["Overrides"], "spread_bp", override),
    )
    figure = table.step("s", mark("Risk premium"), spread, "rate")
    return Premiums(figure, source, own_family, parents, override, implied, findings)


def implied_by_prices(market: Market, quotes: Quotes, rows: Ints, or_zero: bool = False) -> Implied:
    """Solved as of each price's own date: on a later day, a short bond's pull to par would pass for a premium."""
    sheet, size = market.book["Bonds"], len(quotes.row)
    dirty, premium, findings = np.full(size, np.nan), np.full(size, np.nan), Findings(size)
    if not len(rows):
        return Implied(dirty, premium, findings)
    flows, fallback = flows_of(market, rows, quotes.date[rows]), np.full(len(rows), or_zero)
    payments, ids = flows.payments(market, fallback), sheet.labels("id")
    curves = market.curves.of(sheet.labels("currency").take(rows), flows.as_of, fallback)
    is_dirty = market.prices.sheet.labels("price_type").take(quotes.row[rows]).among("dirty")
    dirty[rows] = quotes.price.value[rows] + np.where(is_dirty, 0, accrued_interest(flows, payments))
    rates = curves.take(flows.owner).rates(flows.days)
    premium[rows] = implied_premium(dirty[rows], flows.bounds, payments.cash.value, flows.years, rates, flows.short)

    slot = np.full(size, -1)
    slot[rows] = np.arange(len(rows))
    findings.inherit(market.invalid["Bonds"], where=slot >= 0)
    findings.inherit(quotes.findings, where=slot >= 0)
    check_sign(market, findings, ids, quotes, slot >= 0)
    findings.inherit(curves.findings(days_between(flows.as_of, flows.repaid)), slot)
    findings.gather(payments.findings, rows[flows.owner])

    def unsolved(row: int) -> Problem:
        message = tr("No risk premium gives the comparable {id} its price.", id=ids[row])
        return Problem(
            "error", "unsolved", message, tr("Correct the price."), market.prices.sheet.place(quotes.row[row], "price")
        )

    findings.error((slot >= 0) & ~given(premium) & ~findings.failed, unsolved)
    return Implied(dirty, np.where(findings.failed, np.nan, premium), findings)


def _comparables(
    market: Market, flows: BondFlows, quotes: Quotes, lacking: Bools, factored: Bools
) -> tuple[tuple[Ints, Ints], tuple[Ints, Ints]]:
    sheet, bonds = flows.sheet, np.flatnonzero(lacking)
    found = [np.full(len(sheet), -1) for _ in range(4)]
    if len(bonds):
        issuer, issuers = sheet.labels("issuer"), market.book["Issuers"]
        # An unreadable bond or price stays a candidate: passing it over would silently change the premium.
        fit = quotes.found & issuer.given & sheet.has("maturity") & ~flows.matured & ~factored
        fit &= ~(sheet.dates("issue_date") > market.date)
        fit &= market.calendars.age(quotes.date, market.date, flows.calendar) <= OLDEST_PRICE
        candidates = np.flatnonzero(fit)
        keys = _sort_keys(flows, issuer.codes[candidates], candidates)
        ids = sheet.labels("id").take(candidates).texts.astype(str)
        order = np.lexsort((ids, -quotes.date[candidates].view(np.int64), keys))
        parent = issuers.labels("parent").take(issuer.take(bonds).rows_in(issuers.labels("issuer"))).codes_in(issuer)
        for family, codes in enumerate((issuer.codes[bonds], parent)):
            nearest = _nearest(keys[order], candidates[order], _sort_keys(flows, codes, bonds), bonds)
            found[2 * family][bonds], found[2 * family + 1][bonds] = nearest
    return (found[0], found[1]), (found[2], found[3])


def _doubt_unplaced(
    market: Market, findings: Findings, flows: BondFlows, quotes: Quotes, ask_issuer: Bools, ask_parent: Bools
) -> None:
    """A bond that cannot be placed, by its terms or by the date of its price, may be the nearest comparable."""
    sheet, issuers = flows.sheet, market.book["Issuers"]
    issuer, unread = sheet.labels("issuer"), ~(sheet.has("id") & sheet.has("currency") & sheet.has("maturity"))
    for doubts, unplaced in ((market.invalid["Bonds"], unread), (quotes.findings, quotes.doubtful & ~flows.matured)):
        if len(rows := np.flatnonzero(unplaced)):
            parent = issuers.labels("parent").take(issuer.rows_in(issuers.labels("issuer")))
            for family, asks in ((issuer, ask_issuer), (parent, ask_parent)):
                findings.inherit(doubts, at(rows, family.rows_in(issuer.take(rows))), asks)


def _sort_keys(flows: BondFlows, issuer: Ints, rows: Ints) -> Ints:
    """What a comparable must share, in the high bits; the maturity in the low ones."""
    currency, seniority = flows.sheet.labels("currency"), flows.sheet.labels("seniority").rename(str.lower)
    family = (issuer.astype(np.int64) + 1) * (len(currency.names) + 1) + currency.codes[rows] + 1
    family = (family * len(seniority.names) + seniority.codes[rows]) * 2 + flows.floats[rows]
    keys: Ints = family << 20 | days_between(np.datetime64("1899-01-01"), flows.sheet.dates("maturity")[rows])
    return keys


def _nearest(keys: Ints, candidates: Ints, wanted: Ints, bonds: Ints) -> tuple[Ints, Ints]:
    """Candidates of one maturity stand best first. A bond is not its own comparable."""
    keys, candidates = np.r_[-1, keys, 2**62], np.r_[-1, candidates, -1]
    after = np.searchsorted(keys, wanted, "right")
    before = np.searchsorted(keys, keys[after - 1])
    instead = np.where(before + 1 < after, before + 1, np.searchsorted(keys, keys[before - 1]))
    before = np.where(candidates[before] == bonds, instead, before)
    shorter, longer = (np.where(keys[side] >> 20 == wanted >> 20, candidates[side], -1) for side in (before, after))
    return shorter, longer


def _proposer(market: Market, quotes: Quotes, none: Bools, one_sided: tuple[Ints, ...]) -> Callable[[int], Problem]:
    ids: Labels = market.book["Bonds"].labels("id")

    @cache
    def proposals() -> tuple[Floats, Ints]:
        """From the bond's own last price, else from the first comparable that it has on one side."""
        sources = [
            np.where(none & quotes.found, np.arange(len(none)), -1),
            *(np.where(none, side, -1) for side in one_sided),
        ]
        with np.errstate(all="ignore"):
            implied = implied_by_prices(market, quotes, np.setdiff1d(np.concatenate(sources), [-1])).premium
        premium, origin = np.full(len(none), np.nan), np.full(len(none), -1)
        for source in sources:
            origin = np.where(given(premium), origin, source)
            premium = first_given(premium, at(implied, source))
        return premium, origin

    def describe(row: int) -> Problem:
        id, (premium, origin) = ids[row], proposals()
        proposal: tuple[tuple[str, object], ...] = (("id", id), ("from", market.date.item()))
        message = tr(
            "{id} has no price dated {date} and no risk premium: it lacks a comparable bond on one side or both.",
            id=id,
            date=market.date,
        )
        remedy = tr(
            "Add its price, or agree a premium with the depository and enter it on Overrides "
            "as spread_bp (Annex 16(5))."
        )
        if np.isfinite(premium[row]):
            bp = round(float(premium[row]) * 1e4, 1)
            proposal += (("spread_bp", bp),)
            remedy += " " + tr(
                "Proposed: {premium} bp, from the price of {source} on {date}.",
                premium=words.figure(bp, 1), source=ids[origin[row]], date=quotes.date[origin[row]],
            )  # fmt: skip
        return Problem(
            "error", "no_premium", message, remedy, market.book["Overrides"].place(None, "spread_bp"), id, proposal
        )

    return describe
