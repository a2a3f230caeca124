"""The Curves tab, where the day's curves are built."""

from desktop.tabs.curves.tab import CurvesTab

__all__ = ["CurvesTab"]
