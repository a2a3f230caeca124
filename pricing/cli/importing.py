"""`aliquot import`: add a file in any layout to a book."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from pricing.book.book import Book
from pricing.book.spelling.words import fold
from pricing.cli import streams
from pricing.cli.books import book_options, open_book, split_id
from pricing.cli.output import emit, output_options, refuse_to_overwrite
from pricing.files.reading.conventions import Hints
from pricing.files.reading.importing import remembered
from pricing.files.reading.importing.extract import missing_fields
from pricing.files.reading.importing.guess import guess_mapping
from pricing.files.reading.importing.mapping import UNITS, ImportMapping
from pricing.files.reading.importing.plan import plan_import
from pricing.files.reading.importing.source import Source
from pricing.files.reading.names import sheet_named
from pricing.files.reading.publishers import Published, read_published
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.table import Field, Table

_LINES_SHOWN = 20


def _pairs(_context: click.Context, _option: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    if odd := [text for text in texts if "=" not in text]:
        raise click.BadParameter(f"“{odd[0]}” has no equals sign.")
    return {key.strip(): value.strip() for key, _, value in (text.rpartition("=") for text in texts)}


@click.command("import")
@click.argument("book_path", metavar="BOOK", type=click.Path(path_type=Path))
@click.argument("file", metavar="[ID=]FILE")
@click.option("--save", metavar="TARGET", type=click.Path(path_type=Path), help="Write the book with the new rows.")
@click.option("--mapping", metavar="NAME", help="A remembered mapping, or a JSON file of one.")
@click.option("--remember", metavar="NAME", help="Remember the mapping under this name.")
@click.option("--into", metavar="SHEET", multiple=True, help="A sheet to fill; repeatable.  [default: guessed]")
@click.option("--sheet", metavar="NAME", help="The file's sheet.")
@click.option("--header-row", type=click.IntRange(0), help="The row of the titles; 0 for none.")
@click.option("--last-row", type=click.IntRange(1), help="The last row of the table.")
@click.option("--column", "columns", metavar="TITLE=KEY", multiple=True, callback=_pairs, help="No KEY: skip it.")
@click.option("--unit", "units", metavar="TITLE=UNIT", multiple=True, callback=_pairs, help=", ".join(UNITS) + ".")
@click.option("--set", "constants", metavar="KEY=VALUE", multiple=True, callback=_pairs, help="A value for every row.")
@click.option("--only", metavar="TITLE=TEXT", help="Take only the rows with this text.")
@click.option("--across/--mean", default=None, help="Several columns of one figure are series, or are averaged.")
@click.option("--replace/--no-replace", default=None, help="Remove the funds' rows that the file does not list.")
@click.option("--keep-terms/--update-terms", default=None, help="Leave the securities that the book has as they are.")
@book_options
@output_options
def import_(book_path: Path, file: str, save: Path | None, remember: str | None, **options: Any) -> int:
    """Show what FILE would add to BOOK, change and reject. With --save, write the result.

    A publisher's file is recognised. Any other is read by the mapping that fits it, or by a guess, which the
    options correct. BOOK changes only when it is also the TARGET.
    """
    book, date = open_book(book_path, **options)
    id, path = split_id(file)
    hints = Hints(options["decimal"], options["day_first"], options["encoding"])
    is_mapped = options["mapping"] or options["into"] or options["columns"]
    found = Source.read(path, hints.encoding) if is_mapped else read_published(path, hints)
    if isinstance(found, Published):
        if found.needs_id and not id:
            raise AliquotError(tr("{file} is a price history. Say whose it is: ID={file}", file=path))
        plan = found.plan(book, id, options["constants"].get("currency", ""))
        report = plan.report(_LINES_SHOWN)
    else:
        mapping = _mapping(found, book, id, options).settled_by(hints)
        plan = plan_import(found, mapping, book, date)
        report = plan.report(_LINES_SHOWN)
        report = replace(report, blocks=[*report.blocks, _mapping_table(mapping)])
        if remember:
            remembered.remember(remember, mapping)
    if save:
        from pricing.files.writing import write_book

        refuse_to_overwrite([path], save)
        write_book(plan.book, save)
    status = emit(report, sources=[book_path, path], **options)
    streams.tell(tr("Written: {file}", file=save) if save else tr("Nothing was written. Add --save TARGET to do so."))
    return status


def _mapping(source: Source, book: Book, id: str, options: dict[str, Any]) -> ImportMapping:
    place = {"sheet": options["sheet"], "header": options["header_row"], "last_row": options["last_row"]}
    place = {key: value for key, value in place.items() if value is not None}
    fitting = {} if options["mapping"] or options["into"] or place else remembered.recall(source)
    if len(fitting) > 1:
        text = tr("Several remembered mappings fit {file}: {names}. Choose one with --mapping.")
        raise AliquotError(text.format(file=source.name, names=", ".join(fitting)))
    if options["mapping"]:
        mapping = replace(remembered.applied(remembered.load_mapping(options["mapping"]), source), **place)
    else:
        targets = [_sheet_name(name.strip()) for names in options["into"] for name in names.split(",")]
        mapping = next(iter(fitting.values()), None) or guess_mapping(source, book, targets=targets, **place)
    titles = {fold(title): title for title in source.columns(mapping)[0]}

    def by_title(pairs: dict[str, str]) -> dict[str, str]:
        return {
            title if title in titles.values() else titles.get(fold(title), title): one for title, one in pairs.items()
        }

    chosen, constants = by_title(options["columns"]), options["constants"] | ({"id": id} if id else {})
    taken = {*chosen.values(), *constants}
    columns = {title: name for title, name in mapping.columns.items() if name not in taken} | chosen
    units = {title: unit for title, unit in mapping.units.items() if columns.get(title) == mapping.columns[title]}
    title, _, text = (options["only"] or "").partition("=")
    mapping = replace(
        mapping,
        columns={title: name for title, name in columns.items() if name},
        units={title: unit for title, unit in (units | by_title(options["units"])).items() if unit},
        constants=mapping.constants | constants,
        only=next(iter(by_title({title: text}).items())) if title else mapping.only,
        **{key: options[key] for key in ("across", "replace", "keep_terms") if options[key] is not None},
    )
    if missing := missing_fields(mapping):
        raise AliquotError(
            tr(
                "To fill {sheets}, give {names} with --column TITLE=KEY or --set KEY=VALUE. The titles are: {titles}.",
                sheets=", ".join(mapping.targets),
                names=", ".join(missing),
                titles=", ".join(titles.values()),
            )
        )
    return mapping


def _sheet_name(name: str) -> str:
    spec = sheet_named(name)
    if spec is None:
        raise AliquotError(tr("{name} is not a sheet of a book.", name=name))
    return spec.name


def _mapping_table(mapping: ImportMapping) -> Table:
    fields = [Field("key", tr("Column")), Field("from", tr("From")), Field("unit", tr("Unit"))]
    rows = [{"key": key, "from": title, "unit": mapping.units.get(title)} for title, key in mapping.columns.items()]
    rows += [{"key": key, "from": f"= {text}"} for key, text in mapping.constants.items()]
    return Table.from_rows("mapping", tr("Mapping"), fields, rows)
