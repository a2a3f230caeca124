"""Swap points, margin calls, FX positions and the benchmark yield."""
