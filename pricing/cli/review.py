"""aliquot check, reconcile, attribute, scenarios, overrides, seal and verify."""

import datetime as dt
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pricing.book.sheets.review import LIMIT_VALUES, THEIRS
from pricing.cli.books import book_options, date_option, open_book
from pricing.cli.output import emit, output_options, refuse_to_overwrite
from pricing.files import review_sample, sealing, workspace
from pricing.files.reading.conventions import Hints
from pricing.files.theirs import read_theirs
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.report import Report
from pricing.reports.table import Table
from pricing.review import attribution, reconciliation
from pricing.review.checks import run_checks
from pricing.review.history import nav_history
from pricing.review.limits import with_limit
from pricing.review.overrides import register
from pricing.review.portfolio import business_day_before
from pricing.review.scenarios import run_scenarios
from pricing.valuation import Valuation, value
from pricing.valuation.report import check_fund

_PATH = click.Path(readable=False, path_type=Path)
_BOOK = click.argument("path", metavar="BOOK", type=_PATH)
_FUND = click.option("--fund", metavar="FUND", help="Only this fund.")
_LIMIT = click.FloatRange(0, 1e15)
_SEALED_RUN = re.compile(r"(.+\.aliquot)#(\d{1,9})", re.IGNORECASE)


def _pairs(option: str, texts: tuple[str, ...], names: list[str]) -> dict[str, str]:
    pairs = {name.strip(): rest.strip() for name, _, rest in (text.partition("=") for text in texts)}
    if not all(name in names and rest for name, rest in pairs.items()):
        raise click.BadParameter(f"Give NAME=…, where NAME is one of: {', '.join(names)}.", param_hint=option)
    return pairs


def _valued(path: Path, fund: str | None, options: dict[str, Any]) -> Valuation:
    valuation = value(*open_book(path, **options))
    check_fund(valuation, fund)
    return valuation


@click.command()
@_BOOK
@_FUND
@click.option("--limit", "limits", metavar="CHECK=LIMIT", multiple=True, help="In place of the book's limit.")
@book_options
@output_options
def check(path: Path, fund: str | None, limits: tuple[str, ...], **options: Any) -> int:
    """Suspicious prices, FX rates and overrides, ranked by their effect on NAV."""
    wanted = _pairs("--limit", limits, [one.name for one in LIMIT_VALUES])
    book, date = open_book(path, **options)
    for name, text in wanted.items():
        book = with_limit(book, name, _LIMIT(text, None, None))
    valuation = value(book, date)
    check_fund(valuation, fund)
    return emit(run_checks(valuation, fund), sources=[path], **options)


@click.command()
@click.argument("path", metavar="BOOK", type=_PATH, required=False)
@click.argument("theirs", type=_PATH, required=False)
@_FUND
@click.option("--tolerance", type=_LIMIT, metavar="MONEY", help="A break exceeds it.  [default: the book's, else 0.05]")
@click.option("--tolerance-bp", type=_LIMIT, metavar="BP", help="And this share of NAV.  [default: the book's, else 0]")
@click.option("--sheet", metavar="NAME", help="The sheet of THEIRS.")
@click.option("--column", "columns", metavar="NAME=TITLE", multiple=True, help="Their title for id, value and so on.")
@click.option("--sample", is_flag=True, help="Try it on the sample book and its depository's file.")
@book_options
@output_options
def reconcile(
    path: Path | None,
    theirs: Path | None,
    fund: str | None,
    tolerance: float | None,
    tolerance_bp: float | None,
    sheet: str | None,
    columns: tuple[str, ...],
    sample: bool,
    **options: Any,
) -> int:
    """Our values against THEIRS, a table with id and value. The exit status is 1 if there are breaks."""
    if sample and not path:
        path, theirs = review_sample.BOOK, review_sample.THEIRS
    if path is None or theirs is None:
        raise click.UsageError("Give BOOK and THEIRS, or --sample alone.")
    hints = Hints(options["decimal"], options["day_first"], options["encoding"])
    other = read_theirs(theirs, hints, sheet, _pairs("--column", columns, list(THEIRS.by_name)))
    report = reconciliation.reconcile(
        _valued(path, fund, options),
        other.sheet,
        fund,
        tolerance=tolerance,
        tolerance_bp=tolerance_bp,
        notes=other.notes,
    )
    return max(emit(report, sources=[path, theirs], **options), int(len(report.tables["breaks"]) > 0))


