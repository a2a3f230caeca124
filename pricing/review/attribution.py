"""Why the NAV moved: a full revaluation after each kind of input, in a fixed order."""

from dataclasses import replace
from typing import Any

import numpy as np

from pricing.arrays import Floats, at, given
from pricing.decree.appraisal import Appraisal
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.problems import Problem
from pricing.reports.report import Block, Chart, Paragraph, Report, Series
from pricing.reports.table import Field, Table, money
from pricing.review.payments import payments_until
from pricing.review.positions import Keys, Progress, errors_of, identity, of_funds, unwatched
from pricing.review.steps import steps
from pricing.valuation import Valuation

CAUSES = {
    "time": mark("Time"),
    "rates": mark("Rates"),
    "spreads": mark("Spreads"),
    "prices": mark("Prices"),
    "fx": mark("FX"),
    "holdings": mark("Holdings"),
}


def attribute(old: Valuation, new: Valuation, fund: str | None = None, progress: Progress = unwatched) -> Report:
    """The tables are `funds`, `rule_changes` and `positions`; there is a waterfall for each fund that has figures."""
    keys = Keys(identity(old.appraisal), identity(new.appraisal))
    # Market data can only be carried forwards, so a step back in time is the step forwards, negated.
    if new.date < old.date:
        levels = _levels(keys, new.appraisal, old.appraisal, progress)
        start, end, causes = levels[-1], levels[0], -np.diff(levels, axis=0)
    else:
        levels = _levels(keys, old.appraisal, new.appraisal, progress)
        start, end, causes = levels[0], levels[-1], np.diff(levels, axis=0)
    funds, problems = _funds(old, new, keys, causes, fund)
    currencies = [one.appraisal.funds.currency.take(keys.fund.rows_in(one.appraisal.funds.names)) for one in (old, new)]
    causes[:, ~given(end - start) | ~currencies[0].same_as(currencies[1])] = np.nan
    positions = _positions(old, new, keys, start, end, causes)
    if fund is not None:
        positions = positions.take(np.flatnonzero(positions["fund"] == fund))
    order = tr(
        "The old holdings are valued again after each step: the date, then rates, spreads, prices and FX. "
        "Holdings is the step to the new book. Coupons and other payments in between count under time."
    )
    charts = [waterfall(row) for row in funds.records() if row["change"] is not None]
    blocks: list[Block] = [funds, Paragraph(order), *charts, _rule_changes(positions), positions]
    nested = [
        {**{key: cell for key, cell in row.items() if key not in CAUSES}, "causes": {key: row[key] for key in CAUSES}}
        for row in funds.records()
    ]
    figures = {"old_date": old.date, "valuation_date": new.date, "funds": nested}
    return Report(tr("Why the NAV moved"), tr("{old} to {new}", old=old.date, new=new.date), blocks, figures, problems)


def waterfall(row: dict[str, Any]) -> Chart:
    """Of one row of the table `funds`."""
    names = np.array([tr("Before"), *map(tr, CAUSES.values()), tr("After")], object)
    series = Series(row["fund"], names, np.array([row[key] for key in ("old", *CAUSES, "new")], float), "bars")
    return Chart(tr("NAV of {fund}", fund=row["fund"]), "", row["currency"], [series], waterfall=True)


def _levels(keys: Keys, old: Appraisal, new: Appraisal, progress: Progress) -> Floats:
    """Each position's value in whole cents: at the start, after each of the five steps, and at the end."""
    slots, paid = keys.find(*identity(old)), payments_until(old, new.market.date)
    ended, cash = keys.total(slots, paid.ended.astype(float)) > 0, paid.worth(old.market)

    def cents(appraisal: Appraisal) -> Floats:
        return keys.total(keys.find(*identity(appraisal)), np.rint(appraisal.value * 100))

    levels = [cents(old)]
    for done, book in enumerate(steps(old, new)):
        progress(done, len(CAUSES) - 1)
        step = Appraisal(book, new.market.date)
        paid = paid.settled_by(step)
        worth = paid.worth(step.market)
        cash = np.where(given(worth), worth, cash)
        level = np.where(ended, 0, cents(step)) + keys.total(slots, np.rint(np.nan_to_num(cash) * 100))
        # A position that this mix of inputs cannot value waits for the next step that can.
        levels.append(np.where(given(level), level, levels[-1]))
    return np.array([*levels, cents(new)])


