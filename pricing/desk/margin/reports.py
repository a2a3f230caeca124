"""The table of calls, the itemised statement (2(1)), and the explanation of a line."""

import math
from collections.abc import Sequence

import numpy as np

from pricing.desk.margin.calls import CUT_OFF, Margin
from pricing.desk.margin.cover import cover_of, group_columns, new_collateral_table, returned_table
from pricing.desk.margin.groups import Line
from pricing.desk.margin.lines import KINDS
from pricing.explain.steps import steps_behind, worked
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports import words
from pricing.reports.report import Block, Chart, Facts, Heading, Paragraph, Report, Series
from pricing.reports.table import Field, Table, date, money, number
from pricing.workings.formula import Cell


def call_table(margin: Margin) -> Table:
    groups, transfer = margin.groups, margin.transfer.value
    return Table.of(
        "calls",
        tr("Margin calls"),
        [
            (Field("agreement", tr("Agreement")), [group.agreement for group in groups]),
            (Field("group", tr("Group")), [group.name for group in groups]),
            (Field("fund", tr("Fund"), detail=True), margin.agreements.labels("fund").take(margin.terms)),
            (Field("counterparty", tr("Counterparty"), detail=True), margin.them.where(margin.names_party, None)),
            (Field("call", tr("Call")), [_direction(margin, one) for one in range(len(groups))]),
            (money("transfer", tr("Transfer")), transfer),
            (Field("currency", tr("Currency")), margin.currency),
            (date("deadline", tr("Due by")), margin.deadline),
            (money("exposure", tr("Exposure")), margin.exposure.value),
            (money("adjusted", tr("Adjusted")), margin.adjusted.value),
        ],
        tr("Positive when they owe us.") + " " + _notice_words(margin),
    )


def line_table(margin: Margin, group_number: int, compact: bool = False) -> Table:
    """`compact` leaves the parts of each value for the user to ask for."""
    lines, currency = margin.groups[group_number].lines, margin.currency[group_number]
    known = [not any(one.severity == "error" for one in line.part.findings.of(line.row)) for line in lines]

    def figures(values: Sequence[float]) -> list[float]:
        return [value if is_known else math.nan for value, is_known in zip(values, known, strict=True)]

    quantities = [
        line.part.sheet.numbers("quantity")[line.row] if line.part.asset[line.row] else math.nan for line in lines
    ]
    factors = [line.part.factor.value[line.row] * 100 if line.part.factor else math.nan for line in lines]
    owed_by = [tr("they") if line.they_owe else tr("we") for line in lines]
    return Table.of(
        "lines",
        tr("Lines of the exposure"),
        [
            *group_columns(margin, [group_number] * len(lines)),
            (Field("id", tr("Id")), [line.id for line in lines]),
            (Field("item", tr("Item")), [tr(KINDS[line.part.kind][0]) for line in lines]),
            (Field("owed_by", tr("Owed by")), [who if ok else None for who, ok in zip(owed_by, known, strict=True)]),
            (Field("asset", tr("Asset"), detail=compact), [line.part.asset[line.row] or None for line in lines]),
            (number("quantity", tr("Quantity"), detail=compact), quantities),
            (money("amount", tr("Amount"), detail=compact), figures([one.part.amount.value[one.row] for one in lines])),
            (Field("currency", tr("Currency"), detail=compact), [one.part.currency[one.row] or None for one in lines]),
            (number("factor_pct", tr("Counts at (%)"), 2, compact), factors),
            (number("fx_rate", tr("FX rate"), 6, compact), figures([one.part.rate.value[one.row] for one in lines])),
            (money("value", tr("Value ({currency})", currency=currency), True), figures([one.value for one in lines])),
            (Field("basis", tr("Basis"), detail=True), [tr(line.part.how[line.row]) or None for line in lines]),
        ],
    )


def margin_report(margin: Margin, numbers: Sequence[int] | None = None, statements: bool = False) -> Report:
    """The calls of these groups, by default all; with `statements`, each is itemised."""
    chosen = list(range(len(margin.groups)) if numbers is None else numbers)
    blocks: list[Block] = [call_table(margin).take(np.array(chosen, np.int64))]
    for one in chosen if statements else ():
        blocks += [Heading(_name(margin, one)), *statement(margin, one).blocks]
    problems = margin.problems
    if numbers is not None:
        problems = list(dict.fromkeys(problem for one in chosen for problem in margin.groups[one].problems))
    title = tr("Margin statement") if statements else tr("Margin calls")
    return Report(title, _subtitle(margin), blocks, {"valuation_date": margin.date}, problems, "calls")


