"""Explains accounts, claims and derivatives."""

import numpy as np

from pricing.decree.contracts import Contracts, Model
from pricing.decree.fras import Fras, value_fras
from pricing.decree.options import Options
from pricing.decree.securities import Securities
from pricing.decree.swaps import Swaps, par_rate, value_swaps
from pricing.explain import trail
from pricing.explain.options import explain_option
from pricing.explain.story import Story
from pricing.explain.trail import applied, reading, skipped
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.reports import words
from pricing.reports.report import Chart, Series

_RULES = {
    "Annex 2": mark("Each flow earns simple interest to the valuation date, or to an earlier maturity."),
    "Art. 2": mark("A contribution or a penalty is worth its nominal value from the day it was credited."),
    "Art. 11": mark("Income is worth its nominal value from the day it was credited."),
    "Art. 12(1)": mark("A receivable or a liability is worth its nominal value."),
    "Art. 12(2)": mark("A receivable more than 10, 30, 60 or 90 days overdue loses 10, 33, 66 or 100 %."),
    "Annex 6": mark("Both amounts of the FRA are discounted from its settlement day (Annex 5)."),
    "Annex 7": mark("Each amount is converted at its forward rate and discounted on the fund currency's curve."),
    "Annex 8": mark("The underlying's value today stands against the agreed price, discounted from delivery."),
    "Annex 10": mark("Each leg's interest is discounted with that leg's own day count (Annex 9)."),
    "Annex 11": mark("Both exchanges are converted at forward rates and discounted on the fund currency's curve."),
    "Annex 12": mark("Both floating legs are discounted, each with its own day count (Annex 9)."),
    "Annex 13": mark("Every flow is converted at its forward rate and discounted on the fund currency's curve."),
    "Art. 9(5)": mark("The agreed market model applies: interest is simple at any maturity, and discounted as usual."),
    "Art. 10(1)": mark("The future flows are discounted like a bond's, with their risk premium."),
}
_READINGS = {
    "Annex 2": mark("Tax is taken only where the rate is positive."),
    "Annex 7": mark("Annex 7(1) says “transaction date” for the valuation date. Exactly one year is short."),
    "Annex 8": mark("A sale is worth F / D − S₀: Annex 8(2)(b) prints the sides crossed, and (3)(b) has them right."),
    "Annex 10": mark("con(v) in Annex 10(2) is a misprint of con(t_swap)."),
    "Annex 12": mark("A basis swap has two floating legs, and Annex 12(2) is the one for more than a year."),
    "Annex 13": mark("Each flow takes its own currency's forward rate, as in Annex 13(1); 13(2) crosses them."),
}


def explain_contract(securities: Securities, contracts: Contracts, row: int) -> Story:
    market, model, story = securities.market, contracts.model, Story()
    if not contracts.precedence.ordinary[row]:
        return story
    rule, valued = model.rule[row], not model.findings.failed[row]
    if contracts.at_market[row] and contracts.quotes:
        story.rules.append(applied("Art. 9(1)", tr("The price is dated {date}.", date=market.date)))
        story.sources.append(trail.price_source(market, contracts.quotes.row[row]))
    else:
        if model.at_price:
            story.rules.append(skipped("Art. 9(1)", tr("There is no price dated {date}.", date=market.date)))
        if rule in _RULES and not isinstance(model, Options):
            term = "" if model.short is None or rule == "Art. 9(5)" else trail.short_or_long(market, model.short[row])
            story.rules.append(applied(rule, f"{tr(_RULES[rule])} {term}".strip()))
            story.rules += [reading(tr(_READINGS[rule]))] if rule in _READINGS else []
        _sources(securities, model, row, story)
        if valued and "receivable" in model.figures:
            for key, label in (
                ("receivable", tr("Receivable side, P_poh")),
                ("liability", tr("Liability side, P_zav")),
            ):
                story.facts.append((label, words.cash(model.figures[key].value[row], model.currency[row])))
    if isinstance(model, Options):
        explain_option(contracts, model, row, story, market.date)
    elif valued and isinstance(model, Swaps | Fras):
        _both_models(market, model, row, story)
    if valued and isinstance(model, Swaps):
        _legs(model, row, story)
    if "overdue" in model.figures and model.figures["overdue"].value[row] > 0:
        story.facts.append((tr("Days overdue"), str(model.figures["overdue"].value[row])))
    return story


def _sources(securities: Securities, model: Model, row: int, story: Story) -> None:
    market, sheet, source = securities.market, model.sheet, model.rows[row : row + 1]
    if "underlying" in sheet.spec:
        names = sheet.labels("underlying").take(source)
        if rule := securities.underlying(names).rule[0]:
            story.sources.append((tr("Underlying"), tr("{id}, valued by {rule}", id=names[0], rule=rule)))
    if isinstance(model, Fras) and not model.findings.failed[row]:
        quoted = sheet.has("market_rate_pct")[row]
        story.sources.append((tr("Rate of the day"), tr("quote") if quoted else model.floating.source(row)))
    if model.short is not None or isinstance(model, Options):
        home = model.currency[row]
        exposed = [side.currency[flow] for side in model.sides for flow in np.flatnonzero(side.owner == row)]
        for currency in dict.fromkeys([home, *exposed]):
            story.sources += trail.curve_source(market.curves.get(currency))
            story.sources += trail.rate_sources(market.fx.conversion(currency, home))
    if "day_count" in sheet.spec:
        story.sources.append((tr("Day count"), sheet.labels("day_count")[source[0]]))


def _both_models(market: Market, model: Swaps | Fras, row: int, story: Story) -> None:
    """Real contracts pay simple interest at any maturity, so the long formulas misstate them a little."""
    if model.short is None or model.short[row]:
        return
    pricer = value_swaps if isinstance(model, Swaps) else value_fras
    for name, label in (("decree", tr("By the decree's formula")), ("market", tr("By the market model, Art. 9(5)"))):
        story.facts.append((label, words.cash(pricer(market, name).value.value[row], model.currency[row])))


def _legs(swaps: Swaps, row: int, story: Story) -> None:
    series, sheet = [], swaps.sheet
    for leg, sign, name in zip(swaps.legs, (1, -1), (tr("Receiving leg"), tr("Paying leg")), strict=True):
        flows = slice(*leg.periods.bounds[row : row + 2])
        if flows.stop > flows.start:
            series.append(Series(name, leg.periods.paid[flows], sign * leg.present.value[flows], "bars"))
            story.sources.append(
                (name, f"{sheet.labels(leg.prefix + 'currency')[row]}, {sheet.labels(leg.prefix + 'day_count')[row]}")
            )
    if series:
        fixed = [leg for leg in swaps.legs if not sheet.has(leg.prefix + "index")[row]]
        leg = fixed[0] if fixed else swaps.legs[0]
        label = tr("Par rate of the receiving leg") if leg is swaps.legs[0] else tr("Par rate of the paying leg")
        story.facts.append((label, f"{words.figure(par_rate(swaps, row, leg) * 100, 6)} %"))
        y_title = tr("Present value, {currency}", currency=swaps.currency[row])
        story.charts.append(Chart(tr("Interest of the legs"), tr("Paid on"), y_title, series))
