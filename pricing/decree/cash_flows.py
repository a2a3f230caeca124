"""Any instrument given as dated cash flows: Art. 10(1)."""

from pricing.conventions import day_counts
from pricing.decree.contracts import Groups, Model, counterparty, in_portfolio, warn_finished, workings_for
from pricing.decree.discounting import discount
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings.term import entry, fraction


def value_cash_flows(market: Market) -> Model:
    sheet = market.book["CashFlows"]
    held, dates = in_portfolio(market, sheet), sheet.dates("date")
    ahead = held & (dates > market.date)
    groups = Groups.of(sheet, ahead)
    flows, rows, short = groups.flows, groups.lead(market, sheet), ~groups.any(ahead & (dates > market.one_year))

    parts = workings_for(mark("Other cash flows"), sheet, flows)
    parts.caption(mark("Paid on"), dates[flows].__getitem__)
    amount = parts.input("C", mark("Amount"), entry(sheet, "amount", flows), "money")
    spread = parts.input("s", mark("Risk premium"), fraction(sheet, "spread_bp", flows), "rate")
    currency, code = sheet.labels("currency"), day_counts.codes(sheet.labels("day_count"))[flows]
    to_today = discount(market, parts, currency.take(flows), dates[flows], code, short[groups.owner], spread)
    present = parts.step("PV", mark("Present value"), amount / to_today.divisor, "money")

    table, findings = workings_for(mark("Cash flow values"), sheet, rows), Findings(len(rows))
    findings.gather(to_today.findings, groups.owner)
    warn_finished(findings, sheet, rows, ~groups.any(ahead))
    return Model(
        sheet=sheet,
        rows=rows,
        held=groups.any(held),
        fund=sheet.labels("fund").take(rows),
        party=groups.label(counterparty(market, sheet)),
        table=table,
        currency=currency.take(rows),
        value=table.step("P_t", mark("Theoretical value"), present.total(groups.bounds), "money"),
        rule=Labels.repeat("Art. 10(1)", len(rows)),
        findings=findings,
        short=short,
    )