def statement(margin: Margin, number: int, compact: bool = False) -> Report:
    """What the other party may ask for. `compact` suits a narrow pane."""
    group = margin.groups[number]
    parties = Facts([(tr("We"), margin.us[number]), (tr("They"), margin.them[number]), *_deadlines(margin, number)])
    blocks: list[Block] = [verdict(margin, number), parties]
    if group.failed:
        blocks.append(line_table(margin, number, compact))
    else:
        chart = [call_chart(margin, number)] if margin.exposure.value[number] or margin.adjusted.value[number] else []
        calculation = [line_table(margin, number, compact), *_steps(margin, number)]
        blocks += [*chart, *calculation, *_settlement(margin, number)]
    title = tr("Margin statement: {group}", group=_name(margin, number))
    return Report(title, _subtitle(margin), blocks, {"valuation_date": margin.date}, group.problems, "lines")


def verdict(margin: Margin, number: int) -> Paragraph:
    """Who owes whom, how much and by when, in one sentence."""
    if margin.failed[number]:
        return Paragraph(tr("There is no call until the errors of this group are corrected."), "error")
    transfer, currency = margin.transfer.value[number], margin.currency[number]
    if not transfer:
        if round(margin.excess.value[number], 2):
            return Paragraph(tr("The amount does not exceed the minimum transfer."), lead=tr("No transfer"))
        within = round(margin.adjusted.value[number], 2)
        text = tr("The exposure is within the threshold.") if within else tr("Nothing is owed.")
        return Paragraph(text, lead=tr("No transfer"))
    provider, receiver = margin.parties(number)
    text = tr(
        "{provider} transfers {amount} to {receiver} by {date}.",
        provider=provider,
        amount=words.cash(abs(transfer), currency),
        receiver=receiver,
        date=margin.deadline[number],
    )
    return Paragraph(text, lead=_direction(margin, number))


def call_chart(margin: Margin, number: int) -> Chart:
    """Seen from the receiver, so that the bars stand upright whoever owes."""
    names = ("exposure", "pending", "ours", "adjusted", "excess", "transfer")
    exposure, pending, ours, adjusted, excess, transfer = (float(getattr(margin, one).value[number]) for one in names)
    changes = {
        tr("Pending"): -pending,
        tr("Independent"): ours - exposure + pending,
        tr("Dispute"): adjusted - ours,
        tr("Threshold"): excess - adjusted,
        tr("Minimum"): transfer - excess,
    }
    bars = {tr("Exposure"): exposure, **{name: one for name, one in changes.items() if round(one, 2)}}
    bars[tr("Transfer")] = transfer
    values = np.array(list(bars.values())) * (1 if adjusted >= 0 else -1)
    title = (
        tr("From exposure to transfer: owed to us") if adjusted >= 0 else tr("From exposure to transfer: owed by us")
    )
    series = Series("", np.array(list(bars), object), values + 0.0, "bars")
    return Chart(title, "", margin.currency[number], [series], waterfall=True)


def explain_line(margin: Margin, line: Line) -> Report:
    part, row = line.part, line.row
    (name, paragraph), problems = KINDS[part.kind], part.findings.of(row)
    blocks: list[Block] = []
    if not any(problem.severity == "error" for problem in problems):
        text = tr("It is in our favour.") if line.they_owe else tr("It is in their favour.")
        facts = [(tr("Asset"), part.asset[row]), (tr("Currency"), part.currency[row]), (tr("Basis"), tr(part.how[row]))]
        blocks = [Paragraph(text, "applied", tr(paragraph)), Facts([fact for fact in facts if fact[1]])]
        blocks += steps_behind(part.value, row)
    return Report(f"{line.id}: {tr(name)}", _subtitle(margin), blocks, problems=problems)


def explain_trade(margin: Margin, id: str) -> Report:
    """Every line of one trade or one piece of collateral."""
    reports = [explain_line(margin, line) for group in margin.groups for line in group.lines if line.id == id]
    if not reports:
        raise AliquotError(tr("{id} is not part of any exposure on {date}.", id=id, date=margin.date))
    blocks = [block for one in reports for block in (Heading(one.title), *one.blocks)]
    problems = list(dict.fromkeys(problem for one in reports for problem in one.problems))
    return Report(id, _subtitle(margin), blocks, {"valuation_date": margin.date}, problems)


