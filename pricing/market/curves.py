"""The zero curves of a book, and the required yield of Annex 15(1)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Dates, Day, Floats, Ints, distinct, given
from pricing.book.sheet import Sheet
from pricing.conventions import currencies
from pricing.conventions.calendars import Calendars
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.bootstrap import Quote, bootstrap
from pricing.problems import Findings, Problem
from pricing.workings.formula import Cell, Formula, apply
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, fraction

OLDEST = 5
# A curve's name and its pillars' days -> what is added to each zero rate.
RateShift = Callable[[str, Ints], Floats]
# Where a currency has no curve, risk is measured over zero rates at these pillars.
_ZERO_CURVE = tuple(Quote(tenor, "zero", 0.0) for tenor in ("1M", "6M", "1Y", "2Y", "5Y", "10Y", "30Y"))

QUOTE_PROBLEMS = {
    "dropped": (mark("The {tenor} swap of {curve} is not used, because a deposit reaches as far."), ""),
    "repeated": (mark("The curve {curve} has two different quotes for {tenor}."), mark("Remove one of them.")),
    "unsolved": (mark("No zero rate gives the {tenor} swap of {curve} its quote."), mark("Correct the quote.")),
}


@dataclass(eq=False)
class Curve:
    """The pillars of one curve as of one day. Without any it cannot be used, and `problems` says why."""

    name: str
    as_of: Day
    sheet: Sheet
    quoted_on: Day | None = None
    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    tenors: list[str] = field(default_factory=list)
    days: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    zero: Floats = field(default_factory=lambda: np.zeros(0))
    shift: Floats = field(default_factory=lambda: np.zeros(0))
    problems: list[Problem] = field(default_factory=list)

    @property
    def usable(self) -> bool:
        return len(self.days) > 0

    def rate(self, days: Ints) -> Floats:
        """Linear in days between pillars, and flat beyond them."""
        if not self.usable:
            return np.full(len(days), np.nan)
        # For many payments, a table of every day is quicker than searching the pillars.
        return self._daily.take(days, mode="clip") if len(days) > 10_000 else np.interp(days, self.days, self.zero)

    @cached_property
    def _daily(self) -> Floats:
        return np.interp(np.arange(self.days[-1] + 1), self.days, self.zero)

    @cached_property
    def pillars(self) -> tuple[Figure, Figure]:
        """Days and zero rates as workings."""
        table, name, tenors, as_of = Workings(mark("Zero curves"), len(self.days)), self.name, self.tenors, self.as_of
        table.caption(mark("Curve"), lambda _: name)
        table.caption(mark("As of"), lambda _: as_of)
        table.caption(mark("Tenor"), tenors.__getitem__)
        as_quoted = fraction(self.sheet, "rate_pct", self.rows)
        zero = choose((as_quoted.value == self.zero, as_quoted), default=self.zero)
        return table.input("t", mark("Days"), self.days, "count"), table.input("r", mark("Zero rate"), zero, "rate")

    def formula(self, days: int, t: Formula) -> Formula:
        """Annex 15(1) for one maturity, which `t` stands for."""
        time, rate = self.pillars
        upper = int(np.searchsorted(self.days, days))
        if upper in (0, len(self.days)) or self.days[upper] == days:
            nearest = min(upper, len(self.days) - 1)
            return Cell(rate, nearest, f"r({self.tenors[nearest]})")
        before, after = Cell(time, upper - 1, "t⁻"), Cell(time, upper, "t⁺")
        width = apply("-", after, before)
        shorter = apply("*", apply("/", apply("-", after, t), width), Cell(rate, upper - 1, "r⁻"))
        return apply("+", shorter, apply("*", apply("/", apply("-", t, before), width), Cell(rate, upper, "r⁺")))


@dataclass(frozen=True)
class CurveChoice:
    """The curve of each row of a table."""

    curves: list[Curve]
    slot: Ints

    def __getitem__(self, row: int) -> Curve:
        return self.curves[int(self.slot[row])]

    def take(self, rows: Ints) -> "CurveChoice":
        if len(self.curves) == 1:
            return CurveChoice(self.curves, np.broadcast_to(np.int64(0), len(rows)))
        return CurveChoice(self.curves, self.slot[rows])

    def rates(self, days: Ints) -> Floats:
        if len(self.curves) == 1:
            return self.curves[0].rate(days)
        return self._each(days, Curve.rate)

    def rate(self, days: Term) -> Term:
        count, write = days.value, days.formula
        return Term(self.rates(count), lambda row: self[row].formula(int(count[row]), write(row)))

    def shift(self, days: Ints) -> Floats:
        """By how much a shock moved the rate."""
        return self._each(
            days, lambda curve, some: np.interp(some, curve.days, curve.shift) if curve.usable else some * 0.0
        )

    def findings(self, last_day: Ints) -> Findings:
        """What is wrong with each row's curve, when it is needed as far as `last_day`."""
        findings = Findings(len(self.slot))
        for slot, curve in enumerate(self.curves):
            uses = self.slot == slot
            for problem in curve.problems:
                findings.add(uses, problem)
            if curve.usable and curve.quoted_on is not None:
                message = tr(
                    "The curve {curve} ends at {tenor}; later payments use that rate.",
                    curve=curve.name,
                    tenor=curve.tenors[-1],
                )
                place = curve.sheet.place(curve.rows[-1], "tenor")
                problem = Problem("warning", "curve_too_short", message, tr("Add longer quotes."), place)
                findings.add(uses & (last_day > curve.days[-1]), problem)
        return findings

    def _each(self, days: Ints, function: Callable[[Curve, Ints], Floats]) -> Floats:
        result = np.empty(len(days))
        for slot in np.flatnonzero(np.bincount(self.slot)).tolist():
            rows = np.flatnonzero(self.slot == slot)
            result[rows] = function(self.curves[slot], days[rows])
        return result


