"""Explains bonds and money market paper."""

import numpy as np

from pricing.decree import premium
from pricing.decree.bonds import Bonds
from pricing.decree.debt import Debt
from pricing.decree.money_market import Paper
from pricing.decree.precedence import AGREED
from pricing.explain import trail
from pricing.explain.steps import worked
from pricing.explain.story import Story
from pricing.explain.trail import applied, reading, skipped
from pricing.language import tr
from pricing.market.market import Market
from pricing.reports import words
from pricing.reports.report import Block, Chart, Heading, Paragraph, Series
from pricing.reports.table import Field, Table, date, number
from pricing.workings.formula import Cell


def explain_paper(market: Market, paper: Paper, row: int) -> Story:
    story = _market_price(market, paper, row, "Art. 6(1)")
    if paper.route.modelled[row]:
        if paper.rule[row] == "Annex 4(1)":
            text = tr("A bill's nominal value is discounted at simple interest.")
        elif paper.short[row]:
            text = tr(
                "The amount due at maturity is discounted. Its whole term is a year at most, so interest is simple."
            )
        else:
            text = tr(
                "The amount due at maturity is discounted. Its whole term is over a year, so interest is compound."
            )
        story.rules.append(applied(paper.rule[row], text))
        story.sources += trail.curve_source(paper.curves[row])
    story.sources.append((tr("Day count"), paper.sheet.labels("day_count")[row]))
    return story


def explain_bond(market: Market, bonds: Bonds, row: int) -> Story:
    story, flows = _market_price(market, bonds, row, "Art. 4(1)"), bonds.flows
    if bonds.route.modelled[row]:
        text = tr("Its payments are discounted at the required yield plus a risk premium.")
        story.rules.append(applied(bonds.rule[row], f"{text} {trail.short_or_long(market, flows.short[row])}"))
        story.rules += _premium_chain(market, bonds, row)
        story.sources += trail.curve_source(bonds.curves[row])
        story.before += _comparables(market, bonds, row)
        if np.isfinite(bonds.spread[row]):
            story.facts.append((tr("Risk premium"), f"{words.figure(bonds.spread[row] * 1e4, 4)} bp"))
    if not flows.live[row] or not (bonds.precedence.ordinary[row] or bonds.precedence.step[row] == AGREED):
        return story

    current, due, periods = flows.current[row], flows.due[row], flows.periods
    period = tr("{start} to {end}", start=periods.start[current], end=periods.end[current])
    story.sources += [(tr("Day count"), bonds.sheet.labels("day_count")[row]), (tr("Coupon period"), period)]
    if due >= 0:
        text = tr(
            "The coupon paid on {paid} has been out of the price since {date}. It is added as a coupon due, "
            "unless the lot was acquired on or after that day.",
            paid=periods.paid[due], date=flows.due_from[row],
        )  # fmt: skip
        story.rules.append(Paragraph(text, "notice", "Annex 1"))
    elif periods.paid[current] <= market.date:
        text = tr(
            "This period's coupon was paid early, on {paid}, so it comes off the accrued interest.",
            paid=periods.paid[current],
        )
        story.rules.append(Paragraph(text, "notice", "Annex 1"))
    rows = np.arange(*flows.bounds[row : row + 2])
    cash, paid = bonds.payments.cash.value[rows], periods.paid[rows]
    if np.isfinite(cash).all():
        series = [Series(tr("Payment"), paid[cash != 0], cash[cash != 0], "bars")]
        if np.isfinite(present := bonds.present().value[rows]).all():
            series.append(Series(tr("Present value"), paid[cash != 0], present[cash != 0], "points"))
        story.charts.append(Chart(tr("Cash flows"), tr("Paid on"), tr("Per 100 nominal"), series))
    if not bonds.route.modelled[row] or bonds.findings.failed[row]:
        story.after.append(_schedule(bonds, rows))
    elif np.isfinite(bonds.interest.value[row]):
        story.after += [Heading(tr("The interest within that price (Annex 1)")), worked(Cell(bonds.interest, row))]
    return story