@click.command()
@click.argument("old", type=_PATH, required=False)
@click.argument("new", type=_PATH, required=False)
@_FUND
@date_option("--old-date", help="The date of OLD; --date is that of NEW.  [default: the book's]")
@click.option("--sample", is_flag=True, help="Try it on the sample book and its previous day.")
@book_options
@output_options
def attribute(
    old: Path | None, new: Path | None, fund: str | None, old_date: dt.date | None, sample: bool, **options: Any
) -> int:
    """Why the NAV moved from OLD to NEW: time, rates, spreads, prices, FX and holdings.

    Each is a book, or a sealed run written as WORKSPACE.aliquot#NUMBER. One book alone is compared with its
    previous business day, or with --old-date.
    """
    if sample and not old:
        new = review_sample.BOOK
        before, after = value(review_sample.previous_day()), _side(new, options)
    elif old is None:
        raise click.UsageError("Give OLD and NEW, one book, or --sample.")
    elif new is None:
        after = _side(old, options)
        before = value(after.book, old_date or business_day_before(after.appraisal.market))
    else:
        before, after = _side(old, options | {"date": old_date}), _side(new, options)
    check_fund(before if fund in before.fund_table["fund"].tolist() else after, fund)
    sources = [_SEALED_RUN.sub(r"\1", str(one)) for one in (old, new) if one]
    return emit(attribution.attribute(before, after, fund), sources=sources, **options)


def _side(path: Path, options: dict[str, Any]) -> Valuation:
    if path.exists() or not (sealed := _SEALED_RUN.fullmatch(str(path))):
        return _valued(path, None, options)
    if options["date"] or options["with_files"]:
        raise AliquotError(tr("A sealed run has its own date and market data. Give it without them."))
    return sealing.revalue(Path(sealed[1]), sealing.run_numbered(Path(sealed[1]), int(sealed[2])))


@click.command()
@_BOOK
@_FUND
@click.option("--scenario", "only", metavar="NAME", multiple=True, help="Only this one, with its positions.")
@date_option("--from", "first", help="Instead: the NAV of today's holdings on each business day from this one.")
@date_option("--to", "last", help="The last of those days.  [default: the valuation date]")
@book_options
@output_options
def scenarios(
    path: Path, fund: str | None, only: tuple[str, ...], first: dt.date | None, last: dt.date | None, **options: Any
) -> int:
    """The NAV under the ready-made scenarios and those on the sheet Scenarios, or over a range of dates."""
    if (last and not first) or (first and only):
        raise click.UsageError("--to needs --from, and --scenario goes with neither.")
    valuation = _valued(path, fund, options)
    if first:
        return emit(nav_history(valuation, first, last or valuation.date, fund), sources=[path], **options)
    report = run_scenarios(valuation, fund, only)
    if not only and not options["output"] and options["format"] != "json":
        kept = [block for block in report.blocks if not (isinstance(block, Table) and block.key == "positions")]
        report = replace(report, blocks=kept)
    return emit(report, sources=[path], **options)


@click.command()
@_BOOK
@_FUND
@book_options
@output_options
def overrides(path: Path, fund: str | None, **options: Any) -> int:
    """The register of overrides, each with its effect against the standard rule."""
    return emit(register(_valued(path, fund, options), fund), sources=[path], **options)


@click.command()
@_BOOK
@_FUND
@click.option("--into", type=_PATH, metavar="WORKSPACE", help="Where to seal it; made if need be.  [default: BOOK]")
@click.option("--note", default="", help="Kept with the run.")
@book_options
@output_options
def seal(path: Path, fund: str | None, into: Path | None, note: str, **options: Any) -> int:
    """Store a valuation's inputs and results in a workspace, under a SHA-256."""
    target = into or path
    if target.suffix.lower() != workspace.SUFFIX:
        raise AliquotError(tr("Runs are sealed in a workspace. Name one with --into NAME.aliquot."))
    if options["output"]:
        refuse_to_overwrite([path], options["output"], options["with_files"])
    valuation = _valued(path, fund, options)
    sealing.check_sealable(valuation, fund)
    if not target.exists():
        workspace.save(valuation.book, target)
    run = sealing.seal(target, valuation, fund, note)
    return emit(
        Report(tr("Run {number} is sealed", number=run.number), target.name, [sealing.run_table([run])]), **options
    )


@click.command()
@click.argument("path", metavar="WORKSPACE", type=_PATH)
@date_option("--date", help="Only the runs of this valuation date.")
@output_options
def verify(path: Path, date: dt.date | None, **options: Any) -> int:
    """Check every sealed run's digests and value it again. The exit status is 1 on any alteration or difference."""
    return emit(sealing.verify(path, date), sources=[path], **options)
