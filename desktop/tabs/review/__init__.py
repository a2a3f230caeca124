"""The Review tab: the questions that come after the NAV is computed."""

from desktop.tabs.review.tab import ReviewTab

__all__ = ["ReviewTab"]
