"""The monthly report, its charts, and one day's rate worked through."""

import math

import numpy as np

from pricing.arrays import Day, at
from pricing.desk.benchmark.daily import DailyYields
from pricing.desk.benchmark.month import Benchmark, band, residual_years
from pricing.desk.issuers import issuer_fact
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports import words
from pricing.reports.report import Block, Chart, Facts, Formula, Heading, Paragraph, Report, Series
from pricing.reports.table import Field, Table, date, money, number

MOST_CANDIDATES = 15


def day_table(benchmark: Benchmark) -> Table:
    daily = benchmark.daily
    names = [", ".join(daily.ids.texts[daily.date == day]) for day in daily.days]
    return Table.of(
        "days",
        tr("Daily yields"),
        [
            (date("date", tr("Date")), daily.days),
            (number("yield_pct", tr("Yield (%)"), 4), daily.rate),
            (Field("bonds", tr("Bonds")), names),
        ],
    )


def quote_table(daily: DailyYields) -> Table:
    """Each bond on each day, also on the days that are left out."""
    return Table.of(
        "quotes",
        tr("Prices and yields of the bonds"),
        [
            (date("date", tr("Date")), daily.date),
            (Field("id", tr("Id")), daily.ids),
            (number("price", tr("Price"), 4), daily.price),
            (date("settlement", tr("Settlement")), daily.settlement),
            (number("accrued", tr("Accrued"), 6), at(daily.settled.accrued, daily.slot)),
            (number("gross", tr("Gross price"), 6), at(daily.settled.dirty, daily.slot)),
            (number("yield_pct", tr("Yield (%)"), 4), daily.yield_pct),
        ],
    )


def attribute_table(benchmark: Benchmark) -> Table:
    """The ten attributes by which the ECB knows each bond."""
    bonds, sheet, bond, size = (
        benchmark.book["Bonds"],
        benchmark.book["Benchmarks"],
        benchmark.bond,
        len(benchmark.bond),
    )
    issuer = bonds.labels("issuer").take(bond)
    periods = [
        tr("{start} to {end}", start=start, end=end) if end else tr("from {start}", start=start)
        for start, end in zip(*(sheet.dates(one)[benchmark.rows].tolist() for one in ("from", "to")), strict=True)
    ]
    return Table.of(
        "bonds",
        tr("Attributes of the selected bonds"),
        [
            (Field("isin", "ISIN"), benchmark.ids),
            (Field("issuer", tr("Issuer")), issuer_fact(benchmark.book, issuer, "name").otherwise(issuer)),
            (Field("market", tr("Market")), bonds.labels("market").take(bond).otherwise(_markets(benchmark))),
            (Field("kind", tr("Benchmark or basket")), [_approach(benchmark, row) for row in range(size)]),
            (date("issue_date", tr("Issue date")), at(bonds.dates("issue_date"), bond)),
            (date("maturity", tr("Maturity")), benchmark.maturity),
            (Field("coupon_effect", tr("Coupon effect")), [tr("not adjusted")] * size),
            (Field("taxation", tr("Taxation")), [tr("before tax")] * size),
            (Field("yield_formula", tr("Yield formula")), ["ISMA 6.3"] * size),
            (Field("period", tr("Selected for")), periods),
        ],
    )


def maturity_table(benchmark: Benchmark) -> Table:
    """Each bond on the last day of the month for which it is selected."""
    enters, leaves = band(benchmark.maturity)
    return Table.of(
        "maturities",
        tr("Residual maturity"),
        [
            (Field("id", tr("Id")), benchmark.ids),
            (date("date", tr("On")), benchmark.until),
            (number("residual_years", tr("Years left"), 2), residual_years(benchmark.maturity, benchmark.until)),
            (Field("in_band", tr("In the band"), "flag"), (enters <= benchmark.until) & (benchmark.until <= leaves)),
            (date("leaves_band", tr("In the band until")), leaves),
            (money("turnover", tr("Turnover")), benchmark.turnover(benchmark.bond)),
        ],
    )


