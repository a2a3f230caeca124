"""One piece of collateral exchanged for another (3), tried out before it is booked."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from pricing.book.book import Book
from pricing.desk.margin.assets import rounded_up, worth_of
from pricing.desk.margin.calls import Margin
from pricing.desk.margin.cover import last_percentage
from pricing.desk.margin.groups import Line
from pricing.desk.margin.reports import verdict
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports import words
from pricing.reports.report import Block, Paragraph, Report
from pricing.reports.table import Field, Table, money


@dataclass(frozen=True)
class Trial:
    """`book` has the substitution booked; `quantity` is of the new asset."""

    book: Book
    quantity: float
    report: Report


def substitute(
    margin: Margin,
    id: str,
    asset: str,
    quantity: float | None = None,
    valuation_pct: float | None = None,
    returned: float | None = None,
) -> Trial:
    """By default all of the collateral `id` goes back, and as much of `asset` comes as covers the same."""
    number, line = _collateral(margin, id)
    group, currency, asset = margin.groups[number], margin.currency[number], margin.eligibility.name(asset.strip())
    whole = float(line.part.sheet.numbers("quantity")[line.row])
    returned = whole if returned is None else returned
    percent = last_percentage(margin, group.agreement, asset) if valuation_pct is None else valuation_pct
    if not 0 < returned <= whole:
        raise AliquotError(tr("Of {id}, above 0 and up to {most} can go back.", id=id, most=words.figure(whole)))
    if not 0 < percent <= 100 or not (quantity is None or 0 < quantity < math.inf):
        raise AliquotError(tr("The quantity must be above 0, and the valuation percentage above 0 and up to 100."))
    unit, cash, new_currency = _unit_value(margin, asset, currency)
    released = abs(line.value) * returned / whole
    needed = rounded_up(released / (unit * percent / 100), cash)
    quantity = needed if quantity is None else quantity
    new = {"asset": asset, "quantity": quantity, "valuation_pct": percent}
    after = Margin(_booked(margin, line, returned, new, new_currency), margin.date, margin.notice)
    (same,) = after.find(group.agreement, group.name)

    fields = {"quantity": words.figure(needed), "asset": asset, "value": words.cash(released, currency)}
    blocks: list[Block] = [
        Paragraph(tr("It takes {quantity} of {asset} to replace the {value} that goes back.", **fields), "applied")
        if quantity >= needed
        else Paragraph(tr("Too little: it takes {quantity} of {asset} to replace {value}.", **fields), "warning"),
        _consent(margin, group.terms, asset, cash, not line.they_owe),
        Table.of(
            "substitution",
            tr("The exchange"),
            [
                (Field("side", tr("Side")), [tr("goes back"), tr("comes instead")]),
                (Field("asset", tr("Asset")), [line.part.asset[line.row], asset]),
                (money("quantity", tr("Quantity")), [returned, quantity]),
                (
                    money("credit", tr("Covers ({currency})", currency=currency)),
                    [released, quantity * unit * percent / 100],
                ),
            ],
        ),
        _comparison(margin, number, after, same),
        verdict(after, same),
    ]
    subtitle = tr("{agreement} · {group} · a trial, not booked", agreement=group.agreement, group=group.name)
    errors = [problem for problem in after.groups[same].problems if problem.severity == "error"]
    report = Report(tr("Substitution of {id}", id=id), subtitle, blocks, {"quantity_needed": needed}, errors)
    return Trial(after.book, quantity, report)


def _collateral(margin: Margin, id: str) -> tuple[int, Line]:
    for number, group in enumerate(margin.groups):
        for line in group.lines:
            if line.is_collateral and line.id == id:
                if errors := [problem for problem in group.problems if problem.severity == "error"]:
                    raise AliquotError(str(errors[0]))
                return number, line
    raise AliquotError(tr("No collateral with the id {id} is held or posted on {date}.", id=id, date=margin.date))


def _unit_value(margin: Margin, asset: str, currency: str) -> tuple[float, bool, str]:
    """What one unit is worth in `currency`, whether it is cash, and its own currency."""
    if not margin.eligibility.is_asset(asset):
        raise AliquotError(tr("{asset} is neither a currency nor a security of the book.", asset=asset))
    with np.errstate(all="ignore"):
        worth = worth_of(margin.appraisal.securities, Labels.of([asset]), currency)
    if errors := [problem for problem in worth.findings.of(0) if problem.severity == "error"]:
        raise AliquotError(str(errors[0]))
    if not worth.unit[0] > 0:
        raise AliquotError(tr("{asset} is worth nothing, so it cannot serve as collateral.", asset=asset))
    return float(worth.unit[0]), bool(worth.is_cash[0]), worth.currency[0]


def _booked(margin: Margin, line: Line, returned: float, new: dict[str, object], new_currency: str) -> Book:
    sheet, row = line.part.sheet, line.row
    taken, left = sheet.labels("id").code_of, float(sheet.numbers("quantity")[row]) - returned
    free_id = next(name for name in (f"{line.id}-{n}" for n in count(2)) if name not in taken)
    record = {**sheet.record(row), **new, "id": free_id, "date": margin.date, "distribution": None}
    if left > 0:
        sheet = sheet.with_cells({(row, "quantity"): left})
    else:
        if sheet.has("distribution")[row]:
            # It stays owed, and a row's distribution is in its asset's currency.
            rate = margin.market.fx.conversion(line.part.currency[row], new_currency).rate
            record["distribution"] = float(sheet.numbers("distribution")[row]) * rate
        sheet = sheet.without_rows([row])
    return margin.book.with_sheets(sheet.with_rows([{name: one for name, one in record.items() if one is not None}]))


def _consent(margin: Margin, terms: int, asset: str, cash: bool, we_receive: bool) -> Paragraph:
    reason = margin.eligibility.assets(terms, we_receive).get(asset)
    if reason is None:
        return Paragraph(tr("{asset} is not eligible, so the receiver must consent.", asset=asset), "warning", "3")
    if cash:
        return Paragraph(tr("{asset} is eligible: {reason}.", asset=asset, reason=reason), "applied", "2(4)")
    text = tr("{asset} is eligible: {reason}. Securities are replaced by it without the receiver's consent.",
              asset=asset, reason=reason)  # fmt: skip
    return Paragraph(text, "applied", "3(a)")


def _comparison(before: Margin, number: int, after: Margin, same: int) -> Table:
    old = np.array([one.value[number] for one in (before.exposure, before.adjusted, before.transfer)])
    new = np.array([one.value[same] for one in (after.exposure, after.adjusted, after.transfer)])
    return Table.of(
        "effect",
        tr("Effect on the call ({currency})", currency=before.currency[number]),
        [
            (Field("figure", tr("Figure")), [tr("Exposure"), tr("Adjusted"), tr("Transfer")]),
            (money("before", tr("Before")), old),
            (money("after", tr("After")), new),
            (money("change", tr("Change")), new - old),
        ],
    )