def _funds(old: Valuation, new: Valuation, keys: Keys, causes: Floats, fund: str | None) -> tuple[Table, list[Problem]]:
    sides = (old.appraisal, new.appraisal)
    names = Labels.of([fund] if fund else Labels.join([one.funds.names for one in sides]).distinct())
    rows = [names.rows_in(one.funds.names) for one in sides]
    before, after = (of_funds(one, one.funds.nav, names) for one in sides)
    currencies = [one.funds.currency.take(found) for one, found in zip(sides, rows, strict=True)]
    sound = given(after - before) & currencies[0].same_as(currencies[1])
    owner = keys.fund.rows_in(names) + 1
    totals = [np.where(sound, np.bincount(owner, cause, len(names) + 1)[1:], np.nan) for cause in causes]
    columns = [
        (Field("fund", tr("Fund")), names),
        (Field("currency", tr("Currency"), detail=True), currencies[1].otherwise(currencies[0])),
        (money("old", tr("NAV before")), before),
        (money("new", tr("NAV after")), after),
        (money("change", tr("Change")), np.sum(totals, axis=0) / 100),
        *(
            (money(key, tr(title)), total / 100 + 0.0)
            for (key, title), total in zip(CAUSES.items(), totals, strict=True)
        ),
    ]
    problems = []
    for at_ in np.flatnonzero(~sound).tolist():
        name = names[at_]
        if rows[0][at_] < 0 or rows[1][at_] < 0:
            message = tr("{fund} is in only one of the two books, so it has no change.", fund=name)
            problems.append(Problem("warning", "one_sided_fund", message))
        elif given(after - before)[at_]:
            message = tr("{fund} has another currency in each book, so its NAVs cannot be compared.", fund=name)
            problems.append(Problem("error", "two_currencies", message))
        for valuation, nav, found in zip((old, new), (before, after), rows, strict=True):
            if found[at_] >= 0 and np.isnan(nav[at_]):
                message = tr("{fund} has no NAV on {date}, so its change is not known.", fund=name, date=valuation.date)
                problems += [Problem("error", "incomplete", message), *errors_of(valuation, name)]
    return Table.of("funds", tr("By fund"), columns), list(dict.fromkeys(problems))


def _positions(old: Valuation, new: Valuation, keys: Keys, start: Floats, end: Floats, causes: Floats) -> Table:
    def both(key: str) -> list[Labels]:
        return [
            Labels.of(at(one.position_table[key], keys.first(keys.find(*identity(one.appraisal)))).tolist())
            for one in (old, new)
        ]

    names, (was, now), change = both("name"), both("rule"), causes.sum(axis=0) / 100
    columns = [
        (Field("fund", tr("Fund")), keys.fund),
        (Field("id", tr("Id")), keys.ids),
        (Field("name", tr("Name"), detail=True), names[1].otherwise(names[0])),
        (money("old", tr("Value before"), detail=True), start / 100),
        (money("new", tr("Value after"), detail=True), end / 100),
        (money("change", tr("Change"), total=True), change + 0.0),
        *((money(key, tr(CAUSES[key]), total=True), one / 100 + 0.0) for key, one in zip(CAUSES, causes, strict=True)),
        (Field("old_rule", tr("Rule before"), detail=True), was),
        (Field("rule", tr("Rule after"), detail=True), now),
        (
            Field("rule_changed", tr("Rule changed"), "flag", detail=True),
            (was.given & now.given & ~was.same_as(now)).tolist(),
        ),
    ]
    size = np.nan_to_num(np.abs(causes).max(axis=0, initial=0), nan=np.inf)
    return Table.of("positions", tr("By position"), columns).take(np.argsort(-size, kind="stable"))


def _rule_changes(positions: Table) -> Table:
    shown = ("fund", "id", "name", "change", "old_rule", "rule")
    fields = [replace(one, detail=False, total=False) for one in positions.fields if one.key in shown]
    table = Table("rule_changes", tr("Positions whose rule changed"), fields, {key: positions[key] for key in shown})
    return table.take(np.flatnonzero(positions["rule_changed"].astype(bool)))