def candidate_table(benchmark: Benchmark) -> Table:
    bonds, rows, last = benchmark.book["Bonds"], benchmark.candidates[:MOST_CANDIDATES], benchmark.last
    maturity, ids = bonds.dates("maturity")[rows], bonds.labels("id").take(rows)
    enters, leaves = band(maturity)
    priced = benchmark.market.prices.last(ids, as_of=np.full(len(rows), last)).date
    return Table.of(
        "candidates",
        tr("Replacement candidates"),
        [
            (Field("id", tr("Id")), ids),
            (Field("name", tr("Name"), detail=True), bonds.labels("name").take(rows)),
            (date("maturity", tr("Maturity")), maturity),
            (number("residual_years", tr("Years left"), 2), residual_years(maturity, last)),
            (Field("in_band", tr("In the band"), "flag"), (enters <= last) & (last <= leaves)),
            (date("enters_band", tr("In the band from"), detail=True), enters),
            (date("leaves_band", tr("In the band until")), leaves),
            (money("turnover", tr("Turnover")), benchmark.turnover(rows)),
            (date("last_price", tr("Last price")), priced),
        ],
        tr("Fixed-rate bonds of the same government, the nearest to ten years on {date} first.", date=last),
    )


def month_table(benchmark: Benchmark) -> Table:
    """The means of the last two years' months, the latest first."""
    history = benchmark.history
    months, slot, counts = np.unique(history.days.astype("M8[M]"), return_inverse=True, return_counts=True)
    means = np.bincount(slot, history.rate, len(months)) / np.maximum(counts, 1)
    spoilt = np.isin(months, history.date[history.findings.failed].astype("M8[M]"))
    columns = [
        (Field("month", tr("Month")), list(map(str, months))),
        (number("average_pct", tr("Mean (%)"), 4), np.where(spoilt, np.nan, means)),
        (number("days", tr("Days"), 0), counts),
    ]
    return Table.of("months", tr("Monthly means"), columns).take(np.arange(len(months))[::-1])


def yield_chart(benchmark: Benchmark) -> Chart:
    daily = benchmark.daily
    series = [Series(tr("Daily rate"), daily.days, daily.rate)]
    if math.isfinite(benchmark.average_pct):
        ends = daily.days[[0, -1]]
        series.append(Series(tr("Mean of the month"), ends, np.full(2, benchmark.average_pct), "dashed"))
    for id in daily.ids.distinct() if (daily.bonds_in_day > 1).any() else ():
        rows = daily.ids.among(id) & np.isfinite(daily.yield_pct)
        series.append(Series(id, daily.date[rows], daily.yield_pct[rows], "points"))
    return Chart(tr("Yields in {month}", month=benchmark.month), "", tr("Yield (%)"), series)


def history_chart(benchmark: Benchmark) -> Chart:
    history, months = benchmark.history, month_table(benchmark)
    mean_of = dict(zip(months["month"], months["average_pct"], strict=True))
    means = np.array([mean_of[str(month)] for month in history.days.astype("M8[M]")], float)
    series = [
        Series(tr("Daily rate"), history.days, history.rate),
        Series(tr("Monthly means"), history.days, means, "dashed"),
    ]
    return Chart(tr("The long-term interest rate"), "", tr("Yield (%)"), series)


def band_chart(benchmark: Benchmark) -> Chart:
    """Each selected bond's years left, from the month's last day until all have left the band."""
    known = np.flatnonzero(~np.isnat(benchmark.maturity))
    leaves = band(benchmark.maturity[known])[1]
    span = np.array([benchmark.last, min(np.append(leaves, benchmark.last).max() + 30, benchmark.last + 730)])
    series = [
        Series(tr("{years} years", years=words.figure(one)), span, np.full(2, one), "dashed") for one in (10.5, 9.5)
    ]
    for row in known[benchmark.ids.take(known).rows_in(benchmark.ids.take(known)) == np.arange(len(known))].tolist():
        series.append(Series(benchmark.ids[row], span, residual_years(benchmark.maturity[[row, row]], span)))
    return Chart(tr("Residual maturity against the band"), "", tr("Years left"), series)


def mean_blocks(benchmark: Benchmark) -> list[Block]:
    daily = benchmark.daily
    if math.isnan(benchmark.average_pct):
        return [Paragraph(tr("The month has no rate until the errors are corrected."), "error")]
    numbers = f"{_percent(math.fsum(daily.rate))} / {len(daily.rate)}"
    label = tr("Long-term interest rate, the mean of the days up to {date}", date=benchmark.last)
    return [Formula(label, "ȳ = Σ y / n", numbers, _percent(benchmark.average_pct))]


def benchmark_report(benchmark: Benchmark, with_quotes: bool = False) -> Report:
    """What goes to the ECB each month, and then what helps to keep the selection right."""
    blocks = mean_blocks(benchmark)
    blocks += [day_table(benchmark), *([yield_chart(benchmark)] if len(benchmark.daily.days) else [])]
    blocks += [attribute_table(benchmark), maturity_table(benchmark)]
    blocks += [candidate_table(benchmark)] if len(benchmark.candidates) else []
    blocks += [quote_table(benchmark.daily)] if with_quotes else []
    figures = {"valuation_date": benchmark.date, "month": str(benchmark.month), "average_pct": benchmark.average_pct}
    title = tr("Long-term interest rate, {month}", month=benchmark.month)
    return Report(title, _subtitle(), blocks, figures, benchmark.problems, "days")


