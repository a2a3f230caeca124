"""Explains shares, ETFs and fund units, and draws the decay of a stale price."""

import numpy as np

from pricing.arrays import Dates, Ints
from pricing.decree.decay import FEWEST_PRICES, GRACE, STEPS, decayed, price_history
from pricing.decree.equities import Equities
from pricing.explain import trail
from pricing.explain.story import Story
from pricing.explain.trail import applied, reading, skipped
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.reports.report import Block, Chart, Series
from pricing.workings.term import term

_UNIT_RULES = {
    "Art. 7(1)": mark("The last price that the fund's manager announced counts, however old."),
    "Art. 7(2)": mark("Redemption was applied for on {applied}, so the price announced for that day counts."),
    "Art. 7(3)": mark("Redemption was applied for on {applied}, but payouts are halted, so the last price counts."),
    "Art. 7(4)": mark("The fund is listed, and its last market price is at most 10 business days old."),
    "Art. 8": mark("A property fund's unit is worth the last price announced."),
}


def explain_equity(market: Market, equities: Equities, row: int) -> Story:
    story, date = Story(), equities.price_date
    if date is None or np.isnat(date[row]):
        return story
    if equities.new_issue[row]:
        story.rules.append(
            applied(
                "Art. 5", tr("A new issue with no market price starts from its issue price of {date}.", date=date[row])
            )
        )
    else:
        story.sources += [
            trail.price_source(market, equities.quotes.row[row]),
            *trail.rate_sources(equities.conversions[row]),
        ]
    rule = equities.rule[row]
    if not equities.traded[row]:
        if rule == "Art. 7(1)" and equities.sheet.labels("kind")[equities.rows[row]] == "listed_fund":
            story.rules.append(skipped("Art. 7(4)", tr("There is no market price up to 10 business days old.")))
        story.rules.append(applied(rule, tr(_UNIT_RULES[rule], applied=equities.redemption[row])))
    elif date[row] == market.date:
        story.rules.append(applied(rule, tr("The price is dated {date}.", date=market.date)))
    else:
        story.rules += _stale(market, equities, row, date[row])
        story.lead.append(_decay_chart(market, equities, row))
    return story


def decay_days(market: Market, equities: Equities, rows: Ints, ages: Ints | int) -> Dates:
    """The days on which the last prices of these rows reach these ages."""
    assert equities.price_date is not None
    calendar = equities.sheet.labels("calendar").take(equities.rows[rows])
    return market.calendars.shift(equities.price_date[rows], ages, calendar)


def _stale(market: Market, equities: Equities, row: int, date: np.datetime64) -> list[Block]:
    decay, age = equities.decay, int(equities.age[row])
    rules: list[Block] = [skipped("Art. 4(1)", tr("There is no price dated {date}.", date=market.date))]
    fields = {"last": date, "age": age, "rating": decay.rating[row], "required": market.book.setting("required_rating")}
    if age <= GRACE:
        rules.append(
            applied(
                "Art. 4(3)(b)",
                tr("The price of {last} still counts: its age in business days is {age}, not over 10.", **fields),
            )
        )
    else:
        rules.append(
            skipped(
                "Art. 4(3)(b)",
                tr("The price of {last} is too old: its age in business days is {age}, over 10.", **fields),
            )
        )
        if decay.rated[row]:
            text = tr(
                "The rating {rating} is {required} or better, so the price decays to a floor set by its grade.",
                **fields,
            )
            rules += [
                applied("Art. 4(4)(a)", text),
                reading(tr("A grade is a letter grade: AA+, AA- and Aa2 are all AA.")),
            ]
        else:
            rules += [
                skipped("Art. 4(4)(a)", _not_rated(equities, row, fields)),
                applied("Art. 4(4)(b)", _floor(equities, row)),
            ]
        if market.book.setting("decay_step") == "one_percent":
            rules.append(reading(tr("Each business day takes 1 % of the last price, until the floor (decay_step).")))
        else:
            rules.append(reading(tr("The floor is reached in 100 equal steps, one each business day (decay_step).")))
    if equities.cut[row] >= 0:
        text = tr("The result is lowered for economic changes.")
        rules.append(applied("Art. 4(4)(c)", f"{text} {trail.agreement(market, equities.cut[row])}"))
    return rules


def _not_rated(equities: Equities, row: int, fields: dict[str, object]) -> str:
    if equities.sheet.labels("kind")[equities.rows[row]] == "etf":
        return tr("A rating does not count for an ETF.")
    if fields["rating"] in ("", "NR"):
        return tr("Neither the share nor its issuer has a rating.")
    return tr("The rating {rating} is below {required}.", **fields)


def _floor(equities: Equities, row: int) -> str:
    count = int(equities.decay.prices_used[row])
    if count >= FEWEST_PRICES:
        return tr("The price decays by the standard deviation of its {count} prices in the last 365 days.", count=count)
    return tr(
        "The price decays to zero: a deviation takes 30 prices in the last 365 days, and the book has {count}.",
        count=count,
    )


def _decay_chart(market: Market, equities: Equities, row: int) -> Chart:
    one, ages = np.array([row]), np.arange(GRACE + STEPS + 11)
    days = decay_days(market, equities, np.full(len(ages), row), ages)
    last, floor = float(equities.last.value[row]), float(equities.decay.floor.value[row])
    path = decayed(market, term(last), term(floor), (ages - GRACE).clip(0, STEPS).astype(float)).value
    found = market.prices.history(equities.ids.take(one), days[0] - 180)
    history = price_history(market, "", *found, equities.currency.take(one))
    series = [
        Series(tr("Market price"), market.prices.sheet.dates("date")[history.rows], history.price.value),
        Series(tr("Ten days of grace"), days[: GRACE + 1], path[: GRACE + 1]),
        Series(tr("Path to the floor"), days[GRACE:], path[GRACE:], "dashed"),
        Series(tr("Value today"), np.array([market.date]), equities.price.value[one], "points"),
    ]
    marks = [(market.date, tr("Today")), (days[int(np.argmin(path))], tr("Floor"))]
    title = tr("Decay of the price")
    return Chart(title, tr("Date"), equities.currency[row], [each for each in series if len(each.x)], marks)
