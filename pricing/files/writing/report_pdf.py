"""A report as a PDF on A4, turned sideways when a table needs it."""

import io
import re
from collections.abc import Iterator
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle

from pricing.files.writing import chart_layout
from pricing.files.writing import house_style as house
from pricing.files.writing.pdf_charts import draw_chart
from pricing.files.writing.pdf_fonts import BOLD, REGULAR, drawable, register
from pricing.files.writing.pdf_tables import PaperTable
from pricing.language import tr
from pricing.problems import SEVERITIES, AliquotError
from pricing.reports.report import Block, Chart, Facts, Formula, Heading, Paragraph, Report
from pricing.reports.table import Table
from pricing.version import VERSION

_MOST_ROWS = 20_000
_MARGIN = 40
_LABEL_WIDTH = 190
_TAGS = {"⁻": "<super>−</super>", "⁺": "<super>+</super>", "\n": "<br/>"}
_BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9.5, leading=12.5, spaceAfter=4)
_TITLE = ParagraphStyle("title", _BODY, fontName=BOLD, fontSize=18, leading=22, textColor=house.INK)
_HEADING = ParagraphStyle("heading", _TITLE, fontSize=12, leading=15, spaceBefore=10)
_CAPTION = ParagraphStyle("caption", _TITLE, fontSize=10, leading=13, spaceBefore=8)
_NOTE = ParagraphStyle("note", _BODY, textColor=house.GREY, spaceBefore=2)


def report_pdf(report: Report) -> bytes:
    tables = [block for block in report.blocks if isinstance(block, Table)]
    if sum(map(len, tables)) > _MOST_ROWS:
        raise AliquotError(tr("The report has over 20,000 rows, too many for a PDF. Write xlsx or CSV."))
    register()
    papers = {table: PaperTable(table) for table in tables}
    upright = all(paper.least_width <= A4[0] - 2 * _MARGIN for paper in papers.values())
    page = A4 if upright else landscape(A4)
    room = page[0] - 2 * _MARGIN
    story = [_text(report.title, _TITLE), _text(report.subtitle, _NOTE)]
    if errors := sum(problem.severity == "error" for problem in report.problems):
        warning = Paragraph(tr("Errors: {count}. They are listed at the end.", count=errors), "error")
        story += _flow(warning, room)
    for block in (*report.blocks, *_problem_blocks(report)):
        story += _table(block, papers[block], room) if isinstance(block, Table) else _flow(block, room)

    def footer(canvas: Any, _document: Any) -> None:
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(house.GREY)
        canvas.drawString(_MARGIN, 24, drawable(" · ".join(filter(None, (report.title, report.subtitle)))[:120]))
        canvas.drawRightString(page[0] - _MARGIN, 24, f"Aliquot {VERSION} · {canvas.getPageNumber()}")

    file = io.BytesIO()
    frame = platypus.Frame(_MARGIN, _MARGIN, room, page[1] - 2 * _MARGIN, 0, 0, 0, 0)
    about = {"title": report.title, "author": "", "subject": report.subtitle, "creator": f"Aliquot {VERSION}"}
    document = platypus.BaseDocTemplate(file, pagesize=page, initialFontName=REGULAR, **about)
    document.addPageTemplates(platypus.PageTemplate(frames=[frame], onPage=footer))
    document.build(story)
    return file.getvalue()


def _problem_blocks(report: Report) -> Iterator[Block]:
    if report.problems:
        yield Heading(tr("Problems"))
    for problem in sorted(report.problems, key=lambda one: list(SEVERITIES).index(one.severity)):
        lead = ", ".join(filter(None, (tr(SEVERITIES[problem.severity]).capitalize(), problem.id)))
        yield Paragraph(str(problem), problem.severity, lead)


def _flow(block: Block, room: float) -> list[Any]:
    match block:
        case Heading(text):
            return [platypus.CondPageBreak(90), _text(text, _HEADING)]
        case Paragraph(text, tone, lead):
            sign, colour = house.TONES[tone]
            start = f'<font color="{colour}"><b>{_markup(sign + (lead and f"{lead}: "))}</b></font>'
            return [platypus.Paragraph(start + _markup(text), _NOTE if tone in ("skipped", "reading") else _BODY)]
        case Facts(items) if items:
            return [_labelled([(label, _markup(value)) for label, value in items], room)]
        case Formula(label, symbols, numbers, result):
            figures = [numbers and f"= {_markup(numbers)}", result and f"= <b>{_markup(result)}</b>"]
            lines = filter(None, (_markup(symbols), " ".join(filter(None, figures))))
            return [_labelled([(label, "<br/>".join(lines))], room)]
        case Chart() if not chart_layout.is_empty(block):
            return [platypus.Spacer(0, 6), draw_chart(block, room)]
    return []


def _table(table: Table, paper: PaperTable, room: float) -> list[Any]:
    body = paper.flowable(room) or _text(tr("No rows."), _NOTE)
    return [platypus.CondPageBreak(70), _text(table.title, _CAPTION), body, _text(table.note, _NOTE)]


def _labelled(rows: list[tuple[str, str]], room: float) -> Any:
    cells = [[_text(label, _NOTE), platypus.Paragraph(markup, _BODY)] for label, markup in rows]
    whole = ((0, 0), (-1, -1))
    style = [("VALIGN", *whole, "TOP"), ("LEFTPADDING", *whole, 0), ("FONTNAME", *whole, REGULAR)]
    style += [("TOPPADDING", *whole, 1), ("BOTTOMPADDING", *whole, 1)]
    return platypus.Table(cells, [_LABEL_WIDTH, room - _LABEL_WIDTH], style=style, splitInRow=1, spaceAfter=4)


def _text(text: str, style: Any) -> Any:
    return platypus.Paragraph(_markup(text), style)


def _markup(text: str) -> str:
    parts = re.split(f"([{''.join(_TAGS)}])", text)
    return "".join(_TAGS.get(part) or escape(drawable(part), quote=False) for part in parts)
