"""A valuation's funds and positions as report tables."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pricing.arrays import NO_DATE, Floats, Ints, at
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import Contracts
from pricing.decree.debt import Debt
from pricing.decree.decay import GRACE, STEPS
from pricing.decree.equities import Equities
from pricing.decree.holdings import Holdings
from pricing.decree.yields import yields_of
from pricing.explain import classes
from pricing.explain.equities import decay_days
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.reports.table import Field, Table, date, money, number

if TYPE_CHECKING:
    import pandas as pd

# A stale price is listed from this many business days before its decay begins.
DECAY_NOTICE = 5
_SHARES = {
    "market": mark("At market (%)"),
    "model": mark("By model (%)"),
    "agreed": mark("By agreement (%)"),
    "nominal": mark("At nominal (%)"),
}


def frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    flags = {one.key for one in table.fields if one.kind == "flag"}
    columns = {key: values.astype(bool) if key in flags else values for key, values in table.columns.items()}
    # Text stays in object columns, where a missing one is None, and no column is shared with the valuation.
    return pd.DataFrame(
        {key: pd.Series(values, dtype=values.dtype, copy=True) for key, values in columns.items()}, copy=False
    )


def fund_table(appraisal: Appraisal) -> Table:
    """The shares by basis are of the positions' absolute values, so that a liability counts too."""
    funds, basis, size = appraisal.funds, _basis(appraisal), np.abs(appraisal.value)
    whole = funds.total(size)
    whole[whole == 0] = np.nan
    columns = [
        (Field("fund", tr("Fund")), funds.names),
        (Field("name", tr("Name")), appraisal.market.book["Funds"].labels("name").take(funds.row)),
        (Field("currency", tr("Currency")), funds.currency),
        (money("nav", tr("NAV")), funds.nav),
        (number("units", tr("Units"), detail=True), funds.units),
        (number("unit_value", tr("Unit value"), 6), funds.unit_value),
        (Field("complete", tr("Complete"), "flag"), funds.complete.tolist()),
        (money("valued", tr("Sum of what was valued"), detail=True), funds.valued),
        *(
            (number(f"{name}_pct", tr(title), 1, detail=True), funds.total(size * basis.among(name)) / whole * 100)
            for name, title in _SHARES.items()
        ),
    ]
    return Table.of("funds", tr("Funds"), columns)


def value_table(appraisal: Appraisal) -> Table:
    """The columns that the workbook specification promises, and nothing that takes time."""
    columns = [
        (Field("fund", tr("Fund")), appraisal.fund),
        (Field("id", tr("Id")), appraisal.labels(lambda part: part.ids)),
        (money("value", tr("Value"), total=True), appraisal.value),
        (Field("rule", tr("Rule")), _rule(appraisal)),
        (money("accrued", tr("Accrued interest")), appraisal.numbers(lambda part: part.accrued)),
        (number("spread_bp", tr("Premium (bp)"), 2), appraisal.numbers(_spread)),
    ]
    return Table.of("positions", tr("Positions"), columns)


def position_table(appraisal: Appraisal) -> Table:
    core, funds, numbers = value_table(appraisal), appraisal.funds, appraisal.numbers
    fund, id, value, rule, accrued, spread = ((one, core[one.key]) for one in core.fields)
    nav = at(np.where(funds.nav == 0, np.nan, funds.nav), funds.of_position)
    columns = [
        fund,
        id,
        (Field("name", tr("Name")), appraisal.labels(lambda part: _term(part, "name"))),
        (
            Field("class", tr("Class")),
            appraisal.labels(lambda part: classes.asset_class(part.priced.sheet, _source(part))),
        ),
        (Field("issuer", tr("Issuer"), detail=True), appraisal.labels(_party)),
        (Field("currency", tr("Currency")), appraisal.labels(lambda part: part.priced.currency.take(part.instrument))),
        (number("quantity", tr("Quantity")), appraisal.column(_quantity)),
        (number("price", tr("Price"), 4), numbers(_clean_price)),
        (date("price_date", tr("Price date"), detail=True), appraisal.column(_price_date, "M8[D]")),
        accrued,
        (
            number("yield_pct", tr("Yield (%)"), 3),
            numbers(lambda part: at(yields_of(part.priced), part.instrument) * 100),
        ),
        spread,
        (money("local_value", tr("Value in its currency"), detail=True), numbers(lambda part: part.amount.value)),
        (number("fx_rate", tr("FX rate"), 6, detail=True), numbers(lambda part: part.conversions.rate.value)),
        value,
        (Field("weight_pct", tr("% of NAV"), "number", 2), appraisal.value / nav * 100),
        rule,
        (Field("basis", tr("Basis"), detail=True), _basis(appraisal)),
        (
            Field("sheet", tr("Sheet"), detail=True),
            appraisal.labels(lambda part: Labels.repeat(part.priced.sheet.name, len(part.rows))),
        ),
    ]
    return Table.of("positions", tr("Positions"), columns)


