import gc
import statistics
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    work: str
    figure: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    def __str__(self):
        limit = self.at_most or self.at_least
        met = self.figure <= self.at_most if self.at_most else self.figure >= (self.at_least or 0)
        target = f"{'≤' if self.at_most else '≥'} {limit:g} {'met' if met else 'MISSED'}" if limit else ""
        figure = f"{self.figure:.0f}" if self.figure >= 20 else f"{self.figure:.2f}"
        return f"{self.work:68}{figure:>7} {self.unit:6}{target:15}{self.detail}"


def seconds(work, runs=5):
    """The median of several runs, after one that warms up."""
    times = []
    for _ in range(runs + 1):
        gc.collect()
        start = time.perf_counter()
        kept = work()
        times.append(time.perf_counter() - start)
        del kept
    return statistics.median(times[1:])
