"""Valuation against QuantLib, in the same run."""

import itertools

import numpy as np

import pricing
from pricing.decree.bonds import _sums
from pricing.decree.yields import yields_of
from tests.benchmarks import books
from tests.benchmarks.quantlib import Desk
from tests.benchmarks.timing import Result, seconds


def value(book):
    """Everything is computed by `value`; the NAV is read to be sure of it."""
    result = pricing.value(book, books.DATE)
    assert result.appraisal.funds.complete.all()
    return result


def against(work, ours, theirs, target):
    return Result(
        work, theirs / ours, "times", at_least=target, detail=f"{ours * 1000:.0f} ms; QuantLib {theirs:.2f} s"
    )


def measure():
    desk, book = Desk(), books.fixed_bonds(100_000)
    terms, shifts = desk.bond_terms(book["Bonds"]), itertools.count(1)
    ours, theirs = seconds(lambda: value(books.afresh(book))), seconds(lambda: desk.bonds(terms), 1)
    yield against("100,000 fixed bonds by Annex 3, schedules included", ours, theirs, 10)

    bonds, priced = desk.bonds(terms), value(book).appraisal.securities.bonds
    theirs = seconds(lambda: desk.reprice(bonds, next(shifts)))
    ours = seconds(lambda: value(book.shift_curves(next(shifts))), 15)
    yield against("the same after shift_curves", ours, theirs, 25)
    flows, bare = priced.flows, priced.payments.cash.value
    rates, spreads = priced.curves[0].rate(np.arange(flows.days.max() + 1)), np.repeat(priced.spread, flows.counts)
    floor = seconds(lambda: np.add.reduceat(bare / (1 + rates[flows.days] + spreads) ** flows.years, flows.bounds[:-1]))
    yield against(f"plain numpy on the same {len(bare):,} payments, and nothing else", floor, theirs, None)
    own = seconds(lambda: _sums(flows, priced.payments, priced.curves, priced.spread), 15)
    yield against("Aliquot's discounting alone", own, theirs, None)
    framed = seconds(lambda: (lambda result: (result.funds, result.positions))(value(book.shift_curves(next(shifts)))))
    yield Result("the same, with the DataFrames of funds and positions", framed * 1000, "ms")

    prices = priced.price.value.tolist()
    yield against(
        "their yields", seconds(lambda: yields_of(priced)), seconds(lambda: desk.yields(bonds, prices), 1), 10
    )

    swaps = books.swaps(10_000)
    terms = desk.swap_terms(swaps["Swaps"])
    yield against(
        "10,000 swaps", seconds(lambda: value(books.afresh(swaps))), seconds(lambda: desk.swaps(terms), 3), 10
    )
