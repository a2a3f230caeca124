"""The same work in QuantLib, used well: one curve and one engine, built once, and no risk premiums to add."""

import QuantLib as ql

from tests.benchmarks.books import DATE, DEPOSITS, SWAPS


def _date(date):
    return ql.Date(date.day, date.month, date.year)


class Desk:
    def __init__(self):
        today = ql.Settings.instance().evaluationDate = _date(DATE)
        rates = {**DEPOSITS, **SWAPS}
        self._dates = [today, *(today + ql.Period(tenor) for tenor in rates)]
        self._rates = [DEPOSITS["1M"] / 100, *(rate / 100 for rate in rates.values())]
        self.curve = ql.RelinkableYieldTermStructureHandle()
        self.shift(0)
        self.bond_engine = ql.DiscountingBondEngine(self.curve)
        self.swap_engine = ql.DiscountingSwapEngine(self.curve)
        self.icma = ql.ActualActual(ql.ActualActual.ISMA)

    def shift(self, bp):
        curve = ql.ZeroCurve(self._dates, [rate + bp / 1e4 for rate in self._rates], ql.Actual365Fixed())
        curve.enableExtrapolation()
        self.curve.linkTo(curve)

    def bond_terms(self, sheet):
        """Converted beforehand, as Aliquot's book is already read."""
        columns = [sheet.cells(name) for name in ("issue_date", "maturity", "frequency", "coupon_pct")]
        periods = {1: ql.Period(ql.Annual), 2: ql.Period(ql.Semiannual)}
        return [(_date(a), _date(b), periods[n], [coupon / 100]) for a, b, n, coupon in zip(*columns, strict=True)]

    def bonds(self, terms):
        calendar, bonds = ql.NullCalendar(), []
        for start, end, period, coupon in terms:
            dates = ql.Schedule(
                start, end, period, calendar, ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False
            )
            bond = ql.FixedRateBond(0, 100.0, dates, coupon, self.icma)
            bond.setPricingEngine(self.bond_engine)
            bond.NPV()
            bonds.append(bond)
        return bonds

    def reprice(self, bonds, bp):
        self.shift(bp)
        return [bond.NPV() for bond in bonds]

    def yields(self, bonds, prices):
        return [
            bond.bondYield(ql.BondPrice(price, ql.BondPrice.Dirty), self.icma, ql.Compounded, ql.Annual)
            for bond, price in zip(bonds, prices, strict=True)
        ]

    def swap_terms(self, sheet):
        columns = [sheet.cells(name) for name in ("start", "end", "receive_rate_pct")]
        return [(_date(start), _date(end), rate / 100) for start, end, rate in zip(*columns, strict=True)]

    def swaps(self, terms):
        index, calendar, values = ql.Euribor6M(self.curve), ql.NullCalendar(), []
        thirty, actual = ql.Thirty360(ql.Thirty360.European), ql.Actual360()
        rest = (calendar, ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
        year, half = ql.Period(ql.Annual), ql.Period(ql.Semiannual)
        for start, end, rate in terms:
            fixed, floating = ql.Schedule(start, end, year, *rest), ql.Schedule(start, end, half, *rest)
            swap = ql.VanillaSwap(ql.Swap.Receiver, 1e6, fixed, rate, thirty, floating, index, 0.0, actual)
            swap.setPricingEngine(self.swap_engine)
            values.append(swap.NPV())
        return values
