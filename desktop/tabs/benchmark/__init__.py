"""The Benchmark tab: the ECB's long-term interest rate."""

from desktop.tabs.benchmark.tab import BenchmarkTab

__all__ = ["BenchmarkTab"]
