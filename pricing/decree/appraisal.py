"""One pass of the decree over a whole book: instruments, then positions, then funds."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Day, Floats, Ints, bounds_of
from pricing.book.book import Book
from pricing.decree import cash, financing
from pricing.decree.cash_flows import value_cash_flows
from pricing.decree.contracts import Contracts, Model, settle
from pricing.decree.forwards import value_forwards, value_futures
from pricing.decree.fras import value_fras
from pricing.decree.funds import add_up
from pricing.decree.fx_deals import value_fx_deals
from pricing.decree.holdings import Holdings, contract_holdings, security_holdings
from pricing.decree.options import value_options
from pricing.decree.securities import HeldPremiums, Securities
from pricing.decree.swaps import value_swaps
from pricing.labels import Labels
from pricing.market.curves import RateShift
from pricing.market.market import Market


@dataclass(frozen=True)
class Shock:
    """Moves zero rates while risk premiums are held. Debt at a market price moves through its implied premium."""

    rates: RateShift
    premiums: HeldPremiums
    # By sheet. Keeps a contract with an insolvent party under its rule when a small shift changes its sign.
    spared: Mapping[str, Bools] = field(default_factory=dict)
    # By sheet. Contracts that these rates are known not to reach, which need not be valued again.
    unmoved: Mapping[str, Contracts] = field(default_factory=dict)


class Appraisal:
    """Positions stand in the order of Positions, then of the contracts' sheets. A missing value is NaN.

    `model` values every swap and FRA by "decree" or "market", whatever the book says.
    """

    def __init__(self, book: Book, date: dt.date | Day, shock: Shock | None = None, model: str | None = None) -> None:
        # Rows with a problem run through the same arithmetic as NaN, and are masked afterwards.
        with np.errstate(all="ignore"):
            market = self.market = Market(book, date, shock.rates if shock else None)
            securities = self.securities = Securities(market, shock.premiums if shock else None)
            families: dict[str, Callable[[], Model]] = {
                "Accounts": lambda: cash.value_accounts(market),
                "Claims": lambda: cash.value_claims(market),
                "FRAs": lambda: value_fras(market, model),
                "FxDeals": lambda: value_fx_deals(market),
                "Forwards": lambda: value_forwards(market, securities),
                "Swaps": lambda: value_swaps(market, model),
                "Options": lambda: value_options(market, securities),
                "Futures": lambda: value_futures(market, securities, shocked=shock is not None),
                "CashFlows": lambda: value_cash_flows(market),
                "Repos": lambda: financing.value_repos(market),
                "Collateral": lambda: financing.value_collateral(market),
            }
            spared, unmoved = (shock.spared, shock.unmoved) if shock else ({}, {})
            self.contracts: dict[str, Contracts] = {
                name: unmoved.get(name) or settle(market, family(), spared.get(name))
                for name, family in families.items()
                if len(book[name])
            }
            self.holdings: list[Holdings] = security_holdings(securities)
            self._order = self._lots_in_order()
            self.holdings += [contract_holdings(market, contracts) for contracts in self.contracts.values()]
            self.fund = self.labels(lambda part: part.fund)
            self.value = self.numbers(lambda part: part.value.value)
            self.funds = add_up(market, self.fund, self.value)

    def __len__(self) -> int:
        return len(self.value)

    def shocked(self, rates: RateShift, unmoved: Collection[str] = ()) -> "Appraisal":
        """The same book with its zero rates moved. The contracts of the `unmoved` sheets stay as they are."""
        spared = {name: contracts.spared for name, contracts in self.contracts.items()}
        shock = Shock(rates, self.securities.held_premiums, spared, {name: self.contracts[name] for name in unmoved})
        return Appraisal(self.market.book, self.market.date, shock)

    @cached_property
    def exact(self) -> Floats:
        """Each position's value before rounding."""
        return self.numbers(lambda part: part.exact)

    def numbers(self, column: Callable[[Holdings], Floats]) -> Floats:
        """A figure of every position; NaN for those with no value."""
        return self.column(lambda part: np.where(part.failed, np.nan, column(part)))

    def column(self, column: Callable[[Holdings], np.ndarray], dtype: str = "f8") -> np.ndarray:
        joined = np.concatenate([np.zeros(0, dtype), *map(column, self.holdings)])
        return joined if self._order is None else joined[self._positions]

    def labels(self, column: Callable[[Holdings], Labels]) -> Labels:
        joined = Labels.join([column(part) for part in self.holdings])
        return joined if self._order is None else joined.take(self._positions)

    def position(self, number: int) -> tuple[Holdings, int]:
        """A position's family, and its row there."""
        joined = int(self._positions[number])
        part = int(np.searchsorted(self._starts, joined, "right")) - 1
        return self.holdings[part], joined - int(self._starts[part])

    def numbers_of(self, part: Holdings) -> Ints:
        """The position numbers of one family's rows."""
        index = next(index for index, one in enumerate(self.holdings) if one is part)
        return np.argsort(self._positions)[self._starts[index] : self._starts[index + 1]]

    @cached_property
    def _starts(self) -> Ints:
        return bounds_of(np.array([len(part.rows) for part in self.holdings], np.int64))

    @cached_property
    def _positions(self) -> Ints:
        positions = np.arange(self._starts[-1])
        if self._order is not None:
            positions[: len(self._order)] = self._order
        return positions

    def _lots_in_order(self) -> Ints | None:
        if len(self.holdings) < 2:
            return None
        return np.argsort(np.concatenate([part.rows for part in self.holdings]), kind="stable")
