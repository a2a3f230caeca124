"""Do we agree with them? The breaks between our values and the other side's, and what explains each."""

from collections.abc import Sequence

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, given
from pricing.book.sheet import Sheet
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.problems import Problem
from pricing.reports import words
from pricing.reports.report import Block, Paragraph, Report
from pricing.reports.table import Field, Table, money, number
from pricing.review.breaks import PARTS, quantity_ratio, split
from pricing.review.inference import inferred
from pricing.review.limits import limits_of
from pricing.review.matching import Match, match
from pricing.review.mistakes import Mistake, usual_mistakes
from pricing.review.positions import Held, Progress, errors_of, of_funds, share_of_nav, unwatched
from pricing.valuation import Valuation

CAUSES = {
    "quantity": mark("Quantity"),
    "price": mark("Price"),
    "accrued": mark("Accrued interest"),
    "fx": mark("FX"),
    "other": mark("Other"),
    "missing_ours": mark("Not in our book"),
    "missing_theirs": mark("Not in their file"),
}
_FIGURES = {
    "quantity": (mark("Our quantity"), mark("Their quantity")),
    "price": (mark("Our price"), mark("Their price")),
    "accrued": (mark("Our accrued interest"), mark("Their accrued interest")),
    "fx_rate": (mark("Our FX rate"), mark("Their FX rate")),
}
# A mistake reproduces their figure when it is within rounding of it, or leaves at most this share of the break.
_ROUNDING, _LEFT_OVER = 0.015, 0.001


def reconcile(
    valuation: Valuation,
    theirs: Sheet,
    fund: str | None = None,
    *,
    tolerance: float | None = None,
    tolerance_bp: float | None = None,
    notes: Sequence[Problem] = (),
    progress: Progress = unwatched,
) -> Report:
    """A break exceeds both tolerances, which are by default the book's. The tables are `funds` and `breaks`."""
    held, limits = Held(valuation), limits_of(valuation.book)
    tolerance = limits["tolerance"] if tolerance is None else tolerance
    tolerance_bp = limits["tolerance_bp"] if tolerance_bp is None else tolerance_bp
    with np.errstate(all="ignore"):
        found = match(held, theirs, fund)
        ours, other = (np.where(side.lots > 0, side.value, 0) for side in (found.ours, found.theirs))
        difference = np.rint((other - ours) * 100) / 100 + 0.0
        home = found.keys.fund.otherwise(held.fund.take(found.lead))
        nav = np.nan_to_num(of_funds(held.appraisal, held.appraisal.funds.nav, home))
        broken = ~(np.abs(difference) <= np.maximum(tolerance, np.abs(nav) * tolerance_bp / 1e4) + 1e-9)
        # Two sides that both list a position with no value do not disagree; their errors say what is lacking.
        unvalued = np.isnan(ours) & np.isnan(other)
        broken &= ~unvalued
        breaks = _breaks(held, found, broken, difference, home, progress)
    count, compared = len(breaks), int((~unvalued).sum())
    verdict = (
        tr("Breaks: {count}. Positions compared: {compared}.", count=count, compared=compared)
        if count
        else tr("No breaks. Positions compared: {compared}.", compared=compared)
    )
    rule = tr(
        "A break exceeds {money} in the fund's currency and {bp} bp of NAV. Differences are theirs less ours.",
        money=words.figure(tolerance, 2),
        bp=words.figure(tolerance_bp),
    )
    blocks: list[Block] = [
        Paragraph(verdict, "warning" if count or unvalued.any() else "applied"),
        Paragraph(rule),
        _funds(found, ours, other, broken),
        breaks,
    ]
    errors = [problem for name in found.funds for problem in errors_of(valuation, name)]
    of_limits = held.appraisal.market.validation.problems(["Limits"])
    problems = [*errors, *(one for one in of_limits if one.place.sheet == "Limits"), *notes, *found.problems]
    figures = {
        "valuation_date": valuation.date,
        "compared": compared,
        "tolerance": tolerance,
        "tolerance_bp": tolerance_bp,
    }
    file = theirs.origin.file if theirs.origin else ""
    subtitle = tr("{date}, against {file}", date=valuation.date, file=file) if file else str(valuation.date)
    return Report(tr("Reconciliation"), subtitle, blocks, figures, list(dict.fromkeys(problems)), "breaks")


