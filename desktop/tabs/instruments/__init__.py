"""The Instruments tab: instruments and contracts, and the funds, positions, issuers, overrides and settings."""

from desktop.tabs.instruments.tab import InstrumentsTab

__all__ = ["InstrumentsTab"]
