"""What was agreed?"""

import math
from functools import partial

from desktop import figures
from desktop.document import Document
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.page import Page, Row, Work, named, shown
from desktop.widgets.basics import button
from pricing.arrays import given
from pricing.language import tr
from pricing.reports.report import Block, Facts, Heading, Paragraph, Report
from pricing.review.overrides import register
from pricing.valuation import Valuation

_TONES = {"applied": "good", "invalid": "error"}


class OverridesPage(Page):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        none = tr("No price, premium or cut has been agreed.")
        self.register = self.table_view("overrides", none, "fund", "id", "from")
        self.register.tool_row.insertWidget(3, button(tr("Enter an override"), partial(self.activate, {}), "flat"))
        self.lay_out("overrides", [], self.register, {})

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        return partial(register, valuation, fund)

    def fill(self, report: Report) -> None:
        keys = ("fund", "name", "state_text", "agreed", "effect", "from", "to", "agreed_by")
        table = shown(named(report.tables["overrides"]), *keys)
        self.register.set_table(table, [_TONES.get(state) for state in table["state"]], self.one_fund())

    def verdict(self, report: Report) -> tuple[str, str]:
        table = report.tables["overrides"]
        unknown = (table["state"] == "applied") & ~given(table["effect"])
        return table.note if unknown.any() else "", "notice"

    def details(self, record: Row) -> list[Block]:
        period = f"{record['from'] or ''} – {record['to'] or tr('until further notice')}"
        facts = [
            (tr("State"), record["state_text"]),
            (tr("Period"), period),
            (tr("Agreed by"), record["agreed_by"] or "–"),
        ]
        if record["state"] == "applied":
            standard = tr("no value") if record["standard"] is None else figures.cash(record["standard"])
            rule = f" ({record['standard_rule']})" if record["standard_rule"] else ""
            effect = figures.cash(math.nan if record["effect"] is None else record["effect"])
            facts += [(tr("By the standard rule"), standard + rule), (tr("Effect"), effect)]
        return [Paragraph(record["reason"] or "", "notice", record["agreed"]), Facts(facts), Heading(tr("Our value"))]

    def activate(self, record: Row) -> None:
        self.go_to("Overrides", record.get("row"), record.get("reason") or tr("Enter an override"))