def _breaks(held: Held, found: Match, broken: Bools, difference: Floats, home: Labels, progress: Progress) -> Table:
    ours, theirs, parts = found.ours, found.theirs, split(found)
    both = given(ours.value) & given(theirs.value)
    reproducing = _reproducing(held, found, broken & both, progress)
    for key, mistakes in reproducing.items():
        # Their own columns say best which of several mistakes it was.
        largest = max(PARTS[1:], key=lambda name: abs(parts[name][key]))
        mistakes.sort(key=lambda mistake: largest not in ("other", mistake.cause))
        if largest == "other":
            left, parts["other"][key] = parts["other"][key], 0
            parts[mistakes[0].cause][key] += left
    guessed, figure = inferred(found, parts)
    guessed = guessed.where(broken & both & ~np.isin(np.arange(len(broken)), list(reproducing)), None)
    parts = {name: part + np.where(guessed.among(name), parts["other"], 0) for name, part in parts.items()} | {
        "other": np.where(guessed.given, 0, parts["other"])
    }
    parts = {name: np.where(both, part, 0) for name, part in parts.items()}
    parts["other"] = np.where(both, parts["other"], np.rint(difference * 100))
    largest_part = np.abs(np.nan_to_num([parts[name] for name in PARTS])).argmax(axis=0)
    cause = Labels.pick((ours.lots == 0, "missing_ours"), (theirs.lots == 0, "missing_theirs"), (~both, "other"))
    cause = cause.otherwise(Labels(largest_part, PARTS))
    codes, texts = np.full(len(broken), None), np.full(len(broken), None)
    for key, mistakes in reproducing.items():
        codes[key], texts[key] = mistakes[0].code, " / ".join(mistake.text for mistake in mistakes)
    for key in np.flatnonzero(guessed.given & given(figure)).tolist():
        texts[key] = f"{tr(CAUSES[guessed[key]])} {words.figure(figure[key])}"
    in_bp = share_of_nav(held.appraisal, difference, home)
    columns = [
        (Field("fund", tr("Fund")), found.keys.fund),
        (Field("id", tr("Id")), found.keys.ids),
        (Field("name", tr("Name"), detail=True), at(held.column("name"), found.lead)),
        (money("ours", tr("Ours")), ours.value),
        (money("theirs", tr("Theirs")), theirs.value),
        (money("difference", tr("Difference")), difference),
        (number("difference_bp", tr("bp of NAV"), 2), in_bp),
        (Field("cause", tr("Cause code"), detail=True), cause),
        (Field("cause_text", tr("Cause")), cause.rename(lambda name: tr(CAUSES[name]))),
        (Field("mistake", tr("Mistake code"), detail=True), codes),
        (Field("reproduced_by", tr("Reproduced by")), texts),
        *((money(name, tr(CAUSES[name])), parts[name] / 100 + 0.0) for name in PARTS),
        *(
            (number(f"{whose}_{name}", tr(title), detail=True), getattr(side, name))
            for name, titles in _FIGURES.items()
            for whose, side, title in zip(("our", "their"), (ours, theirs), titles, strict=True)
        ),
    ]
    rows = np.flatnonzero(broken)
    by_size: Ints = rows[np.argsort(-np.nan_to_num(np.abs(difference[rows]), nan=np.inf), kind="stable")]
    return Table.of("breaks", tr("Breaks"), columns).take(by_size)


def _reproducing(held: Held, found: Match, wanted: Bools, progress: Progress) -> dict[int, list[Mistake]]:
    """For each break, the mistakes that give their figure for their quantity."""
    ratio, theirs = quantity_ratio(found), found.theirs.value
    rounding = _ROUNDING * np.maximum(found.ours.lots, found.theirs.lots) * np.maximum(np.abs(ratio), 1)
    gap = np.abs(theirs - found.ours.value * ratio)
    wanted = wanted & (gap > 2 * rounding)
    close: dict[int, list[tuple[float, Mistake]]] = {}
    mistakes = usual_mistakes(held) if wanted.any() else []
    for done, mistake in enumerate(mistakes):
        progress(done, len(mistakes))
        miss = np.abs(found.keys.total(found.slots, mistake.values()) * ratio - theirs)
        allowed = np.maximum(rounding, _LEFT_OVER * np.minimum(gap, np.abs(theirs)))
        for key in np.flatnonzero(wanted & (miss <= allowed)).tolist():
            close.setdefault(key, []).append((miss[key], mistake))
    return {key: _nearest(hits, rounding[key]) for key, hits in close.items()}


def _nearest(hits: list[tuple[float, Mistake]], rounding: float) -> list[Mistake]:
    least = min(miss for miss, _ in hits)
    nearest = [mistake for miss, mistake in hits if miss <= least + rounding]
    # All of yesterday gives the same as yesterday's price alone, and says less.
    return [mistake for mistake in nearest if mistake.code != "yesterdays_value"] or nearest


def _funds(found: Match, ours: Floats, theirs: Floats, broken: Bools) -> Table:
    fund = found.keys.fund
    # Where a row cannot be told apart by fund, neither can the totals.
    if not fund.given.all():
        fund = Labels.repeat(", ".join(found.funds), len(fund))
    names = Labels.of(fund.distinct())
    cents = (np.rint(ours * 100), np.rint(theirs * 100), broken.astype(float))
    mine, other, count = (np.bincount(fund.rows_in(names) + 1, one, len(names) + 1)[1:] for one in cents)
    columns = [
        (Field("fund", tr("Fund")), names),
        (money("ours", tr("Ours")), mine / 100),
        (money("theirs", tr("Theirs")), other / 100),
        (money("difference", tr("Difference")), (other - mine) / 100),
        (number("breaks", tr("Breaks"), 0), count),
    ]
    return Table.of("funds", tr("Totals"), columns)
