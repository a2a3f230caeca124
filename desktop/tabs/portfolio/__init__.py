"""The Portfolio tab: each fund's NAV, every position's value, and why it is that value."""

from desktop.tabs.portfolio.tab import PortfolioTab

__all__ = ["PortfolioTab"]
