"""Repo cash and cash collateral, which are receivables and liabilities of the fund (Art. 12(1))."""

from dataclasses import replace

import numpy as np

from pricing.arrays import Bools, Dates, Ints, at, bounds_of, runs
from pricing.book.sheet import Sheet
from pricing.book.sheets import SECURITIES
from pricing.conventions import day_counts
from pricing.conventions.dates import date_in, days_between, month_and_day
from pricing.decree.contracts import Model, agreement_rows, counterparty, workings_for
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings import time
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry, fraction

BELOW_INTERBANK = 0.001


def is_open(market: Market, sheet: Sheet) -> Bools:
    """A repo or a loan is open from its start to the day before its end, and beyond that while it has failed."""
    ended = (sheet.dates("end") <= market.date) & ~sheet.labels("failed").among("yes")
    running: Bools = ~(sheet.dates("start") > market.date) & ~ended
    return running


def is_cash(market: Market, assets: Labels) -> Bools:
    """Collateral that names no security names a currency; validation refuses anything else."""
    cash = np.ones(len(assets), bool)
    for name in SECURITIES:
        cash &= assets.rows_in(market.book[name].labels("id")) < 0
    return cash


def unpaid_distributions(sheet: Sheet) -> Findings:
    """A notice for each row of Repos, SecurityLoans or Collateral that has one, since no NAV holds it."""

    def describe(row: int) -> Problem:
        id = sheet.labels("id")[row]
        message = tr("The unpaid distribution of {id} counts for margin only.", id=id)
        remedy = tr("For the NAV, enter it on Claims as well.")
        return Problem("notice", "distribution", message, remedy, sheet.place(row, "distribution"), id)

    findings = Findings(len(sheet))
    findings.remark(np.nan_to_num(sheet.numbers("distribution")) != 0, describe)
    return findings


def value_repos(market: Market) -> Model:
    sheet = market.book["Repos"]
    table, today = workings_for(mark("Repo cash"), sheet), np.full(len(sheet), market.date)
    cash = table.input("N", mark("Purchase price"), entry(sheet, "purchase_price"), "money")
    rate = table.input("r", mark("Repo rate"), fraction(sheet, "rate_pct"), "rate")
    years = time.con(day_counts.codes(sheet.labels("day_count")), sheet.dates("start"), today)
    interest = table.step(
        "I", mark("Accrued interest"), cash * rate * table.input("con(t)", mark("Years"), years), "money"
    )
    owed = sheet.labels("side").among("seller")
    return _model(market, sheet, table, cash, interest, owed, is_open(market, sheet), sheet.labels("currency"))


def value_collateral(market: Market) -> Model:
    """Rows of securities are not held here: those posted stay on Positions, and those received are not ours."""
    sheet, agreements = market.book["Collateral"], market.book["Agreements"]
    table, agreement = workings_for(mark("Cash collateral"), sheet), agreement_rows(market, sheet)
    held = is_cash(market, sheet.labels("asset")) & ~(sheet.dates("date") > market.date)
    # Interest is paid at each month end.
    month_end = date_in(month_and_day(np.array([market.date + 1]))[0] - 1, 31)[0]
    since = np.fmax(sheet.dates("date"), month_end)
    days = np.where(held, days_between(since, market.date), 0)
    cash = table.input("N", mark("Amount"), entry(sheet, "quantity"), "money")
    rate = table.input("r", mark("Rate on cash"), fraction(agreements, "cash_rate_pct", agreement), "rate")
    nights, findings = table.input("t", mark("Days of unpaid interest"), days, "count"), Findings(len(sheet))
    floats = np.isnan(rate.value) & (agreement >= 0)
    daily = _interbank_rates(market, agreement, since, np.where(floats, days, 0), findings)
    earned = choose((floats, cash * daily / 360), default=cash * rate * nights / 360)
    interest = table.step("I", mark("Unpaid interest"), earned, "money")
    owed, currency = sheet.labels("direction").among("held"), sheet.labels("asset").rename(str.upper)
    model = _model(market, sheet, table, cash, interest, owed, held, currency)
    findings.inherit(model.findings)
    cash_or_bad = held | (market.invalid[sheet.name].failed & is_cash(market, sheet.labels("asset")))
    return replace(model, findings=findings, held=cash_or_bad)


def _model(
    market: Market,
    sheet: Sheet,
    table: Workings,
    cash: Figure,
    interest: Figure,
    owed: Bools,
    held: Bools,
    currency: Labels,
) -> Model:
    agreement, findings = agreement_rows(market, sheet), Findings(len(sheet))
    findings.inherit(market.invalid["Agreements"], agreement)
    total = table.step("N+I", mark("Cash with interest"), cash + interest, "money")
    return Model(
        sheet=sheet,
        rows=np.arange(len(sheet)),
        held=held | market.invalid[sheet.name].failed,
        fund=market.book["Agreements"].labels("fund").take(agreement),
        party=counterparty(market, sheet),
        table=table,
        currency=currency,
        value=choose((owed, -total), default=total),
        rule=Labels.repeat("Art. 12(1)", len(sheet)),
        findings=findings,
        accrued=np.where(owed, -interest.value, interest.value),
        figures={"cash": cash, "interest": interest, "total": total},
        receivable=~owed,
        liability=owed,
    )


def _interbank_rates(market: Market, agreement: Ints, since: Dates, days: Ints, findings: Findings) -> Term:
    """The sum, over each row's nights, of the day's fixing less 0.10 points. A holiday keeps the last fixing."""
    agreements, owner = market.book["Agreements"], np.repeat(np.arange(len(days)), days)
    nights = runs(since.view(np.int64), days).view("M8[D]")
    index, calendar = (agreements.labels(name).take(agreement[owner]) for name in ("interbank_index", "calendar"))
    fixing, fixings = market.fixings.last(index, nights), market.fixings.sheet
    # The index may follow either calendar, so a fixing is required only where both are open.
    required = market.calendars.shift(nights + 1, -1, calendar)
    for _ in range(3):
        required = market.calendars.shift(market.calendars.shift(required + 1, -1) + 1, -1, calendar)

    def missing(night: int) -> Problem:
        if index[night]:
            return market.fixings.missing(index[night], required[night])
        message, place = (
            tr("The agreement has no rate for cash collateral."),
            agreements.place(agreement[owner[night]], "cash_rate_pct"),
        )
        return Problem("error", "no_cash_rate", message, tr("Enter cash_rate_pct or interbank_index."), place)

    of_nights = Findings(len(nights))
    of_nights.error(~(at(fixings.dates("date"), fixing) >= required), missing)
    of_nights.inherit(market.invalid["Fixings"], fixing)
    findings.gather(of_nights, owner)
    table = workings_for(mark("Interbank rates"), market.book["Collateral"], owner)
    table.caption(mark("Date"), nights.__getitem__)
    published = table.input("L", mark("Fixing"), fraction(fixings, "rate_pct", fixing), "rate")
    return table.step("r_d", mark("Rate of the day"), published - BELOW_INTERBANK, "rate").total(bounds_of(days))
