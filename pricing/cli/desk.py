"""aliquot swap-points, margin, fx-positions and benchmark. Each imports its calculation when it runs."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pricing.book.cells import BadCell, Convention, parse_cell
from pricing.book.declaration import Column, Kind
from pricing.cli.books import book_options, open_book
from pricing.cli.output import emit, output_options
from pricing.language import tr
from pricing.problems import AliquotError

_BOOK = click.argument("path", metavar="BOOK", type=click.Path(readable=False, path_type=Path))


def _cell_option(flag: str, name: str, kind: Kind, metavar: str, help: str) -> Callable[[Any], Any]:
    """An option that is read as a cell of a book is: 0,5 and 31. 12. 2026 will do."""

    def read(_context: click.Context, _option: click.Parameter, text: str | None) -> object:
        cell = parse_cell(Column(name, kind, name), text, Convention())
        if isinstance(cell, BadCell):
            raise click.BadParameter(f"{cell.message} {cell.remedy}")
        return cell

    return click.option(flag, name, metavar=metavar, callback=read, help=help)


def _on_paper(options: dict[str, Any]) -> bool:
    """A workbook or a PDF has room for every line."""
    return options["output"] is not None and options["output"].suffix.lower() in (".xlsx", ".pdf")


@click.command("swap-points")
@_BOOK
@click.option("--symbol", metavar="SYMBOL", help="Explain this instrument's points.")
@_cell_option("--account", "account", Kind.CURRENCY, "CCY", "The account's currency.  [default: the first fund's]")
@_cell_option("--margin", "margin_pct", Kind.NUMBER, "PCT", "What if every margin were this, in percentage points.")
@_cell_option("--from", "start", Kind.DATE, "DATE", "When a position is opened.  [default: the valuation date]")
@_cell_option("--to", "end", Kind.DATE, "DATE", "When it is closed. Adds the cost of holding it.")
@_cell_option("--lots", "lots", Kind.NUMBER, "N", "The position's size.  [default: 1]")
@book_options
@output_options
def swap_points(
    path: Path,
    symbol: str | None,
    account: str | None,
    margin_pct: float | None,
    start: dt.date | None,
    end: dt.date | None,
    lots: float | None,
    **options: Any,
) -> int:
    """CFD swap points, with the cash per lot and the cost for a year.

    With --output FILE.xlsx it writes a workbook in which every figure is a live formula.
    """
    import numpy as np

    from pricing.desk.swap_points import reports
    from pricing.desk.swap_points.points import SwapPoints

    if end is None and (start or lots is not None):
        raise AliquotError(tr("The cost of holding a position needs --to, the day on which it is closed."))
    points = SwapPoints(*open_book(path, **options), account, margin_pct)
    holding = reports.Holding(start or points.date, end, 1 if lots is None else lots) if end else None
    if symbol:
        row = points.row_of(symbol)
        report, rows = reports.explain_points(points, row), np.array([row])
        blocks = [reports.points_table(points).take(rows), *report.blocks]
        if holding:
            blocks += [
                reports.holding_table(points, holding).take(rows),
                *reports.explain_holding(points, row, holding),
            ]
        return emit(replace(report, blocks=blocks), sources=[path], **options)

    def workbook(file: Path) -> None:
        from pricing.files.writing.swap_points_xlsx import write_swap_points

        write_swap_points(points, file, holding)

    return emit(reports.swap_report(points, holding), sources=[path], workbook=workbook, **options)


@click.command()
@_BOOK
@click.option("--agreement", metavar="CODE", help="The itemised statement of this agreement.")
@click.option("--group", metavar="NAME", help="Only this group: repo, loan, derivative, all or a trade's id.")
@click.option("--statement", is_flag=True, help="Itemise every group. An xlsx or a pdf always does.")
@click.option("--explain", metavar="ID", help="Work one trade's or collateral's lines through.")
@click.option("--notice", metavar="[DATE] HH:MM", help="When the call is received, in Prague.  [default: before 11:00]")
@click.option("--substitute", nargs=2, metavar="ID ASSET", help="Try replacing the collateral ID by ASSET.")
@_cell_option("--quantity", "quantity", Kind.NUMBER, "N", "Of ASSET.  [default: as much as it takes]")
@_cell_option("--valuation-pct", "valuation_pct", Kind.NUMBER, "PCT", "Of ASSET.  [default: its last, else 100]")
@_cell_option("--returned", "returned", Kind.NUMBER, "N", "How much of ID goes back.  [default: all]")
@book_options
@output_options
def margin(
    path: Path,
    agreement: str | None,
    group: str | None,
    statement: bool,
    explain: str | None,
    notice: str | None,
    substitute: tuple[str, str] | None,
    **options: Any,
) -> int:
    """Margin calls: who owes whom, how much and by when."""
    from pricing.desk.margin import reports, substitution
    from pricing.desk.margin.calls import Margin

    terms = {name: options.pop(name) for name in ("quantity", "valuation_pct", "returned")}
    if not substitute and any(value is not None for value in terms.values()):
        raise AliquotError(tr("--quantity, --valuation-pct and --returned go with --substitute."))
    book, date = open_book(path, **options)
    result = Margin(book, date, _moment(notice, date) if notice else None)
    if substitute:
        report = substitution.substitute(result, *substitute, **terms).report
    elif explain:
        report = reports.explain_trade(result, explain)
    else:
        numbers = result.find(agreement, group) if agreement or group else None
        report = reports.margin_report(result, numbers, statement or numbers is not None or _on_paper(options))
    return emit(report, sources=[path], **options)


def _moment(text: str, date: dt.date) -> dt.datetime:
    try:
        if time := re.fullmatch(r"(\d\d?)[:.](\d\d)", text.strip()):
            return dt.datetime.combine(date, dt.time(int(time[1]), int(time[2])))
        if ":" in text:
            return dt.datetime.fromisoformat(text.strip())
    except ValueError:
        pass
    raise AliquotError(tr("“{text}” is not a time such as 11:30 or 2026-11-20T11:30.", text=text))


@click.command("fx-positions")
@_BOOK
@click.option("--fund", metavar="FUND", help="Only this fund.")
@_cell_option("--currency", "currency", Kind.CURRENCY, "CCY", "Only this currency, with what its position is made of.")
@click.option("--itemise", is_flag=True, help="List what every position is made of. An xlsx or a pdf always does.")
@book_options
@output_options
def fx_positions(path: Path, fund: str | None, currency: str | None, itemise: bool, **options: Any) -> int:
    """Long, short and net by currency, the overall position and its capital charge."""
    from pricing.decree.appraisal import Appraisal
    from pricing.desk.fx_positions.positions import FxPositions
    from pricing.desk.fx_positions.reports import fx_report

    positions = FxPositions(Appraisal(*open_book(path, **options)))
    return emit(fx_report(positions, fund, currency, itemise or _on_paper(options)), sources=[path], **options)


@click.command()
@_BOOK
@click.option("--month", metavar="YYYY-MM", help="The month to report.  [default: the valuation date's]")
@_cell_option("--day", "day", Kind.DATE, "DATE", "Work this day's rate through instead.")
@book_options
@output_options
def benchmark(path: Path, month: str | None, day: dt.date | None, **options: Any) -> int:
    """The ECB's long-term interest rate: daily yields, the month's mean and the bonds' attributes."""
    from pricing.conventions import dates
    from pricing.desk.benchmark.month import Benchmark, read_month
    from pricing.desk.benchmark.reports import benchmark_report, explain_day

    wanted = read_month(month) if month else None
    result = Benchmark(*open_book(path, **options), day or wanted)
    report = explain_day(result, dates.day(day)) if day else benchmark_report(result, _on_paper(options))
    return emit(report, sources=[path], **options)
