"""The Margin tab: calls, statements and substitutions."""

from desktop.tabs.margin.tab import MarginTab

__all__ = ["MarginTab"]
