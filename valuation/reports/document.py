"""The PDF for the loan file, in the active language."""

from collections.abc import Iterable, Iterator
from typing import Any

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, KeepTogether, Spacer, Table

from core import pdf
from core.messages import msg
from valuation.cases.models import Revision
from valuation.display import statement
from valuation.display.picture import priority_stack
from valuation.display.statement import ResultJson, Row
from valuation.engine.sheet import PRIOR_CHARGES
from valuation.reports import contents, stack
from valuation.reports.glyphs import text

_CELL = ParagraphStyle("cell", pdf.BODY, fontSize=9, leading=10.8)
_PART = ParagraphStyle("part", _CELL, leftIndent=11)
_LABEL = ParagraphStyle("label", pdf.BODY, textColor=pdf.MUTED)
_FIGURE = ParagraphStyle("figure", pdf.TITLE, fontSize=19, leading=23, spaceAfter=0)
_SUBHEADING = ParagraphStyle("subheading", pdf.HEADING, fontSize=9.5, leading=13, spaceBefore=6, spaceAfter=1)
_STEP = ParagraphStyle("step", pdf.BODY, fontSize=9, leading=12, leftIndent=11, spaceAfter=1.5)
_FLUSH = [("LEFTPADDING", (0, 0), (0, -1), 0), ("VALIGN", (0, 0), (-1, -1), "TOP")]
_TIGHT = [("TOPPADDING", (0, 0), (-1, -1), 1.5), ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5)]
_CELL_PADDING = 6
_NARROWEST_NAMES = 110


def _facts(facts: Iterable[contents.Fact], label_width: float) -> Table:
    rows = [[text(label, _LABEL), text(value)] for label, value in facts]
    return Table(rows, [label_width, pdf.WIDTH - label_width], style=[*_FLUSH, *_TIGHT], hAlign="LEFT")


def _headline(result: ResultJson) -> Table:
    figures = [(figure.label, figure.value) for figure in statement.main_figures(result)]
    if result["room"] is None and result["lines"]:
        prior = result["purpose"] == PRIOR_CHARGES
        figures.append((msg("Nominal debt") if prior else msg("Nominal price"), result["nominal_price"]))
    cells = [
        [text(label, _LABEL), text(msg("{value:amount} kr", value=value), _FIGURE)]
        for label, value in figures
    ]
    style = [
        ("BACKGROUND", (0, 0), (-1, -1), pdf.ACCENT_SOFT),
        *((f"{side}PADDING", (0, 0), (-1, -1), 9) for side in ("TOP", "BOTTOM", "LEFT")),
    ]
    return Table([cells], [pdf.WIDTH / len(cells)] * len(cells), style=style, spaceBefore=8, spaceAfter=6)


def _figures(row: Row) -> list[str]:
    price = f"{row.price} ({row.table})" if row.table else row.price
    return [row.term, row.debt, row.bond_debt, row.coupon, price, row.cash_value]


def _statement(result: ResultJson) -> Table:
    lines, total = list(statement.rows(result)), statement.total_row(result)
    head = [str(heading) for heading in statement.headings(result)]
    figures = [head[1:], *map(_figures, lines), _figures(total)]
    widths = [max(stringWidth(cell, pdf.BOLD, 1) for cell in column) for column in zip(*figures, strict=True)]
    # Very large figures are set in smaller type, rather than squeeze the names out.
    room = pdf.WIDTH - _NARROWEST_NAMES - 2 * _CELL_PADDING * len(widths)
    font_size = min(_CELL.fontSize, room / sum(widths))
    widths = [width * font_size + 2 * _CELL_PADDING for width in widths]
    names = [
        text(f"{row.number}. {row.name}", _CELL) if row.number else text(row.name, _PART) for row in lines
    ]
    rows = [[name, *cells] for name, cells in zip([head[0], *names, total.name], figures, strict=True)]
    style: list[tuple[Any, ...]] = [
        *_FLUSH,
        ("RIGHTPADDING", (-1, 0), (-1, -1), 0),
        ("FONTNAME", (0, -1), (-1, -1), pdf.BOLD),
        ("LINEABOVE", (0, -1), (-1, -1), 0.8, pdf.INK),
        ("NOSPLIT", (0, -2), (-1, -1)),
        *(("NOSPLIT", (0, place - 1), (-1, place)) for place, row in enumerate(lines, 1) if row.part),
    ]
    return pdf.table(rows, [pdf.WIDTH - sum(widths), *widths], font_size=font_size, style=style)


def _section(title: object, sentences: list[str], style: ParagraphStyle) -> Iterator[Flowable]:
    if sentences:
        yield text(title, pdf.HEADING)
        yield from (text(sentence, style) for sentence in sentences)


def _explanations(result: ResultJson) -> Iterator[Flowable]:
    yield text(msg("How it was worked out"), pdf.HEADING)
    for line in result["lines"]:
        yield text(f"{line['line']}. {statement.line_name(line)}", _SUBHEADING)
        yield from (text(sentence, _STEP) for sentence in line["explanation"])
    if result["lines"]:
        yield text(msg("The whole sheet"), _SUBHEADING)
    yield from (text(sentence, _STEP) for sentence in result["explanation"])


def _story(revision: Revision) -> Iterator[Flowable]:
    result = revision.result
    yield text(contents.title(revision), pdf.TITLE)
    yield from (text(news, pdf.WARNING) for news in contents.since_finalising(revision))
    yield _facts(contents.case_facts(revision), 120)
    yield _headline(result)
    yield from _section(msg("Reservations"), result["reservations"], pdf.WARNING)
    yield from _section(msg("Warnings"), result["warnings"], pdf.WARNING)
    if result["lines"]:
        yield Spacer(0, 4)
        yield _statement(result)
    yield Spacer(0, 4)
    yield from (text(note, pdf.SMALL) for note in result["notes"])
    yield from _section(msg("Notes on the case"), [revision.notes] if revision.notes else [], pdf.BODY)
    if picture := priority_stack(result):
        yield KeepTogether([text(msg("Order of priority"), pdf.HEADING), stack.drawing(picture)])
    if basis := list(contents.basis_facts(result)):
        yield text(msg("Tables and parameters"), pdf.HEADING)
        yield _facts(basis, 165)
    yield from _explanations(result)
    yield text(msg("The sheet as it was entered"), pdf.HEADING)
    for name, entries in contents.sheet_as_entered(revision):
        yield _facts([(name, "  ·  ".join(f"{label}: {value}" for label, value in entries))], 75)


def document(revision: Revision) -> bytes:
    edition, footer, banner = revision.result["edition"], "", ""
    if edition:
        footer = str(
            msg(
                "Tables of {day:date} · SHA-256 {digest}", day=edition["valid_from"], digest=edition["digest"]
            )
        )
        banner = str(msg("Made-up tables. Not for lending.")) if edition["made_up"] else ""
    return pdf.document(_story(revision), title=contents.identity(revision), footer=footer, banner=banner)
