"""Curves, FX rates, prices and fixings as of one date."""
