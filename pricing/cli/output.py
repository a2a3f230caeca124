"""What every command does with its report: show it, or write it to a file."""

import functools
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pricing.cli import streams
from pricing.files import writing
from pricing.language import LANGUAGES, current, system_language, tr, use
from pricing.problems import AliquotError, Problem
from pricing.reports.report import Report

_FOR_PROGRAMS = ("json", "csv")


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --format, --output and --language, which reach the command as `format`, `output` and `language`.

    The language is set, and a wrong --output refused, before the command does any work.
    """

    @click.option(
        "--format",
        type=click.Choice(["table", *_FOR_PROGRAMS], case_sensitive=False),
        help="What goes to standard output.  [default: table; with --output, nothing]",
    )
    @click.option(
        "--output",
        "-o",
        type=click.Path(dir_okay=False, readable=False, path_type=Path),
        help="Write the report to this xlsx, pdf, csv or json file.",
    )
    @click.option(
        "--language",
        type=click.Choice(list(LANGUAGES), case_sensitive=False),
        help="The language of the words.  [default: the system's; English for JSON and CSV]",
    )
    @functools.wraps(command)
    def run(*arguments: Any, format: str | None, output: Path | None, language: str | None, **options: Any) -> Any:
        file_format = writing.report_format(output) if output else None
        for_programs = format in _FOR_PROGRAMS or file_format in _FOR_PROGRAMS
        before = current()
        use(language or ("en" if for_programs else system_language()))
        try:
            return command(*arguments, format=format, output=output, language=language, **options)
        finally:
            use(before)

    return run


def emit(
    report: Report,
    *,
    sources: Iterable[Path | str] = (),
    format: str | None = None,
    output: Path | None = None,
    workbook: Callable[[Path], Sequence[Problem] | None] | None = None,
    with_files: Iterable[str] = (),
    **_other_options: object,
) -> int:
    """Show or write `report` and return the exit status.

    `sources` are the files and folders that were read, besides those of --with.
    `workbook` writes an xlsx in place of the report's own, and may return problems of that file.
    """
    if output:
        refuse_to_overwrite(sources, output, with_files)
        if workbook and writing.report_format(output) == "xlsx":
            report = replace(report, problems=[*report.problems, *(workbook(output) or ())])
        else:
            writing.write_report(report, output)
    if not output or format not in (None, writing.report_format(output)):
        with streams.until_reader_leaves():
            _show(report, format)
    if report.problems:
        from pricing.cli.terminal import show_problems

        if sys.stdout.isatty():
            print(file=sys.stderr)
        show_problems(report.problems)
    if output:
        streams.tell(tr("Written: {file}", file=output))
    return int(report.has_errors)


def refuse_to_overwrite(sources: Iterable[Path | str], target: Path, with_files: Iterable[str] = ()) -> None:
    """Raise if `target` is, under any name, a file that was read or a sheet of a folder that was."""
    if not target.exists():
        return
    added = (name for option in with_files for name in (option, option.partition("=")[2]) if name)
    for source in map(Path, (*sources, *added)):
        sheets = [file for file in source.iterdir() if file.suffix.lower() == ".csv"] if source.is_dir() else []
        if any(file.exists() and file.samefile(target) for file in (source, *sheets)):
            raise AliquotError(tr("{file} is an input of this command. Write to another file.", file=target))


def _show(report: Report, format: str | None) -> None:
    if format == "json":
        from pricing.files.writing.report_json import report_json

        streams.write_data(report_json(report))
    elif format == "csv":
        from pricing.files.writing.csv_text import report_csv

        streams.write_data(report_csv(report, line_end="\n"))
    else:
        from pricing.cli.terminal import show_report

        show_report(report)
