"""The arithmetic of § 1(1), and what the points come to in cash."""

import datetime as dt
import math
from collections import deque
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, first_given
from pricing.book.book import Book
from pricing.conventions import currencies
from pricing.desk.problems import gathered
from pricing.desk.swap_points import order
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import AliquotError, Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry, fraction, term

SHEETS = ("CfdQuotes", "CfdRates")
NIGHTS_IN_YEAR = 365


@dataclass(frozen=True)
class Carry:
    """One side's figures for a night. Positive is credited to the client; `yearly` is a fraction of the price."""

    future: Figure
    points: Figure
    cash: Figure
    in_account: Figure
    yearly: Figure


class SwapPoints:
    """A row for each row of CfdQuotes. Where `failed`, the figures mean nothing.

    `account` is the client's currency: by default the first fund's. `margin_pct` replaces every row's margin.
    """

    def __init__(self, book: Book, date: dt.date, account: str | None = None, margin_pct: float | None = None) -> None:
        if margin_pct is not None and not 0 <= margin_pct <= 100:
            raise AliquotError(tr("A margin lies between 0 and 100 percentage points."))
        self.book, self.date, self.margin_pct = book, date, margin_pct
        self.market, self.sheet = Market(book, date), book["CfdQuotes"]
        self.account = account or next(iter(book["Funds"].labels("currency").distinct()), "EUR")
        self._with_rates = book["CfdRates"].labels("currency").distinct()
        typed = self.sheet.labels("symbol")
        found = {text: order.instrument(text, self._with_rates) for text in typed.names}
        self.symbol = typed.rename(lambda text: found[text].symbol)
        self.base = typed.rename(lambda text: found[text].base)
        self.quote = typed.rename(lambda text: found[text].quote).otherwise(self.sheet.labels("currency"))
        self.order_margin: Floats = typed.map(lambda text: found[text].margin_pct, None, float)
        self.findings = Findings(len(self.sheet))
        self.findings.inherit(self.market.invalid["CfdQuotes"])
        self._check_quotes()
        with np.errstate(all="ignore"):
            self._calculate()
        self.failed = self.findings.failed

    def __len__(self) -> int:
        return len(self.sheet)

    def shown(self, figure: Term) -> Floats:
        """A figure's column, blank in the rows that failed."""
        return np.where(self.failed, np.nan, figure.value)

    def row_of(self, symbol: str) -> int:
        """In any spelling."""
        rows = np.flatnonzero(self.symbol.among(order.instrument(symbol, self._with_rates).symbol))
        if not len(rows):
            raise AliquotError(tr("{symbol} is not on CfdQuotes.", symbol=symbol))
        return int(rows[0])

    def at_margin(self, margin_pct: float | None) -> "SwapPoints":
        return SwapPoints(self.book, self.date, self.account, margin_pct)

    @cached_property
    def problems(self) -> list[Problem]:
        found = [problem for _, problem in self.findings.each()]
        if not len(self):
            message, remedy = tr("The book has no CFD quotes."), tr("Add each instrument's bid, ask and multiplier.")
            found.append(Problem("warning", "empty", message, remedy, self.sheet.place()))
        return gathered(self.market, SHEETS, found)

    def _calculate(self) -> None:
        sheet, is_pair = self.sheet, self.base.given
        table = Workings(mark("Swap point workings"), len(sheet))
        table.caption(mark("Symbol"), self.symbol.__getitem__)
        self.bid = bid = table.input("bid", mark("Bid"), entry(sheet, "bid"))
        self.ask = ask = table.input("ask", mark("Ask"), entry(sheet, "ask"))
        multiplier = table.input("multiplier", mark("Multiplier"), entry(sheet, "multiplier"))
        self.lot = table.input("lot", mark("Lot size"), entry(sheet, "lot_size"))
        agreed = choose((sheet.has("margin_pct"), fraction(sheet, "margin_pct")), default=self.order_margin / 100)
        self.margin = m = table.input(
            "m", mark("Margin"), agreed if self.margin_pct is None else self.margin_pct / 100, "rate"
        )
        # The order calls a pair's base currency X, and a commodity's currency X too.
        x_rate, x_time = self._rate(table, "X", self.base.otherwise(self.quote.rename(currencies.major)))
        y_rate, y_time = self._rate(table, "Y", self.quote.where(is_pair, None))
        at_bid = choose(
            (is_pair, bid * (1 + (y_rate + m) * y_time) / (1 + (x_rate - m) * x_time)),
            default=bid * (1 + (x_rate + m) * x_time),
        )
        at_ask = choose(
            (is_pair, ask * (1 + (y_rate - m) * y_time) / (1 + (x_rate + m) * x_time)),
            default=ask * (1 + (x_rate - m) * x_time),
        )
        fv_bid = table.step("FV_bid", mark("Bid in seven days"), at_bid)
        fv_ask = table.step("FV_ask", mark("Ask in seven days"), at_ask)
        long = table.step("long", mark("Long swap points"), -((fv_bid - bid) / order.DAYS * multiplier))
        short = table.step("short", mark("Short swap points"), (fv_ask - ask) / order.DAYS * multiplier)
        self.fx = table.input("FX", mark("Rate into the account's currency"), self._into_account())

        def carry(side: str, future: Figure, points: Figure, price: Figure, labels: tuple[str, str, str]) -> Carry:
            cash = table.step(f"C_{side}", labels[0], points / multiplier * self.lot)
            in_account = table.step(f"A_{side}", labels[1], cash * self.fx)
            yearly = table.step(f"y_{side}", labels[2], points / multiplier * NIGHTS_IN_YEAR / price, "rate")
            return Carry(future, points, cash, in_account, yearly)

        labels = mark("Long, per lot and night"), mark("Long, in the account's currency"), mark("Long, for a year")
        self.long = carry("long", fv_bid, long, bid, labels)
        labels = mark("Short, per lot and night"), mark("Short, in the account's currency"), mark("Short, for a year")
        self.short = carry("short", fv_ask, short, ask, labels)

    def _rate(self, table: Workings, letter: str, currency: Labels) -> tuple[Figure, Figure]:
        rates, annex = self.book["CfdRates"], order.annex_1()
        rows = currency.rows_in(rates.labels("currency"))
        listed = currency.map(lambda code: annex[code].basis if code in annex else None, None, float)
        entered = at(rates.has("basis"), rows)
        self._check_rates(currency, rows, ~entered & np.isnan(listed))
        basis = choose((entered, entry(rates, "basis", rows)), default=first_given(listed, order.USUAL_BASIS))
        labels = {
            "X": (mark("Currency X"), mark("Interest rate of X"), mark("Basis of X"), mark("A week in years of X")),
            "Y": (mark("Currency Y"), mark("Interest rate of Y"), mark("Basis of Y"), mark("A week in years of Y")),
        }[letter]
        table.caption(labels[0], currency.__getitem__)
        rate = table.input(f"{letter}_r", labels[1], fraction(rates, "rate_pct", rows), "rate")
        days = table.input(f"B_{letter}", labels[2], basis, "count")
        return rate, table.step(f"{letter}_t", labels[3], order.DAYS / days)

    def _check_quotes(self) -> None:
        sheet, findings = self.sheet, self.findings
        valid = ~findings.failed

        def flag(where: Bools, code: str, column: str, message: str, remedy: str, is_error: bool = True) -> None:
            def describe(row: int) -> Problem:
                words = tr(message, symbol=self.symbol[row]), tr(remedy)
                return Problem("error" if is_error else "warning", code, *words, sheet.place(row, column))

            (findings.error if is_error else findings.remark)(where & valid, describe)

        crossed = sheet.numbers("bid") > sheet.numbers("ask")
        message = mark("The quote of {symbol} is crossed: its bid is above its ask.")
        flag(crossed, "crossed_quote", "bid", message, mark("Correct one of them."))
        message = mark("{symbol} names one currency twice.")
        flag(self.base.same_as(self.quote), "same_currency", "symbol", message, mark("Correct the cell."))
        uncovered = np.isnan(self.order_margin) & ~sheet.has("margin_pct") & (self.margin_pct is None)
        message = mark("The order sets no margin for {symbol}: it covers currency pairs, silver, platinum, palladium.")
        flag(uncovered, "no_margin", "margin_pct", message, mark("Enter its margin_pct, or correct the symbol."))
        repeated = self.symbol.rows_in(self.symbol) != np.arange(len(sheet))
        message = mark("{symbol} is listed again, in another spelling.")
        flag(repeated, "repeated_symbol", "symbol", message, mark("Remove one of the rows."), is_error=False)

    def _check_rates(self, currency: Labels, rows: Ints, no_basis: Bools) -> None:
        rates, named = self.book["CfdRates"], self.symbol.given & currency.given

        def no_rate(row: int) -> Problem:
            message = tr("{symbol} needs the interest rate of {code}.", symbol=self.symbol[row], code=currency[row])
            place, proposal = rates.place(None, "rate_pct"), (("currency", currency[row]),)
            return Problem("error", "no_cfd_rate", message, tr("Add it to CfdRates."), place, proposal=proposal)

        def assumed(row: int) -> Problem:
            message = tr("{code} is not in the order's Annex 1; its year is taken as 360 days.", code=currency[row])
            return Problem("warning", "no_basis", message, tr("Enter its basis."), rates.place(rows[row], "basis"))

        self.findings.error(named & (rows < 0), no_rate)
        self.findings.inherit(self.market.invalid["CfdRates"], rows, named)
        self.findings.remark(named & (rows >= 0) & no_basis, assumed)

    def _into_account(self) -> Term:
        """At the book's FX rates; where it has none, the table's own mid quotes lead the way."""
        wanted, rates = self.sheet.has("lot_size") & ~self.findings.failed, []
        for code in self.quote.names:
            rows, (rate, problems) = wanted & self.quote.among(code), self._route(code)
            for problem in problems:
                self.findings.add(rows, problem)
            if rate is not None:
                rates.append((rows, rate.at(np.zeros(len(self), np.int64))))
        return choose(*rates) if rates else term(math.nan)

    def _route(self, source: str) -> tuple[Term | None, list[Problem]]:
        pairs = np.flatnonzero(self.base.given & ~self.market.invalid["CfdQuotes"].failed)
        pairs = pairs[self.bid.value[pairs] <= self.ask.value[pairs]]
        reached, waiting = {source: term(np.ones(1))}, deque([source])
        while waiting:
            held = waiting.popleft()
            conversion = self.market.fx.conversion(held, self.account)
            if math.isfinite(conversion.rate):
                return reached[held] * conversion.term, conversion.problems
            for row in pairs.tolist():
                base, quote = self.base[row], self.quote[row]
                other = quote if base == held else base if quote == held else held
                if other not in reached:
                    mid = (self.bid.at(np.array([row])) + self.ask.at(np.array([row]))) / 2
                    reached[other] = reached[held] * mid if base == held else reached[held] / mid
                    waiting.append(other)
        return None, [self._no_conversion(source)]

    def _no_conversion(self, code: str) -> Problem:
        message = tr("There is no rate from {code} into {account}, so that cash is shown in {code} alone.",
                     code=code, account=self.account)  # fmt: skip
        proposal = (("date", self.date), ("base", self.account), ("quote", code))
        place = self.book["FxRates"].place(None, "rate")
        return Problem("notice", "no_account_rate", message, tr("Add it to FxRates."), place, proposal=proposal)
