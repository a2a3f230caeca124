"""How time and memory grow with a book."""

import tracemalloc

import pricing
from tests.benchmarks import books
from tests.benchmarks.timing import Result, seconds


def show(book):
    """All that the window needs of a book that was just read."""
    result = pricing.value(books.afresh(book), books.DATE)
    return result.fund_table, result.position_table, result.problem_list


def cost(positions, days):
    """Seconds, and the peak in MiB of the book and its valuation together."""
    tracemalloc.start()
    book = books.mixed(positions, days)
    tracemalloc.reset_peak()
    show(book)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return seconds(lambda: show(book)), peak


def measure():
    for work, small, large in (
        ("10,000 → 100,000 positions, 20 days of prices", (10_000, 20), (100_000, 20)),
        ("250 → 2,500 days of prices, 1,000 positions", (1000, 250), (1000, 2500)),
    ):
        (time, memory), (more_time, more_memory) = cost(*small), cost(*large)
        yield Result(
            f"{work}: time", more_time / time, "times", 12, detail=f"{time * 1000:.0f} → {more_time * 1000:.0f} ms"
        )
        yield Result(
            f"{work}: memory", more_memory / memory, "times", 12, detail=f"{memory:.0f} → {more_memory:.0f} MiB"
        )
        if large[0] == 100_000:
            yield Result("100,000 positions: peak memory of the book and its valuation", more_memory, "MiB", 1024)
