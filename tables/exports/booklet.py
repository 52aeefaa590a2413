"""An edition as a printable PDF: a page for each table, with the one-column tables side by side."""

from decimal import Decimal
from typing import Any

from reportlab.platypus import Flowable, PageBreak, Spacer

from core import formats, pdf
from core.messages import active_language, msg
from tables import editions
from tables.engine.catalogue import coupon_rows
from tables.engine.table import Step, Table
from tables.engine.terms import TERM_TABLES, TermTable
from tables.exports import labels
from tables.models import Edition


def as_pdf(edition: Edition) -> bytes:
    tables = list(editions.tables_of(edition).tables.values())
    pages = [_grid_page(table) for table in tables if table.kind.by_term]
    if narrow := [table for table in tables if not table.kind.by_term]:
        pages.append(_one_column_page(narrow))
    pages += map(_term_page, TERM_TABLES.values())
    story = _front_page(edition, tables)
    for page in pages:
        story += [PageBreak(), *page]
    return pdf.document(
        story,
        title=edition.title,
        footer=msg("Edition no. {id}, digest {digest}", id=edition.pk, digest=edition.digest),
        banner=" ".join(map(str, labels.cautions(edition))),
    )


def _front_page(edition: Edition, tables: list[Table]) -> list[Flowable]:
    contents: list[list[object]] = [[msg("Table"), msg("Used for")]]
    contents += [[table.label, table.kind.title] for table in tables]
    contents += [[name, fixed.title] for name, fixed in TERM_TABLES.items()]
    correction = msg("Corrects edition no. {id}: {reason}", id=edition.supersedes_id, reason=edition.reason)
    how_to_read = msg(
        "Between two terms the price is P1 + n/60 × (P2 − P1), where P1 is the price at the next higher "
        "term, P2 that at the next lower (100 at 0 years), and n the months short of the higher. Round to "
        "the nearest 0.05."
    )
    return [
        pdf.text(msg("Conversion tables"), pdf.TITLE),
        *map(pdf.text, labels.facts(edition)),
        *([pdf.text(correction)] if edition.supersedes_id else []),
        Spacer(0, 14),
        pdf.table(contents, [90, pdf.WIDTH - 90], numbers_from=2),
        pdf.text(msg("Reading a table"), pdf.HEADING),
        pdf.text(how_to_read),
    ]


def _grid_page(table: Table) -> list[Flowable]:
    rows = [
        [_coupon(table, coupon), *(_number(table.price(coupon, term), 2) for term in table.columns)]
        for coupon in table.coupons
    ]
    marks: list[tuple[Any, ...]] = []
    for x, column in enumerate(table.columns.values(), 1):
        for y, cell in enumerate(column, 1):
            if cell.step is Step.QUOTED:
                marks += [
                    ("FONTNAME", (x, y), (x, y), pdf.BOLD),
                    ("BACKGROUND", (x, y), (x, y), pdf.ACCENT_SOFT),
                ]
    notes = [msg("Prices in bold are quoted; the others are filled in.")] if marks else []
    if table.estimated:
        notes = [
            msg("This table rests wholly or partly on estimates."),
            msg("Prices in bold are estimated or quoted; the others are filled in."),
        ]
    if table.beyond_official_range(table.coupons[0]):
        notes.append(msg("* Beyond the official range."))
    return _page(labels.table_title(table), [labels.column_heads(table), *rows], notes, marks)


def _one_column_page(tables: list[Table]) -> list[Flowable]:
    coupons = coupon_rows(min(t.coupons[0] for t in tables), max(t.coupons[-1] for t in tables))
    names = [table.name for table in tables]
    rows = [[_number(coupon, 1), *(_number(t.price(coupon, None), 2) for t in tables)] for coupon in coupons]
    notes = list(dict.fromkeys(table.kind.caveat for table in tables if table.kind.caveat))
    notes += [msg("Table {table} rests on an estimate.", table=t.name) for t in tables if t.estimated]
    title = msg("Tables with one price for all terms: {tables}", tables=names)
    return _page(title, [[msg("Coupon, %"), *names], *rows], notes)


def _term_page(fixed: TermTable) -> list[Flowable]:
    rows = [[_number(coupon, 1), *(_number(found, 1) for found in years)] for coupon, years in fixed.rows]
    tight = [(side, (0, 0), (-1, -1), 1) for side in ("LEFTPADDING", "RIGHTPADDING")]
    heads = labels.column_heads(fixed)
    return _page(labels.table_title(fixed), [heads, *rows], [labels.TERM_TABLE_HINT], tight, font_size=7)


def _page(
    title: object, rows: list[Any], notes: list[Any], style: Any = (), font_size: float = 8.5
) -> list[Flowable]:
    first, columns = 56, len(rows[0]) - 1
    widths = [first, *[min((pdf.WIDTH - first) / columns, 70)] * columns]
    padding = 1.2 if len(rows) <= 53 else 0.3
    grid = pdf.table(rows, widths, numbers_from=0, font_size=font_size, padding=padding, style=style)
    return [pdf.text(title, pdf.HEADING), *(pdf.text(note, pdf.SMALL) for note in notes), Spacer(0, 4), grid]


def _coupon(table: Table, coupon: Decimal) -> str:
    return ("* " if table.beyond_official_range(coupon) else "") + _number(coupon, 1)


def _number(value: Decimal | None, decimals: int) -> str:
    return "–" if value is None else formats.fixed(value, decimals, active_language())
