"""A result as plain text, JSON, a PDF and a workbook."""

import json
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from core.messages import Message, msg
from core.spreadsheets import Worksheet, xlsx_bytes
from portfolios.cover import sections
from portfolios.cover.listing import LABELS, SHOWS, Listing
from portfolios.cover.sections import Result, Section

MOST_LOANS_IN_WORKBOOK = 20_000
_WHOLE = dict.fromkeys(range(1, 20), "#,##0")
_POSITION_FORMATS = _WHOLE | dict.fromkeys((4, 5), "0.00")  # the price and the spread


def title_of(result: Result) -> Message:
    return msg("Cover on {day:date}", day=result["date"])


def preamble(result: Result) -> list[Message]:
    """Return the lines that the text, the PDF and the workbook open with."""
    lines = [sections.NOT_A_RETURN]
    if result["price_fall_pct"]:
        lines.append(
            msg("All property values are lowered by {fall:number} %.", fall=result["price_fall_pct"])
        )
    return lines


def plain(value: Any) -> Any:
    """Return the value for programs: numbers and dates as text, and sentences in the active language."""
    match value:
        case dict():
            return {name: plain(item) for name, item in value.items()}
        case list() | tuple():
            return [plain(item) for item in value]
        case float():
            return f"{Decimal(f'{value:.8f}').normalize():zf}"
        case Decimal():
            return f"{value:zf}"
        case Message() | date():
            return str(value)
    return value


def json_pieces(result: Result, listing: Listing) -> Iterator[str]:
    """Yield the result and its loans as JSON text.

    The loans come one at a time, as a million of them would not fit in memory.
    """
    yield json.dumps(plain(result), indent=2, ensure_ascii=False).removesuffix("\n}") + ',\n  "loans": ['
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for place, record in enumerate(listing.records(listing.places())):
        yield (",\n    " if place else "\n    ") + encode(record)
    yield "\n  ]\n}\n"


def text(result: Result) -> str:
    lines = [str(title_of(result)), *map(str, preamble(result))]
    for title, own in sections.chapters(result):
        lines += ["", f"== {title} =="]
        for section in own:
            lines += ["", str(section.title), *map(str, filter(None, [section.caution])), *_aligned(section)]
    return "\n".join(lines) + "\n"


def _aligned(section: Section) -> Iterator[str]:
    rows = [[*map(str, section.header)]] * any(section.header) + section.shown_rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if at < section.words else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield ("  " + "  ".join(cells)).rstrip()


def workbook(result: Result, listing: Listing, about: list[Message]) -> bytes:
    """Return the result and its loans as an XLSX file.

    `about` has the lines that name the files and the run.
    """

    def sheet(name: object, own: list[Section], formats: dict[int, str]) -> Worksheet:
        rows: list[Any] = []
        for section in own:
            rows += [[section.title], *[[section.caution]] * bool(section.caution)]
            rows += [*[section.header] * any(section.header), *section.rows, []]
        titles = [title_of(result), *about, *preamble(result)]
        return Worksheet(str(name), [], rows, titles, formats)

    def loans(show: str) -> Worksheet:
        places = listing.places(show)
        titles = [SHOWS[show], *filter(None, [result["incomplete"]])]
        if len(places) > MOST_LOANS_IN_WORKBOOK:
            cut = msg(
                "Only the first {most:number} of {count:number} are here. The CSV file has all loans.",
                most=MOST_LOANS_IN_WORKBOOK,
                count=len(places),
            )
            titles.append(cut)
        cells = listing.cells(places[:MOST_LOANS_IN_WORKBOOK])
        return Worksheet(str(SHOWS[show]), list(LABELS.values()), cells, titles, frozen_columns=1)

    def positions(centre: Result) -> Worksheet:
        section = sections.positions(centre["pool"], in_full=True)
        name = f"{section.title} {centre['name']}"
        titles = [name, *filter(None, [section.caution])]
        return Worksheet(name, section.header, section.rows, titles, _POSITION_FORMATS, frozen_columns=2)

    sheets = [sheet(*chapter, _WHOLE) for chapter in sections.chapters(result, with_positions=False)]
    sheets += [positions(centre) for centre in result["centres"] if centre["pool"]]
    sheets += map(loans, ("shortfall", "overdue", "all"))
    sheets.append(sheet(msg("Inputs"), [*sections.inputs(result)], {}))
    return xlsx_bytes(sheets)


def pdf(result: Result, about: list[Message], banner: object = "") -> bytes:
    from portfolios.cover.printing import document

    return document(result, [*about, *preamble(result)], title_of(result), banner)
