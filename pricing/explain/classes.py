"""Asset classes, and on what each rule rests."""

from pricing.arrays import Ints
from pricing.book.sheet import Sheet
from pricing.labels import Labels
from pricing.language import mark, tr

_BY_SHEET = {
    "Bonds": mark("Bond"),
    "MoneyMarket": mark("Money market"),
    "Accounts": mark("Cash"),
    "FRAs": mark("FRA"),
    "FxDeals": mark("FX deal"),
    "Forwards": mark("Forward"),
    "Swaps": mark("Swap"),
    "Options": mark("Option"),
    "Futures": mark("Future"),
    "CashFlows": mark("Other cash flows"),
    "Repos": mark("Repo"),
    "Collateral": mark("Cash collateral"),
}
_BY_KIND = {
    "share": mark("Share"),
    "etf": mark("ETF"),
    "fund_unit": mark("Fund unit"),
    "listed_fund": mark("Fund unit"),
    "property_fund": mark("Fund unit"),
    "liability": mark("Liability"),
}
_AT_MARKET = ("Art. 4(1)", "Art. 4(3)(b)", "Art. 6(1)", "Art. 8", "Art. 9(1)", *(f"Art. 7({n})" for n in (1, 2, 3, 4)))
_AT_NOMINAL = ("Annex 2", "Art. 2", "Art. 11", "Art. 12(1)")


def asset_class(sheet: Sheet, rows: Ints) -> Labels:
    if sheet.name in _BY_SHEET:
        return Labels.repeat(tr(_BY_SHEET[sheet.name]), len(rows))
    return sheet.labels("kind").take(rows).rename(lambda kind: tr(_BY_KIND.get(kind, mark("Receivable"))))


def basis(rule: Labels, overridden: Ints) -> Labels:
    """market, model, agreed or nominal. `overridden` is the row on Overrides that gave the price, or -1."""
    return Labels.pick(
        ((overridden >= 0) | rule.among("Art. 4(4)(c)"), "agreed"),
        (rule.among(*_AT_MARKET), "market"),
        (rule.among(*_AT_NOMINAL), "nominal"),
        default="model",
    )