def lot_table(positions: Table, lots: Ints) -> Table:
    fields = [
        replace(one, total=False)
        for one in positions.fields
        if one.key in ("fund", "quantity", "accrued", "value", "rule")
    ]
    return Table.of("lots", tr("All lots"), ((one, positions[one.key][lots]) for one in fields))


def decay_table(appraisal: Appraisal) -> Table:
    """`position` is the row of the position table."""
    market, equities = appraisal.market, appraisal.securities.equities
    rows = lots = np.zeros(0, np.int64)
    for part in (part for part in appraisal.holdings if part.priced is equities):
        stale = equities.traded & equities.precedence.ordinary & (equities.age > GRACE - DECAY_NOTICE)
        listed = at(stale, part.instrument) & ~part.failed
        rows, lots = part.instrument[listed], appraisal.numbers_of(part)[listed]
    age, sheet = equities.age[rows], equities.sheet
    done = equities.decay.value.value[rows] <= equities.decay.floor.value[rows] * (1 + 1e-12)
    state = Labels.pick((age <= GRACE, tr("about to decay")), (done, tr("at the floor")), default=tr("decaying"))
    columns = [
        (Field("fund", tr("Fund")), appraisal.fund.take(lots)),
        (Field("id", tr("Id")), equities.ids.take(rows)),
        (Field("name", tr("Name")), sheet.labels("name").take(equities.rows[rows])),
        (Field("state", tr("State")), state),
        (date("price_date", tr("Price date")), decay_days(market, equities, rows, 0)),
        (number("age", tr("Age"), 0), age),
        (date("decays_from", tr("Decays from")), decay_days(market, equities, rows, GRACE + 1)),
        (date("last_step", tr("Last step"), detail=True), decay_days(market, equities, rows, GRACE + STEPS)),
        (number("last_price", tr("Last price"), 4), equities.last.value[rows]),
        (number("price", tr("Price today"), 4), equities.price.value[rows]),
        (number("floor", tr("Floor price"), 4), equities.decay.floor.value[rows]),
        (money("value", tr("Value")), appraisal.value[lots]),
        (number("position", tr("Row"), 0, detail=True), lots),
    ]
    return Table.of("decay", tr("Decaying prices"), columns).take(np.argsort(-age, kind="stable"))


def _rule(appraisal: Appraisal) -> Labels:
    return appraisal.labels(lambda part: part.priced.rule.take(np.where(part.failed, -1, part.instrument)))


def _basis(appraisal: Appraisal) -> Labels:
    def basis(part: Holdings) -> Labels:
        priced = part.priced
        return classes.basis(priced.rule, priced.precedence.override).take(np.where(part.failed, -1, part.instrument))

    return appraisal.labels(basis)


def _source(part: Holdings) -> Ints:
    return at(part.priced.rows, part.instrument)


def _term(part: Holdings, column: str) -> Labels:
    sheet = part.priced.sheet
    return sheet.labels(column).take(_source(part)) if column in sheet.spec else Labels.repeat(None, len(part.rows))


def _party(part: Holdings) -> Labels:
    return (
        part.priced.model.party.take(part.instrument) if isinstance(part.priced, Contracts) else _term(part, "issuer")
    )


def _quantity(part: Holdings) -> Floats:
    column = next((name for name in ("quantity", "notional", "receive_notional") if name in part.sheet.spec), None)
    return (
        part.sheet.numbers(column)[part.rows]
        if column and part.sheet.name != "Repos"
        else np.full(len(part.rows), np.nan)
    )


def _spread(part: Holdings) -> Floats:
    if not isinstance(part.priced, Debt):
        return np.full(len(part.rows), np.nan)
    return np.round(part.priced.spread[part.instrument] * 1e4, 10)


def _clean_price(part: Holdings) -> Floats:
    """Debt per 100, before any factor."""
    priced = part.priced
    if isinstance(priced, Debt) and priced.accrued is not None:
        with np.errstate(all="ignore"):
            clean: Floats = (priced.price.value - np.nan_to_num(priced.accrued)) / priced.factor.value
        return np.round(clean[part.instrument], 10)
    if isinstance(priced, Equities):
        return at(priced.price.value, part.instrument)
    if isinstance(priced, Contracts) and priced.quotes:
        return np.where(priced.at_market & priced.precedence.ordinary, priced.quotes.price.value, np.nan)[
            part.instrument
        ]
    return np.full(len(part.rows), np.nan)


def _price_date(part: Holdings) -> np.ndarray:
    dates = part.priced.price_date
    return np.full(len(part.rows), NO_DATE) if dates is None else at(dates, np.where(part.failed, -1, part.instrument))
