"""From each group's exposure to its transfer (1(3), 2(6), 2(7)), and by when it is due (2(2))."""

import datetime as dt
import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pricing.arrays import NO_DATE, Dates, Floats, at, round_half_away
from pricing.book.book import Book
from pricing.book.sheets import DERIVATIVES
from pricing.decree.appraisal import Appraisal
from pricing.desk.issuers import issuer_fact
from pricing.desk.margin.assets import Eligibility
from pricing.desk.margin.groups import Group, Line, groups_of
from pricing.desk.margin.lines import lines_of
from pricing.desk.problems import gathered
from pricing.language import mark, tr
from pricing.problems import AliquotError, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import call, choose, entry

SHEETS = ("Agreements", "Repos", "SecurityLoans", "Collateral", "MarginCalls")
CUT_OFF = dt.time(11)


class Margin:
    """Every figure has a row for each of `groups`, in its agreement's currency; positive when they owe us.

    A group with an error has NaN. `notice` is when the call is received, in Prague unless it names its zone;
    by default, before 11:00 on the valuation date.
    """

    def __init__(self, book: Book, date: dt.date, notice: dt.datetime | None = None) -> None:
        self.book, self.date, self.notice = book, date, notice and _in_prague(notice)
        if self.notice and self.notice.date() < date:
            raise AliquotError(tr("A call cannot be notified before its valuation date, {date}.", date=date))
        self.appraisal = Appraisal(book, date, model="market")
        self.market, self.agreements = self.appraisal.market, book["Agreements"]
        self.eligibility = Eligibility(self.market)
        self.groups = groups_of(self.market, lines_of(self.appraisal))
        self.terms = np.array([group.terms for group in self.groups], np.int64)
        self.currency = self.agreements.labels("currency").take(self.terms)
        self.finished = np.array([group.finished for group in self.groups], bool)
        self.failed = np.array([group.failed for group in self.groups], bool)
        for group in self.groups:
            group.problems += self._ineligible(group)
        self._name_parties()
        self._calculate()

    def find(self, agreement: str | None = None, group: str | None = None) -> list[int]:
        """The groups with that agreement and name; None stands for any."""
        found = [
            number
            for number, one in enumerate(self.groups)
            if agreement in (None, one.agreement) and group in (None, one.name)
        ]
        if agreement and not found and not self.agreements.labels("agreement").among(agreement).any():
            raise AliquotError(tr("The agreement {value} is not on Agreements.", value=agreement))
        if group and not found:
            raise AliquotError(tr("There is no group {group} with anything to margin.", group=group))
        return found

    def parties(self, number: int) -> tuple[str, str]:
        """Who provides margin, and who receives it."""
        pair = self.us[number], self.them[number]
        return (pair[1], pair[0]) if self.adjusted.value[number] >= 0 else pair

    def deadlines(self, day: dt.date, before_cut_off: bool) -> Dates:
        """The next business day for a notice before 11:00 on a business day, else the second."""
        calendars, names = self.market.calendars, self.agreements.labels("calendar").take(self.terms)
        days = np.where(self.failed, NO_DATE, np.datetime64(day, "D"))
        return calendars.shift(days, np.where(calendars.is_business_day(days, names) & before_cut_off, 1, 2), names)

    @cached_property
    def deadline(self) -> Dates:
        """Blank where nothing moves."""
        notice = self.notice or dt.datetime.combine(self.date, dt.time())
        return np.where(self.transfer.value != 0, self.deadlines(notice.date(), notice.time() < CUT_OFF), NO_DATE)

    @cached_property
    def problems(self) -> list[Problem]:
        found = [problem for group in self.groups for problem in group.problems]
        of_derivatives = self.market.validation.problems(DERIVATIVES)
        found += [one for one in of_derivatives if one.place.column == "agreement" or one in self.book.notes]
        if not len(self.agreements):
            message, remedy = tr("The book has no margin agreements."), tr("Add one, with its trades and collateral.")
            found.append(Problem("warning", "empty", message, remedy, self.agreements.place()))
        return gathered(self.market, SHEETS, [*found, *self.eligibility.unknown_names()])

    def _name_parties(self) -> None:
        funds, fund, party = self.book["Funds"], *(self.agreements.labels(one) for one in ("fund", "counterparty"))
        ours = funds.labels("name").take(fund.rows_in(funds.labels("fund"))).otherwise(fund)
        theirs = issuer_fact(self.book, party, "name").otherwise(party)
        self.us = ours.take(self.terms).otherwise(tr("Fund"))
        self.names_party = theirs.take(self.terms).given
        self.them = theirs.take(self.terms).otherwise(tr("Counterparty"))

    def _total(self, counts: Callable[[Line], bool]) -> Floats:
        sums = [
            math.nan if group.failed else math.fsum(line.value for line in group.lines if counts(line))
            for group in self.groups
        ]
        return np.array(sums, float)

    def _calculate(self) -> None:
        table, calls = Workings(mark("Margin calls"), len(self.groups)), self.book["MarginCalls"]
        notified, finished = np.array([group.notified for group in self.groups], np.int64), self.finished

        def agreed(column: str, symbol: str, label: str) -> Figure:
            return table.input(symbol, label, entry(self.agreements, column, self.terms), "money")

        theirs = self._total(lambda line: line.part.kind != "derivative" and line.they_owe)
        ours = -self._total(lambda line: line.part.kind != "derivative" and not line.they_owe)
        derivatives = self._total(lambda line: line.part.kind == "derivative")
        self.their_liabilities = table.input("L_they", mark("Their liabilities"), theirs, "money")
        self.our_liabilities = table.input("L_we", mark("Our liabilities"), ours + 0.0, "money")
        self.derivatives = table.input("D", mark("Derivatives"), derivatives, "money")
        net = self.their_liabilities - self.our_liabilities + self.derivatives
        self.exposure = table.step("E", mark("Net exposure"), net, "money")

        self.pending = table.input(
            "U", mark("Called, not yet delivered"), entry(calls, "pending", notified, 0), "money"
        )
        self.our_amount = agreed("our_independent_amount", "I_we", mark("Our independent amount"))
        self.their_amount = agreed("their_independent_amount", "I_they", mark("Their independent amount"))
        left = self.exposure - self.pending
        own = choose((finished, left), default=left + self.our_amount - self.their_amount)
        self.ours = table.step("A_we", mark("Our adjusted figure"), own, "money")
        self.theirs = table.input("A_they", mark("Their figure"), entry(calls, "their_exposure", notified), "money")
        self.disputed = at(calls.has("their_exposure"), notified) & ~finished
        halved = choose((self.disputed, (self.ours - self.theirs) / 2), default=self.ours)
        self.adjusted = table.step("A", mark("Adjusted net exposure"), halved, "money")

        we_receive = self.adjusted.value >= 0
        of_receiver = choose(
            (we_receive, entry(self.agreements, "our_threshold", self.terms)),
            default=entry(self.agreements, "their_threshold", self.terms),
        )
        self.threshold = table.input("H", mark("The receiver's threshold"), of_receiver, "money")
        beyond = choose(
            (finished, self.adjusted),
            (we_receive, call("max", self.adjusted - self.threshold, 0)),
            default=call("min", self.adjusted + self.threshold, 0),
        )
        self.excess = table.step("X", mark("Beyond the threshold"), beyond, "money")
        self.minimum = agreed("minimum_transfer", "M", mark("Minimum transfer"))
        too_small = round_half_away(np.abs(self.excess.value)) <= np.where(finished, 0, self.minimum.value)
        self.transfer = table.step("T", mark("Transfer"), choose((too_small, 0.0), default=self.excess), "money")

    def _ineligible(self, group: Group) -> list[Problem]:
        found = []
        for line in group.lines if group.terms >= 0 else ():
            asset, sheet = line.part.asset[line.row], line.part.sheet
            if not line.is_collateral or not self.eligibility.is_asset(asset):
                continue
            if asset not in self.eligibility.assets(group.terms, not line.they_owe):
                message = tr(
                    "{asset} is not eligible as collateral under {agreement}. It is counted all the same.",
                    asset=asset,
                    agreement=group.agreement,
                )
                remedy = tr("Substitute it, or list it in the agreement's eligible collateral.")
                found.append(Problem("warning", "ineligible", message, remedy, sheet.place(line.row, "asset"), line.id))
        return found


def _in_prague(moment: dt.datetime) -> dt.datetime:
    from zoneinfo import ZoneInfo

    return moment.astimezone(ZoneInfo("Europe/Prague")).replace(tzinfo=None) if moment.tzinfo else moment