def _market_price(market: Market, debt: Debt, row: int, rule: str) -> Story:
    story, route, quotes = Story(), debt.route, debt.route.quotes
    if not route.first.ordinary[row] or route.matured[row]:
        return story
    if route.at_market[row]:
        text = (
            tr("The price is dated {date}, and includes accrued interest.")
            if route.is_dirty[row]
            else tr("The price is dated {date}. Accrued interest, if any, is added by Annex 1.")
        )
        story.rules.append(applied(rule, text.format(date=market.date)))
        story.sources.append(trail.price_source(market, quotes.row[row]))
    elif quotes.found[row]:
        text = tr(
            "There is no price dated {date}. The last is of {last}, and for debt an older price never counts.",
            date=market.date,
            last=quotes.date[row],
        )
        story.rules.append(skipped(rule, text))
    else:
        story.rules.append(skipped(rule, tr("There is no price on or before {date}.", date=market.date)))
    return story


def _premium_chain(market: Market, bonds: Bonds, row: int) -> list[Block]:
    chain = bonds.premiums
    assert chain is not None, "only a valuation under a shock has no chain, and it is never explained"
    source = chain.source[row]
    if source == premium.OWN:
        return [applied("Annex 16(1)", tr("The bond has its own risk premium."))]
    rules: list[Block] = [skipped("Annex 16(1)", tr("The bond has no premium of its own."))]
    families = (
        (premium.ISSUER, "Annex 16(2), (3)", chain.issuer, tr("The issuer's bonds:")),
        (premium.PARENT, "Annex 16(4)", chain.parent, tr("The parent company's bonds:")),
    )
    for code, rule, (shorter, longer), whose in families:
        names = {"shorter": bonds.ids[shorter[row]], "longer": bonds.ids[longer[row]]}
        if source == code:
            text = tr("the premium is the mean of those of {shorter} and {longer}, the nearest by maturity.", **names)
            meaning = tr(
                "A comparable has the same currency, seniority and kind of coupon, and a price at most 10 business "
                "days old. Its premium is solved as of that price's own date."
            )
            return [*rules, applied(rule, f"{whose} {text}"), reading(meaning)]
        if shorter[row] >= 0:
            text = tr("{shorter} is a shorter comparable, but there is no longer one.", **names)
        elif longer[row] >= 0:
            text = tr("{longer} is a longer comparable, but there is no shorter one.", **names)
        else:
            text = tr("there is no comparable.")
        rules.append(skipped(rule, f"{whose} {text}"))
    if source == premium.AGREED:
        text = tr("The premium was agreed with the depository.")
        return [*rules, applied("Annex 16(5)", f"{text} {trail.agreement(market, chain.override[row])}")]
    return [*rules, skipped("Annex 16(5)", tr("No premium has been agreed."))]


def _comparables(market: Market, bonds: Bonds, row: int) -> list[Block]:
    chain, sheet, quotes = bonds.premiums, bonds.sheet, bonds.route.quotes
    if chain is None or chain.source[row] not in (premium.ISSUER, premium.PARENT):
        return []
    rows = np.array([side[row] for side in (chain.issuer if chain.source[row] == premium.ISSUER else chain.parent)])
    columns = [
        (Field("id", tr("Id")), bonds.ids.take(rows)),
        (Field("name", tr("Name"), detail=True), sheet.labels("name").take(rows)),
        (date("maturity", tr("Maturity")), sheet.dates("maturity")[rows]),
        (date("price_date", tr("Price date")), quotes.date[rows]),
        (number("price", tr("Price")), quotes.price.value[rows]),
        (number("dirty_price", tr("With interest"), 6), chain.implied.dirty[rows]),
        (number("spread_bp", tr("Premium (bp)"), 4), chain.implied.premium[rows] * 1e4),
    ]
    return [Table.of("comparables", tr("Comparables"), columns)]


def _schedule(bonds: Bonds, rows: np.ndarray) -> Table:
    periods, payments = bonds.flows.periods, bonds.payments
    columns = [
        (date("from", tr("From")), periods.start[rows]),
        (date("to", tr("To")), periods.end[rows]),
        (date("paid_on", tr("Paid on")), periods.paid[rows]),
        (number("coupon_rate_pct", tr("Coupon rate (%)"), 6), payments.rate.value[rows] * 100),
        (number("payment", tr("Payment per 100"), 6), payments.cash.value[rows]),
    ]
    return Table.of("bond_cash_flows", tr("Bond cash flows"), columns)
