"""A bond's price, yield and premium: type any one, read the other two. Nothing typed here enters the book."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QLineEdit

from desktop import figures, theme
from desktop.background import Background
from desktop.editing import spelling
from desktop.editing.rows import equal_to
from desktop.widgets.basics import ElidedLabel, column, label, row
from desktop.widgets.cards import Card
from pricing.book.cells import BadCell
from pricing.book.sheets import SHEETS
from pricing.decree import yields
from pricing.language import mark, tr
from pricing.problems import AliquotError

if TYPE_CHECKING:
    from pricing.valuation import Valuation

# By the field of BondQuote: its title, its decimals, and a column that reads such a figure.
_FIELDS = {
    "clean": (mark("Clean price"), 4, SHEETS["Prices"]["price"]),
    "yield_pct": (mark("Yield (%)"), 4, SHEETS["Bonds"]["coupon_pct"]),
    "spread_bp": (mark("Risk premium (bp)"), 2, SHEETS["Bonds"]["spread_bp"]),
}
Given = tuple[str, float]


class BondCalculator(Card):
    def __init__(self) -> None:
        super().__init__(tr("Calculator"))
        self.preparing = Background(self)
        self.fields = {name: QLineEdit() for name in _FIELDS}
        self.note = label(role="muted", wrap=True)
        self._row = -1
        self._typed: str | None = None
        self._calculator: yields.BondCalculator | None = None
        boxes = row(gap=4)
        for name, field in self.fields.items():
            if boxes.count():
                boxes.addLayout(column(None, label("↔", "muted")))
            boxes.addLayout(column(ElidedLabel(tr(_FIELDS[name][0]), "muted"), field, gap=1), 1)
            field.setAccessibleName(tr(_FIELDS[name][0]))
            field.textEdited.connect(partial(self._read, name))
        self.body.addLayout(boxes)
        self.body.addWidget(self.note)

    def show_bond(self, valuation: "Valuation", bond: int) -> None:
        """A figure that was typed stays while the same bond's terms change."""
        if bond != self._row:
            self._row, self._typed = bond, None
        self.preparing.run(partial(_prepare, valuation, bond), self._take)

    def _take(self, prepared: tuple[yields.BondCalculator, Given] | None) -> None:
        self._calculator = prepared[0] if prepared else None
        for field in self.fields.values():
            field.setEnabled(prepared is not None)
        if prepared is None:
            self._typed = None
            self._blank(tr("The calculator needs a bond whose remaining payments are known."), "muted")
        elif self._typed:
            self._read(self._typed)
        else:
            self._solve(*prepared[1])

    def _read(self, name: str, _text: str = "") -> None:
        self._typed = name
        cell = spelling.typed(_FIELDS[name][2], self.fields[name].text())
        if isinstance(cell, float):
            self._solve(name, cell)
        else:
            self._blank(
                cell.message if isinstance(cell, BadCell) else tr("Type a price, a yield or a premium."), "muted"
            )

    def _solve(self, name: str, value: float) -> None:
        if (bond := self._calculator) is None:
            return
        quote = {"clean": bond.from_price, "yield_pct": bond.from_yield, "spread_bp": bond.from_premium}[name](value)
        if not math.isfinite(quote.yield_pct):
            self._blank(
                tr("No price and yield go with this figure. A premium also needs the currency's curve."), "warning"
            )
            return
        for other, (_, decimals, _) in _FIELDS.items():
            if other != self._typed:
                figure = getattr(quote, other)
                self.fields[other].setText(
                    spelling.editable(round(figure, decimals) + 0.0) if math.isfinite(figure) else ""
                )
        self.fields["spread_bp"].setPlaceholderText("" if math.isfinite(quote.spread_bp) else tr("no curve"))
        accrued, dirty = figures.figure(quote.accrued, 4), figures.figure(quote.dirty, 4)
        text = tr(
            "Accrued {accrued}, dirty price {dirty}. Nothing typed here enters the book.", accrued=accrued, dirty=dirty
        )
        theme.set_role(self.note, "muted").setText(text)

    def _blank(self, text: str, tone: str) -> None:
        for name, field in self.fields.items():
            if name != self._typed:
                field.clear()
        theme.set_role(self.note, tone).setText(f"{theme.SIGNS.get(tone, '')} {text}".strip())


def _prepare(valuation: "Valuation", bond: int) -> tuple[yields.BondCalculator, Given] | None:
    """It starts from the yield at which the bond is valued; failing that, from its last clean price, or par."""
    id, positions = valuation.book["Bonds"].labels("id")[bond], valuation.position_table
    try:
        calculator = yields.BondCalculator(valuation.book, valuation.date, id)
    except AliquotError:
        return None
    held = positions["yield_pct"][(positions["id"] == id) & np.isfinite(positions["yield_pct"])]
    if len(held):
        return calculator, ("yield_pct", float(held[0]))
    prices = valuation.book["Prices"]
    clean = equal_to(prices, {"id": id, "price_type": "clean"}) & prices.has("price")
    rows = np.flatnonzero(clean & (prices.dates("date") <= np.datetime64(valuation.date)))
    last = prices.numbers("price")[rows[prices.dates("date")[rows].argmax()]] if len(rows) else 100
    return calculator, ("clean", float(last))
