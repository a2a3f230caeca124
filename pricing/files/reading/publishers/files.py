"""Telling a publisher's file from any other, and planning its import."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.sheets import INSTRUMENTS
from pricing.files.reading.conventions import Hints
from pricing.files.reading.formats import grids_in, read_bytes
from pricing.files.reading.importing.plan import Plan, plan_rows
from pricing.files.reading.importing.source import Source
from pricing.files.reading.publishers import histories, rates
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem

_NO_HINTS = Hints()
_SUSPECT_RATIO = 30


@dataclass(frozen=True, eq=False)
class Published:
    """Rows for FxRates, or for Prices. A price history does not say whose it is."""

    file: str
    sheet: Sheet

    @property
    def needs_id(self) -> bool:
        return self.sheet.name == "Prices"

    def plan(self, book: Book, id: str = "", currency: str = "") -> Plan:
        """`currency` is that of a price history, where it is not the instrument's."""
        if not self.needs_id:
            return plan_rows(self.file, [self.sheet], book)
        owner = next((book[name] for name in INSTRUMENTS if id in book[name].labels("id").distinct()), None)
        if owner is None:
            raise AliquotError(tr("The book has no instrument {id}. Add it first, or correct the id.", id=id))
        sheet = self.sheet.with_column("id", Labels.repeat(id, len(self.sheet)))
        if currency:
            sheet = sheet.with_column("currency", Labels.repeat(currency, len(sheet)))
        notes = []
        if not currency and (self._is_from_london(owner, id) or _differs_a_hundredfold(sheet, book["Prices"], id)):
            message = tr("The prices of {id} in {file} may be in another unit, such as pence.", id=id, file=self.file)
            remedy = tr("Check the instrument's currency: GBp is pence, and GBP pounds.")
            notes.append(Problem("warning", "price_unit", message, remedy, Place("Prices", file=self.file), id))
        return plan_rows(self.file, [sheet], book, notes)

    def _is_from_london(self, owner: Sheet, id: str) -> bool:
        """Yahoo's BP.L and Stooq's bp_uk are in pence."""
        in_pounds = (
            "currency" in owner.spec and (owner.labels("id").among(id) & owner.labels("currency").among("GBP")).any()
        )
        return bool(in_pounds and histories.LONDON.search(self.file))


def read_published(path: Path, hints: Hints = _NO_HINTS) -> Published | Source:
    """A publisher's rows; any other file comes back as a source for a mapping."""
    return published_in(read_bytes(path), path.name, hints)


def published_in(data: bytes, file: str, hints: Hints = _NO_HINTS) -> Published | Source:
    if (sheet := rates.from_xml(data, file)) is not None:
        return Published(file, sheet)
    source = Source.of(file, grids_in(data, file, hints.encoding))
    for reader in (rates.ecb_table, rates.sdmx_table, rates.cnb_day, rates.cnb_year, histories.price_history):
        if len(source.grids) == 1 and (sheet := reader(source.grids[0], hints)) is not None:
            return Published(file, sheet)
    return source


def _differs_a_hundredfold(new: Sheet, prices: Sheet, id: str) -> bool:
    """Compares the book's latest price with the history's nearest."""
    rows = np.flatnonzero(prices.labels("id").among(id) & prices.has("date") & ~prices.has("currency"))
    usable = np.flatnonzero(new.has("date") & new.has("price"))
    if not len(rows) or not len(usable):
        return False
    row = rows[np.argmax(prices.dates("date")[rows])]
    nearest = usable[np.argmin(np.abs(new.dates("date")[usable] - prices.dates("date")[row]))]
    low, high = sorted((prices.numbers("price")[row], new.numbers("price")[nearest]))
    return bool(high > _SUSPECT_RATIO * low)
