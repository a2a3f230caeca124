"""What comes before the ordinary rules: guarantees, insolvency (Art. 12(3), (4), 14) and agreed prices."""

import re
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Ints, at
from pricing.labels import Labels
from pricing.language import tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings.term import Term, choose, entry

ORDINARY, GUARANTEE, NO_ASSETS, ESTIMATE, AGREED = range(5)


@dataclass(frozen=True)
class Precedence:
    """For each instrument: the step that decides it, and its rows on Overrides and Issuers (-1: none)."""

    step: Ints
    override: Ints
    issuer: Ints
    insolvent: Bools
    price: Term
    rule: Labels
    findings: Findings

    @property
    def ordinary(self) -> Bools:
        ordinary: Bools = self.step == ORDINARY
        return ordinary


def precedence(
    market: Market, ids: Labels, party: Labels, spared: Bools | None = None, receivable: Bools | None = None
) -> Precedence:
    """`spared` rows are what the fund owes, which does not vanish with the other party."""
    overrides, issuers, size = market.book["Overrides"], market.book["Issuers"], len(ids)
    findings, issuer = Findings(size), party.rows_in(issuers.labels("issuer"))
    # A row with no code may be that of any party that is not listed.
    nameless = np.flatnonzero(~issuers.has("issuer")).max(initial=-1)
    findings.inherit(market.invalid["Issuers"], np.where(party.given & (issuer < 0), nameless, issuer))
    doubtful = np.flatnonzero(market.invalid["Overrides"].failed & _maybe_in_force(market))
    findings.inherit(market.invalid["Overrides"], at(doubtful, ids.rows_in(overrides.labels("id").take(doubtful))))

    insolvent = at(issuers.has("status") & ~(issuers.dates("status_date") > market.date), issuer)
    struck = insolvent if spared is None else insolvent & ~spared
    guarantees = overrides.labels("basis").map(lambda text: re.findall(r"\d+", text) == ["14", "2"], False, bool)
    guarantee, agreed = in_force(market, ids, "price", findings, guarantees), in_force(market, ids, "price", findings)
    step = np.zeros(size, np.int8)
    step[agreed >= 0] = AGREED
    step[struck] = np.where(issuers.labels("status").among("no_assets")[issuer[struck]], NO_ASSETS, ESTIMATE)
    step[guarantee >= 0] = GUARANTEE
    override = np.where(step == GUARANTEE, guarantee, np.where(step == NO_ASSETS, -1, agreed))
    estimated = np.flatnonzero(step == ESTIMATE)
    too_early = at(overrides.dates("from"), override[estimated]) < issuers.dates("status_date")[issuer[estimated]]
    override[estimated[too_early]] = -1
    findings.error((step == ESTIMATE) & (override < 0), lambda row: _no_estimate(market, ids[row], int(issuer[row])))

    claim = np.zeros(size, bool) if receivable is None else receivable
    rule = Labels.pick(
        (step == GUARANTEE, "Art. 14(2)"),
        ((step == NO_ASSETS) & claim, "Art. 12(4)"),
        (step == NO_ASSETS, "Art. 14(3)"),
        ((step == ESTIMATE) & claim, "Art. 12(3)"),
        (step == ESTIMATE, "Art. 14(1)"),
    ).where(step != AGREED, overrides.labels("basis").otherwise("Art. 10(2)").take(override))
    price = choose((step == NO_ASSETS, 0.0), default=entry(overrides, "price", override))
    return Precedence(step, override, issuer, insolvent, price, rule, findings)


def in_force(market: Market, ids: Labels, column: str, findings: Findings, only: Bools | None = None) -> Ints:
    """Each id's override with that column. Of several in force, the one that began last."""
    sheet = market.book["Overrides"]
    usable = sheet.has(column) & sheet.has("from") & _maybe_in_force(market) & (sheet.labels("id").rows_in(ids) >= 0)
    rows = np.flatnonzero(usable if only is None else usable & only)
    if not len(rows):
        return np.full(len(ids), -1)
    names, start, values = sheet.labels("id"), sheet.dates("from"), sheet.numbers(column)
    rows = rows[np.lexsort((values[rows], start[rows], names.codes[rows]))[::-1]]
    chosen = at(rows, ids.rows_in(names.take(rows)))
    latest = rows[names.take(rows).rows_in(names.take(rows))]
    clash = (start[rows] == start[latest]) & (values[rows] != values[latest])
    rival = np.full(len(sheet), -1)
    rival[latest[clash]] = rows[clash]

    def describe(row: int) -> Problem:
        other = sheet.place(rival[chosen[row]]).row
        message = tr("Row {other} agrees a different {column} from the same day.", other=other, column=column)
        remedy = tr("Remove the row that is wrong.")
        return Problem("error", "two_overrides", message, remedy, sheet.place(chosen[row], column), ids[row])

    findings.error(at(rival, chosen) >= 0, describe)
    return chosen


def _maybe_in_force(market: Market) -> Bools:
    """Unreadable or crossed dates rule nothing out."""
    start, end = (market.book["Overrides"].dates(name) for name in ("from", "to"))
    possible: Bools = ~((start > market.date) | (end < market.date)) | (end < start)
    return possible


def _no_estimate(market: Market, id: str, issuer: int) -> Problem:
    sheet = market.book["Issuers"]
    since = sheet.cell(issuer, "status_date") or market.date.item()
    message = tr(
        "{issuer} is insolvent ({status}), and {id} has no agreed estimate made from {date} or later.",
        issuer=sheet.labels("issuer")[issuer],
        status=sheet.labels("status")[issuer],
        id=id,
        date=since,
    )
    remedy = tr("Enter on Overrides the estimate agreed with the depository and the National Bank.")
    proposal = (("id", id), ("from", market.date.item()))
    return Problem("error", "no_estimate", message, remedy, market.book["Overrides"].place(None, "price"), id, proposal)