def explain_day(benchmark: Benchmark, day: Day) -> Report:
    daily = benchmark.daily
    quotes = np.flatnonzero(daily.date == day).tolist()
    if not quotes:
        raise AliquotError(tr("No bond is selected and quoted on {date}.", date=day))
    yields, blocks = daily.yield_pct[quotes], list[Block]()
    if np.isnan(yields).any():
        blocks.append(Paragraph(tr("The day is left out, because a selected bond has no yield."), "warning"))
    elif len(quotes) > 1:
        numbers = f"({' + '.join(map(_percent, yields))}) / {len(quotes)}"
        blocks.append(
            Formula(tr("The basket's simple mean (principle 7)"), "y_d = Σ y / n", numbers, _percent(yields.mean()))
        )
    for quote in quotes:
        blocks += [Heading(daily.ids[quote]), *_explain_quote(daily, quote)]
    problems = [problem for quote in quotes for problem in daily.findings.of(quote)]
    figures = {"date": day, "yield_pct": yields.mean()}
    return Report(tr("The rate of {date}", date=day), _subtitle(), blocks, figures, problems)


def _explain_quote(daily: DailyYields, quote: int) -> list[Block]:
    if math.isnan(daily.yield_pct[quote]):
        return [] if daily.priced[quote] else [Paragraph(tr("It has no price for this day."), "warning")]
    settled, slot, rate = daily.settled, daily.slot[quote], daily.yield_pct[quote] / 100
    flows = np.arange(*settled.flows.bounds[slot : slot + 2])
    flows = flows[settled.payments.cash.value[flows] != 0]
    cash, years = settled.payments.cash.value[flows], settled.flows.years[flows]
    gross, lag = words.figure(settled.dirty[slot]), daily.market.book["Benchmarks"].numbers("settlement_days")
    settles = tr(
        "{date} (business days: {count})", date=daily.settlement[quote], count=int(lag[daily.selection[quote]])
    )
    parts = f"{words.figure(daily.price[quote])} + {words.figure(settled.accrued[slot])}"
    terms = [f"{words.figure(cash[at])} / (1 + y)^{words.figure(years[at], 6)}" for at in sorted({0, len(cash) - 1})]
    series = (" + … + " if len(cash) > 2 else " + ").join(terms)
    return [
        Facts(
            [
                (tr("Settlement"), settles),
                (tr("Day count"), daily.market.book["Bonds"].labels("day_count")[daily.bond[quote]]),
            ]
        ),
        Facts([(tr("Gross price, P"), gross)])
        if daily.is_dirty[quote]
        else Formula(tr("Gross price, with interest accrued to settlement"), "P = P_m + AI", parts, gross),
        Formula(tr("ISMA 6.3 (principle 6)"), "P = Σ CF / (1 + y)^L", series, gross),
        Paragraph(
            tr("Compounded yearly, before tax and with no coupon adjustment."), "applied", f"y = {_percent(rate * 100)}"
        ),
        Table.of(
            "cash_flows",
            tr("Cash flows"),
            [
                (Field("id", tr("Id"), detail=True), [daily.ids[quote]] * len(flows)),
                (date("date", tr("Paid on")), settled.flows.periods.paid[flows]),
                (number("payment", "CF", 4), cash),
                (number("years", tr("L (years)"), 6), years),
                (Field("present_value", tr("Present value"), "number", 6, total=True), cash / (1 + rate) ** years),
            ],
        ),
    ]


def _markets(benchmark: Benchmark) -> Labels:
    """Where each bond's last price of the month came from."""
    prices = benchmark.market.prices
    return prices.sheet.labels("market").take(prices.last(benchmark.ids, as_of=benchmark.until).row)


def _approach(benchmark: Benchmark, row: int) -> str:
    daily = benchmark.daily
    sizes = np.bincount(daily.day_of)[daily.day_of[daily.selection == benchmark.rows[row]]]
    alone, together = (sizes == 1).any(), (sizes > 1).any()
    return tr("benchmark and basket") if alone and together else tr("basket") if together else tr("benchmark")


def _percent(value: float) -> str:
    return f"{words.figure(value, 6)}\N{NO-BREAK SPACE}%"


def _subtitle() -> str:
    return tr("The ECB's statistical principles for long-term interest rates")
