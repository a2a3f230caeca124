"""Explains an option: its model, Greeks, implied volatility, payoff and decay."""

import numpy as np

from pricing.arrays import Day
from pricing.decree.black_scholes import Option
from pricing.decree.contracts import Contracts
from pricing.decree.options import Options
from pricing.explain.story import Story
from pricing.explain.trail import applied
from pricing.language import tr
from pricing.reports import words
from pricing.reports.report import Chart, Paragraph, Series
from pricing.reports.table import Field, Table, money, number


def explain_option(contracts: Contracts, options: Options, row: int, story: Story, today: Day) -> None:
    if not contracts.at_market[row]:
        story.rules.append(applied(options.rule[row], _model(options, row)))
        if options.prices_used[row]:
            text = tr(
                "The volatility is the sample deviation of the daily returns X = ln(Sᵢ / Sᵢ₋₁), times √250. "
                "Prices used: {count}.",
                count=options.prices_used[row],
            )
            story.rules.append(Paragraph(text, "applied", "Annex 14(4)"))
    if options.expired[row]:
        return
    option, size = Option.of(options.inputs, row), float(options.size.value[row])
    if contracts.at_market[row] and contracts.quotes:
        implied = option.implied_volatility(float(contracts.quotes.price.value[row]))
        if np.isfinite(implied):
            story.facts.append((tr("Implied volatility"), f"{words.figure(implied * 100, 4)} %"))
            option = Option(**{**vars(option), "volatility": implied})
    if np.isfinite(option.price()[0]):
        story.after.append(_greeks(option, size))
        story.charts += _charts(option, size, options.currency[row], today)


def _model(options: Options, row: int) -> str:
    if options.expired[row]:
        return tr("The option has expired, and is worth its payoff at the underlying's value on that day.")
    if options.is_pair[row]:
        return tr("The Garman–Kohlhagen model: Annex 14 with the base currency's rate as the yield q.")
    if options.inputs.has_yield[row]:
        return tr("Merton's model: Annex 14 with a continuous dividend yield q.")
    return tr("The Black–Scholes formula, with a year of 365 days.")


def _greeks(option: Option, size: float) -> Table:
    names = {
        "delta": tr("Delta"),
        "gamma": tr("Gamma"),
        "vega": tr("Vega, for 1 point of volatility"),
        "theta": tr("Theta, for 1 day"),
        "rho": tr("Rho, for 1 point of the rate"),
    }
    greeks = np.array([option.greeks()[key] for key in names])
    columns = [
        (Field("greek", tr("Sensitivity")), list(names.values())),
        (number("unit", tr("One unit"), 6), greeks),
        (money("position", tr("The position")), greeks * size),
    ]
    return Table.of("greeks", tr("Greeks"), columns)


def _charts(option: Option, size: float, currency: str, today: Day) -> list[Chart]:
    spots = np.linspace(0.7 * min(option.spot, option.strike), 1.3 * max(option.spot, option.strike), 121)
    payoff = [
        Series(tr("At expiry"), spots, size * option.payoff(spots), "dashed"),
        Series(tr("Today"), spots, size * option.price(spot=spots)),
    ]
    days = round(option.years * 365)
    gone = np.unique(np.linspace(0, days, 120).astype(int))
    values = np.r_[option.price(years=(days - gone[:-1]) / 365), option.payoff(np.array([option.spot]))]
    y_title, decay = (
        tr("Value, {currency}", currency=currency),
        Series(tr("With the underlying unchanged"), today + gone, size * values),
    )
    return [
        Chart(tr("Payoff"), tr("Value of the underlying"), y_title, payoff, [(option.spot, tr("Spot"))]),
        Chart(tr("Value decaying to expiry"), tr("Date"), y_title, [decay]),
    ]
