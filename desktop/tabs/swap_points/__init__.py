"""The Swap points tab: a broker's weekly table and its calculators."""

from desktop.tabs.swap_points.tab import SwapPointsTab

__all__ = ["SwapPointsTab"]
