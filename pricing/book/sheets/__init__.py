"""Every sheet of a book, declared once. The names are a promise to users: add, never rename."""

from pricing.book.sheets import contracts, desk, market, review, securities

SHEETS = {
    spec.name: spec
    for spec in (
        *(securities.SETTINGS, securities.FUNDS, securities.POSITIONS, securities.ISSUERS),
        *(securities.BONDS, securities.MONEY_MARKET, securities.EQUITIES, securities.OVERRIDES),
        *(contracts.ACCOUNTS, contracts.CLAIMS, contracts.FRAS, contracts.FX_DEALS, contracts.FORWARDS),
        *(contracts.SWAPS, contracts.OPTIONS, contracts.FUTURES, contracts.CASH_FLOWS),
        *(market.PRICES, market.FX_RATES, market.CURVES, market.FIXINGS, market.HOLIDAYS),
        *(desk.CFD_QUOTES, desk.CFD_RATES, desk.AGREEMENTS, desk.REPOS, desk.SECURITY_LOANS),
        *(desk.COLLATERAL, desk.MARGIN_CALLS, desk.FX_ITEMS, desk.BENCHMARKS),
        *(review.LIMITS, review.SCENARIOS),
    )
}
SETTINGS = {column.name: column for column in securities.SETTING_VALUES}

SECURITIES = ("Bonds", "MoneyMarket", "Equities")
DERIVATIVES = ("FRAs", "FxDeals", "Forwards", "Swaps", "Options", "Futures")
CONTRACTS = ("Accounts", "Claims", *DERIVATIVES, "CashFlows")
INSTRUMENTS = (*SECURITIES, *CONTRACTS, "Repos", "SecurityLoans", "Collateral")
# Sheets that no NAV depends on.
DESK_ONLY = ("CfdQuotes", "CfdRates", "SecurityLoans", "MarginCalls", "FxItems", "Benchmarks", "Limits", "Scenarios")
VALUED = tuple(name for name in SHEETS if name not in DESK_ONLY)
