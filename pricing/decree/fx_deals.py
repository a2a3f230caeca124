"""Unsettled spot deals and FX forwards (Annex 7), and FX swaps (Annex 11)."""

import numpy as np

from pricing.conventions import day_counts
from pricing.decree.contracts import Model, derivative, fund_currency, two_sides, warn_finished, workings_for
from pricing.decree.discounting import exchange, exchanges
from pricing.labels import Labels
from pricing.language import mark
from pricing.market.market import Market
from pricing.problems import Findings
from pricing.workings.term import choose, entry


def value_fx_deals(market: Market) -> Model:
    sheet = market.book["FxDeals"]
    near, far, code = sheet.dates("date"), sheet.dates("far_date"), day_counts.codes(sheet.labels("day_count"))
    given_back = choose(
        (sheet.has("far_buy_amount"), entry(sheet, "far_buy_amount")), default=entry(sheet, "buy_amount")
    )
    amounts = [
        exchange(sheet, True, "buy_amount", "buy_currency", near, code),
        exchange(sheet, False, "sell_amount", "sell_currency", near, code),
        exchange(sheet, True, "far_sell_amount", "sell_currency", far, code),
        exchange(sheet, False, given_back, "buy_currency", far, code),
    ]
    home, findings = fund_currency(market, sheet.labels("fund")), Findings(len(sheet))
    short = np.fmax(near, far) <= market.one_year
    flows = exchanges(market, mark("FX deal flows"), sheet, amounts, home, short, findings)
    warn_finished(findings, sheet, np.arange(len(sheet)), ~flows.remaining)
    table = workings_for(mark("FX deal values"), sheet)
    receivable, liability, value = two_sides(table, flows.receivable, flows.liability)
    return Model(
        **derivative(market, sheet),
        table=table,
        currency=home,
        value=value,
        rule=Labels.pick((sheet.has("far_date"), "Annex 11"), default="Annex 7"),
        findings=findings,
        sides=[flows.side],
        short=short,
        figures={"receivable": receivable, "liability": liability},
        at_price=lambda price: price,
    )
