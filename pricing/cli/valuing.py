"""aliquot value, explain, curve and risk."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pricing import valuation
from pricing.cli.books import book_options, open_book
from pricing.cli.output import emit, output_options
from pricing.explain.curve import curve_report
from pricing.files import writing
from pricing.valuation.problems import problems_of
from pricing.valuation.report import check_fund

_BOOK = click.argument("path", metavar="BOOK", type=click.Path(readable=False, path_type=Path))
_FUND = click.option("--fund", metavar="FUND", help="Only this fund.")


@click.command()
@_BOOK
@_FUND
@book_options
@output_options
def value(path: Path, fund: str | None, **options: Any) -> int:
    """Each fund's NAV and unit value, and every position's value.

    With --output FILE.xlsx it writes a workbook in which every value is a live formula.
    """
    result = valuation.value(*open_book(path, **options))
    report = result.report(fund)
    return emit(report, sources=[path], workbook=lambda file: writing.write_valuation(result, file, fund), **options)


@click.command()
@_BOOK
@click.argument("id")
@click.option("--fund", metavar="FUND", help="The fund whose lot to explain.  [default: the first that holds it]")
@book_options
@output_options
def explain(path: Path, id: str, fund: str | None, **options: Any) -> int:
    """Why one instrument has its value: rules, inputs, formulas and cash flows."""
    result = valuation.value(*open_book(path, **options))
    check_fund(result, fund)
    return emit(result.explain(id, fund), sources=[path], **options)


@click.command()
@_BOOK
@click.argument("name")
@book_options
@output_options
def curve(path: Path, name: str, **options: Any) -> int:
    """The pillars and zero rates of one curve (Annex 15)."""
    return emit(curve_report(*open_book(path, **options), name), sources=[path], **options)


@click.command()
@_BOOK
@_FUND
@book_options
@output_options
def risk(path: Path, fund: str | None, **options: Any) -> int:
    """Modified duration, DV01 and key-rate DV01, with each position's part."""
    result = valuation.value(*open_book(path, **options))
    check_fund(result, fund)
    report = result.risk.report(fund)
    errors = [problem for problem in problems_of(result.appraisal, fund) if problem.severity == "error"]
    return emit(replace(report, problems=[*errors, *report.problems]), sources=[path], **options)
