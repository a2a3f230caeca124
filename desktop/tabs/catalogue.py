"""The window's tabs, in order. A tab's module is imported when the tab is first shown."""

import importlib
from dataclasses import dataclass

from desktop.document import Document
from desktop.tabs.tab import Tab
from pricing.language import mark


@dataclass(frozen=True)
class TabEntry:
    """`sheets` are those whose problems are fixed on this tab."""

    title: str
    class_name: str
    sheets: tuple[str, ...] = ()


# By the name of the module in this package.
TABS = {
    "portfolio": TabEntry(mark("Portfolio"), "PortfolioTab"),
    "instruments": TabEntry(mark("Instruments"), "InstrumentsTab"),
    "curves": TabEntry(mark("Curves"), "CurvesTab", ("Curves",)),
    "market_data": TabEntry(mark("Market data"), "MarketDataTab", ("Prices", "FxRates", "Fixings", "Holidays")),
    "swap_points": TabEntry(mark("Swap points"), "SwapPointsTab", ("CfdQuotes", "CfdRates")),
    "margin": TabEntry(
        mark("tab\x04Margin"), "MarginTab", ("Agreements", "Repos", "SecurityLoans", "Collateral", "MarginCalls")
    ),
    "fx_positions": TabEntry(mark("FX positions"), "FxPositionsTab", ("FxItems",)),
    "benchmark": TabEntry(mark("Benchmark"), "BenchmarkTab", ("Benchmarks",)),
    "review": TabEntry(mark("Review"), "ReviewTab", ("Limits", "Scenarios")),
}


def build(name: str, document: Document) -> Tab:
    tab: Tab = getattr(importlib.import_module(f"{__package__}.{name}"), TABS[name].class_name)(document)
    return tab


def tab_of_sheet(sheet: str | None) -> str:
    return next((name for name, entry in TABS.items() if sheet in entry.sheets), "instruments")