def _steps(margin: Margin, number: int) -> list[Block]:
    currency, finished = margin.currency[number], margin.finished[number]
    inputs = [margin.their_liabilities, margin.our_liabilities, margin.derivatives, margin.pending]
    if not finished:
        inputs += [margin.our_amount, margin.their_amount, *[margin.theirs] * bool(margin.disputed[number])]
        inputs += [margin.threshold, margin.minimum]
    blocks: list[Block] = [
        Heading(tr("The call")),
        Facts([(f"{tr(one.label)}, {one.symbol}", words.cash(one.value[number], currency)) for one in inputs]),
        *(worked(Cell(one, number)) for one in (margin.exposure, margin.ours)),
    ]
    if finished:
        text = tr("No trade is open, so all collateral goes back, with no threshold, minimum or independent amount.")
        return [*blocks, Paragraph(text, "applied", "2(7)")]
    if margin.disputed[number]:
        text = tr("Both parties calculated. Each signs its own figure, and half of their difference counts.")
        blocks.append(Paragraph(text, "applied", "1(3)(c)"))
    blocks += [worked(Cell(one, number)) for one in (margin.adjusted, margin.excess)]
    fields = {
        "excess": words.cash(abs(margin.excess.value[number]), currency),
        "minimum": words.cash(margin.minimum.value[number], currency),
    }
    if margin.transfer.value[number]:
        text = tr("{excess} exceeds the minimum transfer of {minimum}, so all of it moves.", **fields)
        return [*blocks, Paragraph(text, "applied", "2(6)")]
    text = tr("{excess} does not exceed the minimum transfer of {minimum}, so no cash moves.", **fields)
    return [*blocks, Paragraph(text, "skipped", "2(6)")]


def _settlement(margin: Margin, number: int) -> list[Block]:
    cover, currency = cover_of(margin, number), margin.currency[number]
    if not cover.returned and not cover.rest:
        return []
    moves = margin.transfer.value[number] or margin.finished[number]
    blocks: list[Block] = [Heading(tr("What moves") if moves else tr("What would move, but for the minimum"))]
    if cover.returned and not margin.finished[number]:
        text = tr("Collateral that the provider holds from the receiver goes back before any new is given.")
        blocks.append(Paragraph(text, "applied", "2(3)"))
    if cover.returned:
        blocks.append(returned_table(margin, number, cover))
    if margin.finished[number] and margin.pending.value[number]:
        blocks.append(Paragraph(tr("Part of it has been called already, and is not in the transfer."), "notice"))
    if cover.rest:
        text = tr("{amount} is covered with eligible collateral of the provider's choice.",
                  amount=words.cash(cover.rest, currency))  # fmt: skip
        blocks += [Paragraph(text, "applied", "2(4), (5)"), new_collateral_table(margin, number, cover)]
    return blocks


def _deadlines(margin: Margin, number: int) -> list[tuple[str, str]]:
    if margin.failed[number] or not margin.transfer.value[number]:
        return []
    if margin.notice:
        received = tr("{time}, Prague time", time=f"{margin.notice:%Y-%m-%d %H:%M}")
        return [(tr("Notice received"), received), (tr("Due by, 2(2)"), str(margin.deadline[number]))]
    text = tr(
        "{early} for a notice before 11:00 Prague time on {date}; {late} for one later that day",
        early=margin.deadline[number],
        date=margin.date,
        late=margin.deadlines(margin.date, before_cut_off=False)[number],
    )
    return [(tr("Due by, 2(2)"), text)]


def _direction(margin: Margin, number: int) -> str:
    transfer = margin.transfer.value[number]
    if margin.failed[number]:
        return tr("No call")
    if not transfer:
        return tr("No transfer")
    if margin.finished[number]:
        return tr("They return") if transfer > 0 else tr("We return")
    return tr("They owe us") if transfer > 0 else tr("We owe them")


def _notice_words(margin: Margin) -> str:
    if margin.notice:
        return tr("Deadlines are for a notice received {time}, Prague time.", time=f"{margin.notice:%Y-%m-%d %H:%M}")
    return tr("Deadlines are for a notice before {time} Prague time on the valuation date.", time=f"{CUT_OFF:%H:%M}")


def _name(margin: Margin, number: int) -> str:
    return f"{margin.groups[number].agreement} · {margin.groups[number].name}"


def _subtitle(margin: Margin) -> str:
    return tr("{date} · Margin Maintenance Annex of the Czech Banking Association, 2006", date=margin.date)
