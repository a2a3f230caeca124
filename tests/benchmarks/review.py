"""The review's speed on a large book."""

from pricing.book.sheet import Sheet
from pricing.book.sheets.review import THEIRS
from pricing.labels import Labels
from pricing.review.attribution import attribute
from pricing.review.checks import run_checks
from pricing.review.reconciliation import reconcile
from pricing.review.scenarios import run_scenarios
from pricing.valuation import value
from tests.benchmarks.books import TODAY, mixed
from tests.benchmarks.timing import Result, seconds


def measure():
    yield from on_a_book(5000, 250)
    yield from on_a_book(100_000, 20)


def on_a_book(count, days):
    book = mixed(count, days)
    today, yesterday = value(book, TODAY), value(book, TODAY - 1)
    table = today.position_table
    theirs = Sheet(THEIRS, len(table), {"id": Labels.of(table["id"]), "value": yesterday.position_table["value"]})
    work = {
        "check": lambda: run_checks(today),
        "reconcile against yesterday": lambda: reconcile(today, theirs),
        "attribute": lambda: attribute(yesterday, today),
        "eight scenarios": lambda: run_scenarios(today),
    }
    for name, one in work.items():
        yield Result(f"{count:,} positions, {days} days of prices: {name}", seconds(one, 1), "s")
