"""The PDF report's layout."""

from collections.abc import Iterator

from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import CondPageBreak, Flowable, Spacer

from core import pdf
from core.messages import Message, msg
from portfolios.cover import sections
from portfolios.cover.sections import Result, Section, shown

_SIZE, _PADDING = 7.5, 3
_CELL = ParagraphStyle("cell", pdf.BODY, fontSize=_SIZE, leading=_SIZE * 1.2)
_HEAD = ParagraphStyle("head", _CELL, fontName=pdf.BOLD)
_NUMBER_HEAD = ParagraphStyle("number head", _HEAD, alignment=pdf.NUMBER.alignment)
_NARROWEST_WORDS = 45
_LEAST_ROOM_FOR_A_CHAPTER = 400  # points, which is over half a page


def document(result: Result, opening: list[Message], title: Message, banner: object) -> bytes:
    story: list[Flowable] = [pdf.text(title, pdf.TITLE), *(pdf.text(line, pdf.SMALL) for line in opening)]
    chapters = [*sections.chapters(result), (msg("Inputs"), [*sections.inputs(result)])]
    for number, (name, own) in enumerate(chapters):
        if number:
            story += [CondPageBreak(_LEAST_ROOM_FOR_A_CHAPTER), Spacer(0, 12), pdf.text(name, pdf.TITLE)]
        for section in own:
            story += _section(section)
            if not number and section == sections.price_falls(result):
                story.append(_chart(result))
    return pdf.document(story, title=title, footer=sections.NOT_A_RETURN, banner=banner)


def _section(section: Section) -> Iterator[Flowable]:
    yield pdf.text(section.title, pdf.HEADING)
    if section.caution:
        yield pdf.text(section.caution, pdf.WARNING)
    rows, words = section.shown_rows, section.words
    header = [pdf.text(cell, _HEAD if at < words else _NUMBER_HEAD) for at, cell in enumerate(section.header)]
    cells = [[pdf.text(cell, _CELL) if at < words else cell for at, cell in enumerate(row)] for row in rows]
    widths = _widths(section, rows)
    # The largest centres' amounts need a smaller type to fit.
    scale = min(1.0, pdf.WIDTH / sum(widths))
    style = [(side, (0, 0), (-1, -1), _PADDING * scale) for side in ("LEFTPADDING", "RIGHTPADDING")]
    widths = [width * scale for width in widths]
    yield pdf.table(
        [header, *cells], widths, numbers_from=words, font_size=_SIZE * scale, padding=2, style=style
    )


def _widths(section: Section, rows: list[list[str]]) -> list[float]:
    """Return the columns' widths in points.

    Each column gets the width that keeps its numbers and words unbroken. The columns share the rest by the
    length of their texts.
    """

    def widest(texts: list[str]) -> float:
        return float(max(stringWidth(text, pdf.BOLD, _SIZE) for text in ("", *texts))) + 2 * _PADDING + 1

    needs, wishes = [], []
    for at, head in enumerate(section.header):
        cells, is_words = [row[at] for row in rows], at < section.words
        unbroken = " ".join(cells).split() if is_words else cells
        needs.append(max(widest([*unbroken, *str(head).split()]), _NARROWEST_WORDS * is_words))
        wishes.append(min(widest([*cells, str(head)]), pdf.WIDTH))
    spare = max(pdf.WIDTH - sum(needs), 0)
    return [need + spare * wish / sum(wishes) for need, wish in zip(needs, wishes, strict=True)]


def _chart(result: Result) -> Drawing:
    drawing, plot = Drawing(pdf.WIDTH, 140), LinePlot()
    plot.x, plot.y, plot.width, plot.height = 70, 20, pdf.WIDTH - 85, 105
    plot.data = [[(one["fall_pct"], float(one["supplementary_collateral"])) for one in result["price_falls"]]]
    plot.lines[0].strokeColor, plot.lines[0].strokeWidth = pdf.ACCENT, 1.5
    plot.xValueAxis.labelTextFormat = "%d %%"
    plot.yValueAxis.labelTextFormat = lambda value: shown(round(value))
    plot.yValueAxis.valueMin, plot.yValueAxis.valueMax = 0, max(plot.data[0][-1][1], 10)
    plot.yValueAxis.visibleGrid, plot.yValueAxis.gridStrokeColor = True, pdf.LINE
    for axis in (plot.xValueAxis, plot.yValueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeColor = pdf.FONT, _SIZE, pdf.MUTED
    drawing.add(plot)
    return drawing
