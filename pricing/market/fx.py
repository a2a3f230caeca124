"""Art. 13: from one currency into another."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from pricing.arrays import Bools, Dates, Day, Ints, distinct, given
from pricing.book.sheet import Sheet
from pricing.conventions import currencies
from pricing.conventions.calendars import Calendars
from pricing.conventions.dates import as_date
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.problems import Findings, Problem
from pricing.workings.formula import Formula
from pricing.workings.table import Workings
from pricing.workings.term import Term, entry, term

OLDEST = 5
_ROUTES = ((), ("USD",), ("EUR",), ("USD", "EUR"), ("EUR", "USD"))


@dataclass(frozen=True)
class Leg:
    """One published quote: `rate` units of `quote` for one `base`. A fixed euro rate has no row and no date."""

    base: str
    quote: str
    rate: float
    row: int | None = None
    date: Day | None = None
    source: str = ""
    problems: tuple[Problem, ...] = ()


@dataclass(eq=False)
class Conversion:
    """The quotes that lead from `source` to `target`, in order."""

    source: str
    target: str
    sheet: Sheet
    legs: list[Leg] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def rate(self) -> float:
        """Units of the target for one of the source; NaN when there is no way."""
        return float(self.term.value[0])

    @cached_property
    def term(self) -> Term:
        if any(problem.severity == "error" for problem in self.problems):
            return term(np.array([np.nan]))
        if self.source == self.target:
            return term(np.ones(1))
        table, pair = Workings(mark("Currency conversions"), 1), f"{self.source} → {self.target}"
        table.caption(mark("Conversion"), lambda _: pair)
        rate, held = term(np.ones(1)), currencies.major(self.source)
        labels = (mark("Quote"), mark("Second quote"), mark("Third quote"))
        for leg, symbol, label in zip(self.legs, ("Q₁", "Q₂", "Q₃"), labels, strict=False):
            source = leg.rate if leg.row is None else entry(self.sheet, "rate", np.array([leg.row]))
            quote = table.input(symbol, label, source)
            rate, held = (rate * quote, leg.quote) if leg.base == held else (rate / quote, leg.base)
        if self.source in currencies.HUNDREDTHS:
            rate = rate / 100
        if self.target in currencies.HUNDREDTHS:
            rate = rate * 100
        return table.step("FX", mark("Exchange rate"), rate)


@dataclass(frozen=True)
class Conversions:
    """The conversion of each row of a table."""

    conversions: list[Conversion]
    slot: Ints

    def __getitem__(self, row: int) -> Conversion:
        return self.conversions[int(self.slot[row])]

    @cached_property
    def rate(self) -> Term:
        conversions, slot = self.conversions, self.slot

        def formula(row: int) -> Formula:
            return conversions[int(slot[row])].term.formula(0)

        return Term(np.array([conversion.rate for conversion in conversions])[slot], formula)

    @property
    def findings(self) -> Findings:
        findings = Findings(len(self.slot))
        for slot, conversion in enumerate(self.conversions):
            for problem in conversion.problems:
                findings.add(self.slot == slot, problem)
        return findings


class FxRates:
    def __init__(self, sheet: Sheet, invalid: Findings, calendars: Calendars, date: Day) -> None:
        self.sheet, self.date = sheet, date
        self._invalid, self._calendars = invalid, calendars
        self._known: dict[tuple[str, str], Conversion] = {}
        self._legs: dict[tuple[str, str, str], Leg | None] = {}

    def convert(self, source: Labels, target: Labels) -> Conversions:
        width = len(target.names) + 1
        keys = (source.codes + 1).astype(np.int64) * width + target.codes + 1
        used, slot = distinct(keys)
        sources, targets = ["", *source.names], ["", *target.names]
        conversions = [self.conversion(sources[key // width], targets[key % width]) for key in used.tolist()]
        return Conversions(conversions, slot)

    def conversion(self, source: str, target: str) -> Conversion:
        if (source, target) not in self._known:
            self._known[source, target] = self._route(source, target)
        return self._known[source, target]

    def forward(self, source: Labels, target: Labels, delivery: Dates) -> tuple[Term, Findings]:
        """The outright rate quoted on the valuation date for each row's delivery day; NaN where there is none."""
        sheet, rows, inverted = self.sheet, np.full(len(delivery), -1), np.zeros(len(delivery), bool)
        base, quote, days = sheet.labels("base"), sheet.labels("quote"), sheet.dates("delivery_date")
        dates, findings, pairs = sheet.dates("date"), Findings(len(rows)), dict[object, list[int]]()
        for row in np.flatnonzero(((dates == self.date) | ~given(dates)) & np.isin(days, delivery)).tolist():
            pairs.setdefault((days[row], frozenset((base[row], quote[row]))), []).append(row)
        for quoted in pairs.values():
            row, *rivals = self._best(quoted, "EUR")
            # A quote with one unreadable currency may be any pair of the other's.
            named = [name for name in (base[row], quote[row]) if name]
            ours = source.among(*named).astype(int) + target.among(*named) >= len(named)
            ours &= (delivery == days[row]) & ~source.same_as(target)
            rows[ours], inverted[ours] = row, target.among(base[row])[ours]
            wrong = [problem for one in quoted for problem in self._invalid.of(one)]
            for problem in wrong or self._disputes(row, rivals):
                findings.add(ours, problem)
        published = entry(sheet, "rate", rows)
        opposite = 1 / published
        value = np.where(inverted, opposite.value, published.value)
        return Term(value, lambda row: (opposite if inverted[row] else published).formula(row)), findings

    def history(self, first: str, second: str) -> Ints:
        """The rows of the spot quotes between two currencies, one a day, all one way round."""
        sheet = self.sheet
        rows = np.flatnonzero(self._between(first, second) & (sheet.dates("date") <= self.date))
        base = sheet.labels("base")
        straight = rows[base.among(first)[rows]]
        rows = straight if 2 * len(straight) >= len(rows) else np.setdiff1d(rows, straight)
        rows = rows[np.lexsort((sheet.numbers("rate")[rows], ~self._is_ecb[rows]))]
        return rows[np.unique(sheet.dates("date")[rows], return_index=True)[1]]

    def _route(self, source: str, target: str) -> Conversion:
        conversion = Conversion(source, target, self.sheet)
        start, end = currencies.major(source), currencies.major(target)
        if start == end:
            return conversion
        for through in _ROUTES if start and end else ():
            path = (start, *through, end)
            legs = [self._leg(*pair, end) for pair in pairwise(path)] if len(set(path)) == len(path) else [None]
            if all(legs):
                conversion.legs = [leg for leg in legs if leg]
                conversion.problems = [problem for leg in conversion.legs for problem in leg.problems]
                return conversion
        conversion.problems.append(self._missing(start, end))
        return conversion

    def _leg(self, first: str, second: str, home: str) -> Leg | None:
        if (first, second, home) not in self._legs:
            self._legs[first, second, home] = self._fixed(first, second) or self._quoted(first, second, home)
        return self._legs[first, second, home]

    def _fixed(self, first: str, second: str) -> Leg | None:
        other = second if first == "EUR" else first if second == "EUR" else ""
        rate = currencies.fixed_euro_rate(other, as_date(self.date))
        return Leg("EUR", other, rate) if rate else None

    @cached_property
    def _recent(self) -> Ints:
        """Rows that could be used: dated within the limit, or with no readable date."""
        oldest = self._calendars.shift(np.array([self.date + 1]), -OLDEST - 1)[0]
        dates = self.sheet.dates("date")
        return np.flatnonzero(~((dates < oldest) | (dates > self.date)) & ~self.sheet.has("delivery_date"))

    @cached_property
    def _is_ecb(self) -> Bools:
        names = ("ECB", "EUROPEAN CENTRAL BANK", "EURÓPSKA CENTRÁLNA BANKA", "EVROPSKÁ CENTRÁLNÍ BANKA")
        return self.sheet.labels("source").map(lambda name: name.upper().startswith(names), False, bool)

    def _between(self, first: str, second: str) -> Bools:
        base, quote = self.sheet.labels("base"), self.sheet.labels("quote")
        return base.among(first, second) & quote.among(first, second) & ~self.sheet.has("delivery_date")

    def _quoted(self, first: str, second: str, home: str) -> Leg | None:
        sheet, recent = self.sheet, self._recent
        base, quote = sheet.labels("base").take(recent), sheet.labels("quote").take(recent)
        # A row with one unreadable currency may be this pair's.
        ours = base.among(first, second).astype(int) + quote.among(first, second)
        rows = recent[(ours == 2) | ((ours == 1) & (base.given != quote.given))]
        sure, dates = recent[ours == 2], sheet.dates("date")
        if not len(sure):
            return None
        latest = np.fmax.reduce(dates[sure])
        rows = rows[~(dates[rows] < latest)]
        if wrong := [problem for row in rows.tolist() for problem in self._invalid.of(row)]:
            return Leg(first, second, np.nan, problems=tuple(wrong))
        row, *rivals = self._best(rows.tolist(), home)
        leg = (sheet.labels("base")[row], sheet.labels("quote")[row], float(sheet.numbers("rate")[row]))
        problems = tuple(self._remarks(row, rivals, f"{leg[0]}/{leg[1]}", home))
        return Leg(*leg, row, latest, sheet.labels("source")[row], problems)

    def _best(self, rows: list[int], home: str) -> list[int]:
        ranks = {row: self._rank(row, home) for row in rows}
        return [row for row, rank in ranks.items() if rank == min(ranks.values())]

    def _disputes(self, row: int, rivals: list[int]) -> list[Problem]:
        sheet, rates = self.sheet, self.sheet.numbers("rate")
        if not (others := [rival for rival in rivals if rates[rival] != rates[row]]):
            return []
        message = tr(
            "Row {other} has a different {pair} rate for {date}.",
            other=sheet.place(others[0]).row,
            pair=f"{sheet.labels('base')[row]}/{sheet.labels('quote')[row]}",
            date=sheet.dates("date")[row],
        )
        return [Problem("error", "two_rates", message, tr("Remove the row that is wrong."), sheet.place(row, "rate"))]

    def _rank(self, row: int, home: str) -> tuple[object, ...]:
        """The home central bank's quote comes first. Then one direction does, whatever the order of the rows."""
        source, base = self.sheet.labels("source")[row].upper(), self.sheet.labels("base")[row]
        official = source in ("CNB", "ČNB") if home == "CZK" else self._is_ecb[row]
        return not official, bool(source), base != "EUR", base != "USD", base

    def _remarks(self, row: int, rivals: list[int], pair: str, home: str) -> list[Problem]:
        sheet, found = self.sheet, self._disputes(row, rivals)
        date, source = sheet.dates("date")[row], sheet.labels("source")[row]
        if date != self.date:
            message = tr(
                "There is no {pair} rate dated {date}; that of {quoted} is used.",
                pair=pair,
                date=self.date,
                quoted=date,
            )
            proposal = (("date", self.date.item()), *zip(("base", "quote"), pair.split("/"), strict=True))
            found.append(
                Problem(
                    "warning",
                    "old_rate",
                    message,
                    tr("Add the day's rate."),
                    sheet.place(None, "rate"),
                    proposal=proposal,
                )
            )
        if home == "EUR" and source and not self._is_ecb[row] and "EUR" in pair:
            message = tr("The {pair} rate is from {source}; Art. 13(1) asks for the ECB's.", pair=pair, source=source)
            found.append(Problem("warning", "not_ecb", message, tr("Add the ECB's rate."), sheet.place(row, "source")))
        return found

    def _missing(self, start: str, end: str) -> Problem:
        message = tr(
            "There is no rate {source}/{target} for {date} or the 5 business days before it.",
            source=start,
            target=end,
            date=self.date,
        )
        dates = self.sheet.dates("date")
        if len(earlier := dates[self._between(start, end) & (dates <= self.date)]):
            message += " " + tr("The latest is dated {date}.", date=earlier.max())
        remedy = tr("Add the rate to FxRates, directly or against USD or EUR.")
        base, quote = (end, start) if end == "EUR" else (start, end)
        proposal = (("date", self.date.item()), ("base", base), ("quote", quote))
        return Problem("error", "no_rate", message, remedy, self.sheet.place(None, "rate"), proposal=proposal)
