"""The FX positions tab."""

from desktop.tabs.fx_positions.tab import FxPositionsTab

__all__ = ["FxPositionsTab"]
