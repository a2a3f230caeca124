"""The text blocks of a report as Qt rich text. Everything from the report is escaped here."""

import re
from collections.abc import Sequence
from html import escape

from desktop import theme
from pricing.language import tr
from pricing.reports.report import Facts, Formula, Heading, Paragraph

_SUBSCRIPT = re.compile(r"\b([^\W\d_]{1,2})_([^\W_]+)\b")
Text = Heading | Paragraph | Facts | Formula
# A tone's sign, the colour of the sign and the colour behind the paragraph.
_TONES = {
    "applied": ("✓", "good", "good_soft"),
    "skipped": ("✗", "faint", "surface"),
    "reading": ("§", "accent", "accent_soft"),
    "notice": (theme.SIGNS["notice"], "notice", "notice_soft"),
    "warning": (theme.SIGNS["warning"], "warning", "warning_soft"),
    "error": (theme.SIGNS["error"], "error", "error_soft"),
}


def rich_text(blocks: Sequence[Text]) -> str:
    return "".join(map(_block, blocks))


def _block(block: Text) -> str:
    colours = theme.colours()
    match block:
        case Heading(text):
            return f'<p style="margin:12px 0 4px 0; font-size:large; font-weight:600">{_literal(text)}</p>'
        case Paragraph():
            return _paragraph(block)
        case Facts(items):
            rows = "".join(
                f'<tr><td width="38%" style="color:{colours.muted}; padding:2px 10px 2px 0">{_label(name)}</td>'
                f'<td style="padding:2px 0">{_literal(value)}</td></tr>'
                for name, value in items
            )
            return f'<table width="100%" cellspacing="0" style="margin:3px 0">{rows}</table>'
        case Formula():
            return _formula(block)


def _paragraph(block: Paragraph) -> str:
    colours = theme.colours()
    lead = block.lead or (tr("Reading") if block.tone == "reading" else "")
    text = (f'<span style="font-weight:600">{_literal(lead)}</span>&nbsp; ' if lead else "") + _literal(block.text)
    if block.tone == "plain":
        return f'<p style="margin:4px 0">{text}</p>'
    sign, ink, ground = _TONES[block.tone]
    skipped = block.tone == "skipped"
    padding = 1 if skipped else 5
    return (
        f'<table width="100%" cellspacing="0" bgcolor="{getattr(colours, ground)}" style="margin:2px 0"><tr>'
        f'<td width="16" style="color:{getattr(colours, ink)}; padding:{padding}px 0 {padding}px 7px">{sign}</td>'
        f'<td style="color:{colours.muted if skipped else colours.text}; padding:{padding}px 7px {padding}px 3px">'
        f"{text}</td></tr></table>"
    )


def _formula(block: Formula) -> str:
    """The symbols, the same with numbers, and the result, with their equals signs under one another."""
    colours = theme.colours()
    name, equals, expression = block.symbols.partition(" = ")
    if not equals:
        name, expression = "", block.symbols
    steps = [(_symbols(expression), "font-style:italic"), (_literal(block.numbers), "")]
    steps = [step for step in steps if step[0] and step[0] != _literal(block.result)]
    if block.result:
        steps.append((_literal(block.result), f"font-weight:600; color:{colours.accent}"))
    lines = "".join(
        f'<tr><td style="font-style:italic; white-space:pre">{_symbols(name) if at == 0 else ""}</td>'
        f'<td style="color:{colours.muted}; padding:0 5px">{"=" if name or at else ""}</td>'
        f'<td width="100%" style="{style}">{text}</td></tr>'
        for at, (text, style) in enumerate(steps)
    )
    return (
        f'<table width="100%" cellspacing="0" bgcolor="{colours.raised}" style="margin:2px 0"><tr>'
        f'<td style="padding:5px 9px"><span style="color:{colours.muted}">{_literal(block.label)}</span>'
        f'<table cellspacing="0" cellpadding="1">{lines}</table></td></tr></table>'
    )


def _symbols(text: str) -> str:
    """P_min as P with a subscript."""
    return _SUBSCRIPT.sub(r"\1<sub>\2</sub>", _literal(text))


def _label(text: str) -> str:
    """An input's label ends in its symbol: "Floor price, P_min"."""
    words, comma, symbol = text.rpartition(", ")
    return _literal(words + comma) + _symbols(symbol) if comma else _literal(text)


def _literal(text: str) -> str:
    return escape(text).replace("\n", "<br>")