class Curves:
    """Bootstraps each curve when it is first needed."""

    def __init__(
        self, sheet: Sheet, invalid: Findings, calendars: Calendars, date: Day, shift: RateShift | None
    ) -> None:
        self.sheet, self.date = sheet, date
        self._invalid, self._calendars, self._shift = invalid, calendars, shift
        self._names = sheet.labels("curve").rename(str.upper)
        self._failed = invalid.failed
        self.built: dict[tuple[str, Day, bool], Curve] = {}

    def has(self, name: str) -> bool:
        return bool((self._names.among(name.upper()) & ~(self.sheet.dates("date") > self.date)).any())

    def of(self, names: Labels, as_of: Dates | None = None, or_zero: Bools | None = None) -> CurveChoice:
        """The curve of each row. `or_zero` rows take a curve of zero where the book has none."""
        keys = (names.codes + 1).astype(np.int64) * 2 + (0 if or_zero is None else or_zero)
        if as_of is None or (as_of == self.date).all():
            used, slot = distinct(keys)
            back = np.zeros(len(used), np.int64)
        else:
            both, slot = np.unique(keys << 20 | (self.date - as_of).view(np.int64).clip(0), return_inverse=True)
            used, back = both >> 20, both & (2**20 - 1)
        texts = ["", *names.names]
        curves = [
            self.get(texts[key // 2], self.date - days, bool(key % 2)) for key, days in zip(used, back, strict=True)
        ]
        return CurveChoice(curves, slot)

    def get(self, name: str, as_of: Day | None = None, or_zero: bool = False) -> Curve:
        key = (currencies.major(name).upper(), self.date if as_of is None else as_of, or_zero)
        if key not in self.built:
            curve = self.get(name, as_of) if or_zero else self._build(key[0], key[1])
            if or_zero and not curve.usable:
                curve = self._pillars(Curve(key[0], key[1], self.sheet), np.full(len(_ZERO_CURVE), -1), _ZERO_CURVE)
            self.built[key] = curve
        return self.built[key]

    def quotes(self, rows: Ints) -> tuple[Quote, ...]:
        tenor, kind = self.sheet.labels("tenor"), self.sheet.labels("kind")
        rate, frequency = self.sheet.numbers("rate_pct"), self.sheet.numbers("frequency")
        return tuple(Quote(tenor[row], kind[row], float(rate[row]) / 100, int(frequency[row])) for row in rows)

    def _build(self, name: str, as_of: Day) -> Curve:
        curve, dates, named = Curve(name, as_of, self.sheet), self.sheet.dates("date"), self._names.among(name)
        quoted_on = self._latest(named, as_of)
        stands_in = quoted_on is None and as_of != self.date
        if stands_in:
            quoted_on = self._latest(named, self.date)
        if quoted_on is None:
            curve.problems.append(self._missing(name, dates[named & (dates <= self.date)]))
            return curve
        # An unreadable row may be one of this set, or of a later one.
        doubtful = (named | ~self._names.given) & (
            ~given(dates) | ((dates >= quoted_on) & (dates <= max(as_of, quoted_on)))
        )
        for row in np.flatnonzero(doubtful & self._failed)[:3].tolist():
            curve.problems += self._invalid.of(row)
        if curve.problems:
            return curve
        rows, curve.quoted_on = np.flatnonzero(named & (dates == quoted_on)), quoted_on
        place, fields = self.sheet.place(rows[0], "date"), {"curve": name, "date": as_of, "quoted": quoted_on}
        if stands_in:
            message = tr("There is no curve {curve} for {date}, so its quotes of {quoted} stand in.", **fields)
            curve.problems.append(Problem("notice", "curve_stands_in", message, place=place))
        elif quoted_on != as_of and as_of == self.date:
            message = tr("The curve {curve} has no quotes dated {date}; those of {quoted} are used.", **fields)
            curve.problems.append(Problem("warning", "old_curve", message, tr("Add the day's quotes."), place))
        return self._pillars(curve, rows, self.quotes(rows))

    def _pillars(self, curve: Curve, rows: Ints, quotes: tuple[Quote, ...]) -> Curve:
        solved = bootstrap(quotes, curve.as_of)
        for row, quote, status in zip(rows, quotes, solved.status, strict=True):
            if status in QUOTE_PROBLEMS and (status != "dropped" or curve.as_of == self.date):
                curve.problems.append(quote_problem(self.sheet, row, curve.name, quote.tenor, status))
        if not any(problem.severity == "error" for problem in curve.problems):
            used = solved.pillars
            curve.rows, curve.tenors, curve.days = rows[used], [quotes[row].tenor for row in used], solved.days[used]
            curve.shift = self._shift(curve.name, curve.days) if self._shift else np.zeros(len(used))
            curve.zero = solved.zero[used] + curve.shift
        return curve

    def _latest(self, named: Bools, as_of: Day) -> Day | None:
        dates = self.sheet.dates("date")
        earlier = dates[named & (dates <= as_of)]
        if not len(earlier):
            return None
        latest: Day = earlier.max()
        return latest if self._calendars.age(np.array([latest]), as_of)[0] <= OLDEST else None

    def _missing(self, name: str, earlier: Dates) -> Problem:
        message = tr(
            "There is no curve {curve} for {date} or the 5 business days before it.", curve=name, date=self.date
        )
        if len(earlier):
            message += " " + tr("The latest is dated {date}.", date=earlier.max())
        remedy = tr("Add the quotes of {curve} dated {date} to Curves.", curve=name, date=self.date)
        proposal = (("curve", name), ("date", self.date.item()))
        return Problem("error", "no_curve", message, remedy, self.sheet.place(None, "rate_pct"), proposal=proposal)


def quote_problem(sheet: Sheet, row: int, curve: str, tenor: str, status: str) -> Problem:
    message, remedy = QUOTE_PROBLEMS[status]
    place = sheet.place(row, "rate_pct" if status == "unsolved" else "tenor")
    message = tr(message, curve=curve, tenor=tenor)
    return Problem("error" if remedy else "notice", f"quote_{status}", message, tr(remedy), place)
