"""The Market data tab: prices, FX rates, fixings and holidays."""

from desktop.tabs.market_data.tab import MarketDataTab

__all__ = ["MarketDataTab"]
