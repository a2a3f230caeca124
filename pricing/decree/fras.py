"""Forward rate agreements: Annex 6."""

from dataclasses import dataclass

import numpy as np

from pricing.conventions import day_counts
from pricing.decree.contracts import Model, Side, by_market_model, derivative, two_sides, warn_finished, workings_for
from pricing.decree.discounting import discount
from pricing.decree.floating import Floating, FloatingPeriods, floating_rates
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings import time
from pricing.workings.term import choose, entry, fraction, grow


@dataclass(frozen=True, kw_only=True)
class Fras(Model):
    floating: Floating


def value_fras(market: Market, model: str | None = None) -> Fras:
    sheet = market.book["FRAs"]
    rows, findings, currency = np.arange(len(sheet)), Findings(len(sheet)), sheet.labels("currency")
    today, valid = np.full(len(sheet), market.date), ~market.invalid[sheet.name].failed
    start, end = (np.where(valid, sheet.dates(name), today) for name in ("start", "end"))
    at_end, code = sheet.labels("settles").among("end"), day_counts.codes(sheet.labels("day_count"))
    settles = np.where(at_end, end, start)
    short, finished, agreed_model = (
        settles <= market.one_year,
        settles <= market.date,
        by_market_model(market, sheet, findings, model),
    )

    years = (time.con(code, today, start), time.con(code, today, end), time.con(code, start, end))
    calendar = Labels.repeat(None, len(sheet))
    floating = floating_rates(market, FloatingPeriods(sheet, "", rows, currency, calendar, today, start, end, *years))
    quoted = sheet.has("market_rate_pct")

    table = workings_for(mark("FRA values"), sheet)
    notional = table.input("N", mark("Notional"), entry(sheet, "notional"), "money")
    deal = table.input("r_deal", mark("Agreed rate"), fraction(sheet, "rate_pct"), "rate")
    source = choose((quoted, fraction(sheet, "market_rate_pct")), default=floating.rate)
    forward = table.step("r_fra", mark("Rate of the day"), source, "rate")
    length = table.input("con(t_fra)", mark("Years in the period"), years[2])
    at_deal, at_forward = (grow(rate, length, short | agreed_model) for rate in (deal, forward))
    fixed = choose((at_end, notional * at_deal), default=notional * at_deal / at_forward)
    moving = choose((at_end, notional * at_forward), default=notional)
    pays = sheet.labels("side").among("pay")
    gets = table.step("F_poh", mark("Amount to receive"), choose((pays, moving), default=fixed), "money")
    gives = table.step("F_zav", mark("Amount to pay"), choose((pays, fixed), default=moving), "money")
    to_today = discount(market, table, currency, settles, code, short)
    receivable, liability, value = two_sides(
        table, *(choose((finished, 0), default=amount / to_today.divisor) for amount in (gets, gives))
    )

    findings.inherit(floating.findings, where=~quoted & ~finished)
    findings.inherit(to_today.findings, where=~finished)
    warn_finished(findings, sheet, rows, finished)
    return Fras(
        **derivative(market, sheet),
        table=table,
        currency=currency,
        value=value,
        rule=Labels.pick((agreed_model, "Art. 9(5)"), default="Annex 6"),
        findings=findings,
        sides=[Side(rows, currency, receivable.value), Side(rows, currency, -liability.value)],
        short=short,
        figures={"receivable": receivable, "liability": liability, "gets": gets, "gives": gives},
        at_price=lambda price: price,
        floating=floating,
    )
