"""A valuation's positions with the reviewer's latest mark on each."""

from collections.abc import Sequence

import numpy as np

from pricing.arrays import at
from pricing.files.sealing import journal_table
from pricing.files.workspace import Entry
from pricing.labels import Labels
from pricing.language import tr
from pricing.reports.report import Paragraph, Report
from pricing.reports.table import Field, Table, money
from pricing.review.positions import Held
from pricing.valuation import Valuation

_OF_MARK = ("status", "mark", "comment", "user", "time")


def sign_off(valuation: Valuation, entries: Sequence[Entry], fund: str | None = None) -> Report:
    """The tables are `positions` and that date's `journal`. A mark with no fund holds for every fund."""
    held, journal = Held(valuation), journal_table([one for one in entries if one.date == valuation.date])
    latest = np.full(len(held), -1)
    keys = held.find(*(Labels.of(journal[key].tolist()) for key in ("fund", "id")))
    for row, key in enumerate(keys.tolist()):
        if key >= 0 or not journal["fund"][row]:
            latest[key if key >= 0 else held.ids.among(journal["id"][row])] = row
    columns = [
        (Field("fund", tr("Fund")), held.fund),
        (Field("id", tr("Id")), held.ids),
        (Field("name", tr("Name")), held.column("name")),
        (money("value", tr("Value")), np.round(held.value, 2)),
        (Field("rule", tr("Rule")), held.column("rule")),
        *((one, at(journal[one.key], latest)) for one in journal.fields if one.key in _OF_MARK),
    ]
    table = Table.of("positions", tr("Positions"), columns)
    if fund:
        table, journal = (one.take(np.flatnonzero(one["fund"] == fund)) for one in (table, journal))
    accepted, queried = (int((table["status"] == status).sum()) for status in ("accepted", "queried"))
    text = tr(
        "Accepted: {accepted}. Queried: {queried}. Not marked: {open}.",
        accepted=accepted,
        queried=queried,
        open=len(table) - accepted - queried,
    )
    verdict = Paragraph(text, "warning" if queried else "applied" if accepted == len(table) else "notice")
    return Report(tr("Sign-off"), str(valuation.date), [verdict, table, journal], {"valuation_date": valuation.date})
