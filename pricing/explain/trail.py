"""The rules that were tried before the ordinary one, and the sources of prices and rates."""

from pricing.book.cells import cell_text
from pricing.decree import precedence as steps
from pricing.decree.priced import Priced
from pricing.language import mark, tr
from pricing.market.curves import Curve
from pricing.market.fx import Conversion
from pricing.market.market import Market
from pricing.reports import words
from pricing.reports.report import Block, Paragraph

_STATUSES = {
    "bankrupt": mark("bankrupt"),
    "restructuring": mark("in restructuring"),
    "liquidation": mark("in liquidation"),
    "no_assets": mark("without assets for bankruptcy proceedings"),
}


def applied(rule: str, text: str) -> Paragraph:
    return Paragraph(text, "applied", rule)


def skipped(rule: str, text: str) -> Paragraph:
    return Paragraph(text, "skipped", rule)


def reading(text: str) -> Paragraph:
    return Paragraph(text, "reading", tr("Reading"))


def short_or_long(market: Market, short: bool) -> str:
    if short:
        return tr("The last payment is on or before {date}, so interest is simple.", date=market.one_year)
    return tr("The last payment is after {date}, so interest is compound.", date=market.one_year)


def agreement(market: Market, override: int) -> str:
    """An override's period, reason and who agreed."""
    cells = {
        name: cell_text(market.book["Overrides"].cell(override, name)) for name in ("from", "to", "reason", "agreed_by")
    }
    period = tr("In force from {start} to {end}.") if cells["to"] else tr("In force from {start}.")
    parts = [
        period.format(start=cells["from"], end=cells["to"]),
        tr("Reason: {reason}.", reason=cells["reason"].rstrip(".")),
    ]
    return " ".join(
        [*parts, *([tr("Agreed by {name}.", name=cells["agreed_by"].rstrip("."))] if cells["agreed_by"] else [])]
    )


def what_comes_first(market: Market, priced: Priced, row: int) -> list[Block]:
    first, issuers = priced.precedence, market.book["Issuers"]
    step, override, rule, issuer = first.step[row], int(first.override[row]), priced.rule[row], int(first.issuer[row])
    insolvency = ""
    if first.insolvent[row]:
        fields = {"party": issuers.labels("issuer")[issuer], "status": tr(_STATUSES[issuers.labels("status")[issuer]])}
        since = issuers.cell(issuer, "status_date")
        insolvency = (
            tr("{party} is {status} since {date}.", **fields, date=since)
            if since
            else tr("{party} is {status}.", **fields)
        )
    if step == steps.GUARANTEE:
        text = tr("It is worth the guarantee that covers it.")
        outlasts = [reading(tr("A guarantee outlasts the issuer."))] if insolvency else []
        return [applied(rule, f"{insolvency} {text} {agreement(market, override)}".strip()), *outlasts]
    trail: list[Block] = []
    if insolvency:
        trail.append(skipped("Art. 14(2)", tr("No guarantee is in force.")))
    if step == steps.NO_ASSETS:
        return [*trail, applied(rule, f"{insolvency} " + tr("It is written down to zero."))]
    if step == steps.ESTIMATE:
        text = tr("It is worth the estimate agreed with the depository and the National Bank, interest included.")
        if override < 0:
            return [*trail, skipped(rule, f"{insolvency} " + tr("No estimate has been agreed since."))]
        return [*trail, applied(rule, f"{insolvency} {text} {agreement(market, override)}")]
    spared = tr("What the fund may owe does not vanish with the other party.")
    trail.append(
        skipped("Art. 14", f"{insolvency} {spared}" if insolvency else tr("No guarantee or insolvency applies."))
    )
    if step == steps.AGREED:
        text = (
            tr("An agreed clean price, to which accrued interest is added.")
            if priced.is_debt
            else tr("An agreed price.")
        )
        return [*trail, applied(rule, f"{text} {agreement(market, override)}")]
    return [*trail, skipped("Art. 10(2)", tr("No agreed price is in force."))]


def price_source(market: Market, row: int) -> tuple[str, str]:
    sheet = market.prices.sheet
    price = " ".join([words.figure(sheet.numbers("price")[row]), sheet.labels("currency")[row]]).strip()
    text = tr("{price} dated {date}", price=price, date=sheet.dates("date")[row])
    where = tr("{sheet}, row {row}", sheet=sheet.name, row=sheet.place(row).row)
    return tr("Price"), f"{text} ({'; '.join(part for part in (sheet.labels('market')[row], where) if part)})"


def rate_sources(conversion: Conversion) -> list[tuple[str, str]]:
    facts = []
    for leg in conversion.legs:
        quote = f"1 {leg.base} = {words.figure(leg.rate)} {leg.quote}"
        if leg.row is None:
            facts.append((tr("FX rate"), tr("{quote}, the fixed conversion rate", quote=quote)))
        else:
            where = tr("{sheet}, row {row}", sheet=conversion.sheet.name, row=conversion.sheet.place(leg.row).row)
            text = tr("{price} dated {date}", price=quote, date=leg.date)
            facts.append((tr("FX rate"), f"{text} ({'; '.join(part for part in (leg.source, where) if part)})"))
    return facts


def curve_source(curve: Curve) -> list[tuple[str, str]]:
    if curve.quoted_on is None:
        return []
    return [(tr("Curve"), tr("{curve}, from the quotes of {date} (Annex 15)", curve=curve.name, date=curve.quoted_on))]
