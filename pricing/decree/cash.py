"""Accounts (Annex 2) and claims (Art. 2, 11 and 12)."""

import numpy as np

from pricing.arrays import first_given, sum_runs
from pricing.conventions import day_counts
from pricing.conventions.dates import days_between
from pricing.decree.contracts import Groups, Model, in_portfolio, workings_for
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings import time
from pricing.workings.term import choose, entry, fraction

# Art. 12(2): more than so many days overdue, and the share lost.
WRITE_DOWNS = ((10, 0.10), (30, 0.33), (60, 0.66), (90, 1.00))
UNSETTLED_DAYS = 5


def value_accounts(market: Market) -> Model:
    sheet = market.book["Accounts"]
    held = in_portfolio(market, sheet, from_date=True)
    groups = Groups.of(sheet, held)
    flows, rows = groups.flows, groups.lead(market, sheet)
    maturity = sheet.dates("maturity")[flows]
    until = np.fmin(maturity, market.date)
    since, code = first_given(sheet.dates("date")[flows], until), day_counts.codes(sheet.labels("day_count"))[flows]

    parts = workings_for(mark("Account flows"), sheet, flows)
    parts.caption(mark("From"), since.__getitem__)
    parts.caption(mark("To"), until.__getitem__)
    amount = parts.input("C", mark("Amount"), entry(sheet, "amount", flows), "money")
    rate = parts.input("r", mark("Interest rate"), fraction(sheet, "rate_pct", flows), "rate")
    years = parts.input("con(t)", mark("Years"), time.con(code, since, until))
    tax = parts.input("d", mark("Withholding tax"), fraction(sheet, "tax_pct", flows), "rate")
    kept = choose(((rate.value > 0) & sheet.has("tax_pct")[flows], 1 - tax), default=1)
    grown = choose((sheet.has("rate_pct")[flows], amount * (1 + rate * years * kept)), default=amount)
    worth = parts.step("HV", mark("With interest"), grown, "money")
    table = workings_for(mark("Account values"), sheet, rows)
    value = table.step("HV_t", mark("Balance with interest"), worth.total(groups.bounds), "money")

    def matured(flow: int) -> Problem:
        id = sheet.labels("id")[flows[flow]]
        message = tr("{id} matured on {date}; it earns no more interest.", id=id, date=maturity[flow])
        remedy = tr("Enter the day on which it was settled.")
        return Problem("warning", "deposit_matured", message, remedy, sheet.place(flows[flow], "settled"), id)

    def partly_settled(row: int) -> Problem:
        id = sheet.labels("id")[rows[row]]
        message = tr("Only some rows of {id} are settled; the others still count.", id=id)
        remedy = tr("To close the account, enter the day on every row.")
        return Problem("warning", "partly_settled", message, remedy, sheet.place(rows[row], "settled"), id)

    of_flows, findings = Findings(len(flows)), Findings(len(rows))
    of_flows.remark(maturity < market.date, matured)
    findings.gather(of_flows, groups.owner)
    findings.remark(groups.any(sheet.dates("settled") <= market.date), partly_settled)
    return Model(
        sheet=sheet,
        rows=rows,
        held=groups.any(held),
        fund=sheet.labels("fund").take(rows),
        party=groups.label(sheet.labels("issuer")),
        table=table,
        currency=sheet.labels("currency").take(rows),
        value=value,
        rule=Labels.repeat("Annex 2", len(rows)),
        findings=findings,
        accrued=np.where(
            groups.any(sheet.has("rate_pct")), sum_runs(worth.value - amount.value, groups.bounds), np.nan
        ),
    )


def value_claims(market: Market) -> Model:
    sheet, findings = market.book["Claims"], Findings(len(market.book["Claims"]))
    kind, table = sheet.labels("kind"), workings_for(mark("Claim values"), sheet)
    receivable, liability = kind.among("receivable"), kind.among("liability")
    overdue = np.where(receivable & sheet.has("due"), days_between(sheet.dates("due"), market.date), 0)
    lost = np.array([0, *(share for _, share in WRITE_DOWNS)])[
        np.searchsorted([days for days, _ in WRITE_DOWNS], overdue)
    ]
    nominal = table.input("N", mark("Nominal value"), entry(sheet, "amount"), "money")
    days = table.input("t", mark("Days overdue"), overdue, "count")
    loss = table.input("w", mark("Write-down"), lost, "rate")
    worth = choose((liability, -nominal), (lost > 0, nominal * (1 - loss)), default=nominal)

    def unsettled(row: int) -> Problem:
        id = sheet.labels("id")[row]
        message = tr(
            "{id} has been unsettled since {date}; an account's balance may hold it too.",
            id=id,
            date=sheet.dates("date")[row],
        )
        remedy = tr("Enter the day on which it was settled.")
        return Problem("warning", "may_count_twice", message, remedy, sheet.place(row, "settled"), id)

    age = market.calendars.age(sheet.dates("date"), market.date)
    findings.remark(~receivable & ~liability & (age > UNSETTLED_DAYS), unsettled)
    rule = Labels.pick(
        (kind.among("contribution", "penalty"), "Art. 2"),
        (kind.among("income"), "Art. 11"),
        (lost > 0, "Art. 12(2)"),
        default="Art. 12(1)",
    )
    return Model(
        sheet=sheet,
        rows=np.arange(len(sheet)),
        held=in_portfolio(market, sheet, from_date=True),
        fund=sheet.labels("fund"),
        party=sheet.labels("issuer"),
        table=table,
        currency=sheet.labels("currency"),
        value=table.step("P_n", mark("Value of the claim"), worth, "money"),
        rule=rule,
        findings=findings,
        figures={"overdue": days, "loss": loss},
        receivable=receivable,
        liability=liability,
    )
