"""Interest-rate risk by full revaluation: modified duration (Art. 1(z)), DV01 and key rates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pricing.arrays import Floats, Ints, at, given
from pricing.conventions.dates import tenor_order
from pricing.decree.appraisal import Appraisal
from pricing.decree.debt import Debt
from pricing.language import tr
from pricing.market.curves import RateShift
from pricing.problems import Problem
from pricing.reports.report import Block, Chart, Paragraph, Report, Series
from pricing.reports.table import Field, Table, money, number
from pricing.valuation.tables import frame

if TYPE_CHECKING:
    import pandas as pd

BASIS_POINT = 1e-4


class Risk:
    """DV01 is the gain when every zero rate falls by 1 bp: half the difference between −1 bp and +1 bp.

    `funds`, `positions` and `key_rates` are DataFrames. An incomplete fund has no figures.
    """

    def __init__(self, appraisal: Appraisal) -> None:
        self._appraisal = appraisal
        self._pillars: dict[str, list[str]] = {}
        self._key_rates: Table | None = None

    @cached_property
    def funds(self) -> "pd.DataFrame":
        return frame(self.fund_table)

    @cached_property
    def positions(self) -> "pd.DataFrame":
        return frame(self.position_table)

    @cached_property
    def key_rates(self) -> "pd.DataFrame":
        return frame(self.key_rate_table)

    @cached_property
    def fund_table(self) -> Table:
        funds = self._appraisal.funds
        dv01 = self._by_fund(self._dv01)
        columns = [
            (Field("fund", tr("Fund")), funds.names),
            (number("modified_duration", tr("Modified duration"), 4), dv01 / BASIS_POINT / self._nav),
            (money("dv01", tr("DV01")), dv01),
        ]
        return Table.of("funds", tr("Interest-rate risk"), columns)

    @cached_property
    def position_table(self) -> Table:
        appraisal, dv01 = self._appraisal, self._dv01
        own = dv01 / BASIS_POINT / np.where(appraisal.exact == 0, np.nan, appraisal.exact)
        contribution = dv01 / BASIS_POINT / at(self._nav, appraisal.funds.of_position)
        columns = [
            (Field("fund", tr("Fund")), appraisal.fund),
            (Field("id", tr("Id")), appraisal.labels(lambda part: part.ids)),
            (money("value", tr("Value"), total=True), appraisal.value),
            (number("modified_duration", tr("Modified duration"), 4), own),
            (Field("contribution", tr("Contribution"), "number", 4, total=True), contribution),
            (money("dv01", tr("DV01"), total=True), dv01),
        ]
        return Table.of("positions", tr("Contributions to duration"), columns)

    @property
    def key_rate_table(self) -> Table:
        return self.work_out_key_rates()

    def work_out_key_rates(self, progress: Callable[[int, int], None] | None = None) -> Table:
        """Each pillar of each curve is moved on its own. `progress` may raise to cancel."""
        if self._key_rates is None:
            self._key_rates = self._move_pillars(progress)
        return self._key_rates

    def _move_pillars(self, progress: Callable[[int, int], None] | None) -> Table:
        _ = self._dv01  # learns which curves are in use
        pillars = [(curve, *pillar) for curve, tenors in sorted(self._pillars.items()) for pillar in enumerate(tenors)]
        funds, rows = self._appraisal.funds.names, []
        unmoved = {curve: self._out_of_reach(curve) for curve in self._pillars}
        for done, (curve, place, tenor) in enumerate(pillars):
            if progress:
                progress(done, len(pillars))
            dv01 = self._by_fund(self._gain(_one_pillar(curve, place), unmoved[curve]))
            rows += [{"fund": funds[i], "curve": curve, "tenor": tenor, "dv01": dv01[i]} for i in range(len(funds))]
        exposed = {(row["fund"], row["curve"]) for row in rows if abs(row["dv01"]) > 1e-9}
        rows = [row for row in rows if (row["fund"], row["curve"]) in exposed]
        rows.sort(key=lambda row: funds.code_of[row["fund"]])
        fields = [
            Field("fund", tr("Fund")),
            Field("curve", tr("Curve")),
            Field("tenor", tr("Tenor")),
            money("dv01", tr("DV01"), total=True),
        ]
        return Table.from_rows("key_rates", tr("Key-rate DV01"), fields, rows)

    @cached_property
    def problem_list(self) -> list[Problem]:
        """Debt at a market price that implies no premium, and so cannot be moved."""
        held, found = self._appraisal.securities.held_premiums, []
        for part in self._appraisal.holdings:
            if isinstance(debt := part.priced, Debt):
                premiums = held.bonds if debt.sheet.name == "Bonds" else held.paper
                stuck = (debt.route.at_market & ~given(premiums))[part.instrument] & ~part.failed
                for row in np.unique(part.instrument[stuck]).tolist():
                    message = tr(
                        "The price of {id} implies no risk premium, so it adds nothing to the duration.",
                        id=debt.ids[row],
                    )
                    remedy = tr("Check its price and its fixings.")
                    found.append(
                        Problem("warning", "no_duration", message, remedy, debt.sheet.place(row), debt.ids[row])
                    )
        return found

    def report(self, fund: str | None = None) -> Report:
        def of_fund(table: Table) -> Table:
            if fund is not None:
                return table.take(np.flatnonzero(table["fund"] == fund))
            # Funds differ in currency and in NAV, so their figures do not add up.
            alone = len(self.fund_table) == 1
            return replace(table, fields=[replace(one, total=one.total and alone) for one in table.fields])

        funds, key_rates, positions = (
            of_fund(self.fund_table),
            of_fund(self.key_rate_table),
            of_fund(self.position_table),
        )
        text = tr(
            "Duration is (NAV at −1 bp − NAV at +1 bp) / (0.0002 × NAV), with the zero rates of every curve shifted "
            "and every risk premium held. DV01 is half that difference."
        )
        blocks: list[Block] = [funds, Paragraph(text, lead="Art. 1(z)")]
        blocks += [self._chart(key_rates, name) for name in funds["fund"] if (key_rates["fund"] == name).any()]
        blocks += [key_rates, positions.take(np.flatnonzero(np.abs(positions["dv01"]) > 1e-9))]
        date = self._appraisal.market.date.item()
        return Report(tr("Interest-rate risk"), str(date), blocks, {"valuation_date": date}, self.problem_list)

    def _chart(self, key_rates: Table, fund: str) -> Chart:
        ours, funds = key_rates.take(np.flatnonzero(key_rates["fund"] == fund)), self._appraisal.funds
        tenors = sorted(dict.fromkeys(ours["tenor"]), key=tenor_order)
        series = []
        for curve in dict.fromkeys(ours["curve"]):
            by_tenor = dict(
                zip(ours["tenor"][ours["curve"] == curve], ours["dv01"][ours["curve"] == curve], strict=True)
            )
            series.append(
                Series(curve, np.array(tenors, object), np.array([by_tenor.get(one, 0.0) for one in tenors]), "bars")
            )
        unit = tr("{currency} for 1 bp", currency=funds.currency[funds.names.code_of[fund]])
        return Chart(tr("Key-rate DV01 of {fund}", fund=fund), tr("Tenor"), unit, series)

    @cached_property
    def _nav(self) -> Floats:
        nav = self._by_fund(self._appraisal.exact)
        return np.where(nav == 0, np.nan, nav)

    @cached_property
    def _dv01(self) -> Floats:
        return self._gain(lambda _, days: np.full(len(days), BASIS_POINT))

    def _out_of_reach(self, curve: str) -> list[str]:
        """The sheets of contracts that an uneven rise and fall of this whole curve both leave alone."""

        def tilted(sign: int) -> Appraisal:
            return self._appraisal.shocked(lambda name, days: sign * (name == curve) * np.sqrt(days) * BASIS_POINT / 10)

        higher, lower = tilted(1).contracts, tilted(-1).contracts
        return [name for name in higher if np.array_equal(higher[name].price.value, lower[name].price.value, True)]

    def _gain(self, rise: RateShift, unmoved: Sequence[str] = ()) -> Floats:
        lower = self._appraisal.shocked(lambda name, days: -rise(name, days), unmoved)
        higher = self._appraisal.shocked(rise, unmoved)
        self._pillars |= {curve.name: curve.tenors for curve in higher.market.curves.built.values() if curve.usable}
        return (lower.exact - higher.exact) / 2

    def _by_fund(self, values: Floats) -> Floats:
        funds = self._appraisal.funds
        return np.where(
            funds.complete & (funds.total(np.isnan(values).astype(float)) == 0), funds.total(values), np.nan
        )


def _one_pillar(curve: str, place: int) -> RateShift:
    def shift(name: str, days: Ints) -> Floats:
        rise: Floats = (np.arange(len(days)) == place) * BASIS_POINT * (name == curve)
        return rise

    return shift
