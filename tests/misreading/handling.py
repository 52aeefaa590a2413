"""What people and spreadsheets do to a file. Workbooks are written by openpyxl, which is not our reader.

Each handling changes a `Draft` and returns a pattern for the cause that a message must name, if the result is
no longer the clean one. It returns None where the file has nothing that it could be done to.
"""

import csv
import io
import re
from datetime import date
from decimal import Decimal

import openpyxl

from core.intake.plausible import Unit

MUST_BE_CLEAN = r"(?!)"
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?").fullmatch
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}").fullmatch


class Draft:
    """`rows` begins with the header. Numbers are Decimals and dates are dates, until the file is saved."""

    def __init__(self, header, rows, columns, pick):
        by_name = {column.name: column for column in columns}
        self.columns, self.pick = [by_name[name] for name in header], pick
        self.rows = [list(header), *([_typed(cell) for cell in row] for row in rows)]
        self.merges, self.formats, self.date_form = [], {}, None

    @property
    def body(self):
        return self.rows[1:]

    def places(self, *units):
        """The columns that hold numbers, and in these units if any are given."""
        return [
            at
            for at, column in enumerate(self.columns)
            if column.plausible
            and any(isinstance(row[at], Decimal) and row[at] for row in self.body)
            and (not units or self.unit(at) in units)
        ]

    def unit(self, at, row=None):
        names = [column.name for column in self.columns]
        return self.columns[at].unit_in(dict(zip(names, row or self.rows[1], strict=False)))

    def summed(self):
        return [at for at in self.places(Unit.AMOUNT) if not self.columns[at].plausible.shared]

    def scale(self, at, power):
        for row in self.body:
            if isinstance(row[at], Decimal):
                row[at] = row[at].scaleb(power).normalize() + 0

    def saved(self):
        if self.merges or self.formats or (not self.date_form and self.pick.random() < 0.3):
            return self._workbook()
        separator = self.pick.choice(",;\t")
        mark = self.pick.choice(".,") if separator != "," else "."
        form = self.date_form or self.pick.choice(["%Y-%m-%d", "%d-%m-%Y", "%d.%m.%Y"])
        stream = io.StringIO(newline="")
        csv.writer(stream, delimiter=separator).writerows(
            [_text(c, mark, form) for c in row] for row in self.rows
        )
        return stream.getvalue().encode(self.pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    def _workbook(self):
        book, stream = openpyxl.Workbook(), io.BytesIO()
        for row in self.rows:
            book.active.append([None if cell == "" else cell for cell in row])
        for at, code in self.formats.items():
            for [cell] in book.active.iter_rows(min_row=2, min_col=at + 1, max_col=at + 1):
                cell.number_format = code
        for top, left, bottom, right in self.merges:
            book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        book.save(stream)
        return stream.getvalue()


def _typed(text):
    return Decimal(text) if _NUMBER(text) else date.fromisoformat(text) if _ISO_DATE(text) else text


def _text(cell, mark, date_form):
    if isinstance(cell, Decimal):
        return f"{cell:f}".replace(".", mark)
    return cell.strftime(date_form) if isinstance(cell, date) else cell


def reformat(draft):
    draft.rows[0] = [draft.pick.choice([c.name.upper(), c.danish or c.name]) for c in draft.columns]
    order = draft.pick.sample(range(len(draft.columns)), len(draft.columns))
    draft.rows = [[row[at] for at in order] for row in draft.rows]
    return MUST_BE_CLEAN


def format_as_per_cent(draft):
    if not (
        places := [at for at in draft.places(Unit.PER_CENT) if not callable(draft.columns[at].plausible)]
    ):
        return None
    at = draft.pick.choice(places)
    draft.scale(at, -2)
    draft.formats[at] = "0.00%"
    return MUST_BE_CLEAN


def sort_with_the_header(draft):
    draft.rows.insert(draft.pick.randrange(1, len(draft.rows)), draft.rows.pop(0))
    return "above the header"


def append_the_export_again(draft):
    draft.rows += draft.rows[draft.pick.randrange(2) :]
    return "twice|differs from"


def append_an_export_in_another_order(draft):
    first, second = draft.pick.sample(range(len(draft.columns)), 2)
    cut = draft.pick.randrange(1, len(draft.rows))
    moved = [row.copy() for row in (draft.rows[0], *draft.rows[cut:])]
    for row in moved:
        row[first], row[second] = row[second], row[first]
    draft.rows[cut:] = moved
    return "second header"


def blank_a_header(draft):
    filled = [at for at in range(len(draft.columns)) if any(row[at] != "" for row in draft.body)]
    draft.rows[0][draft.pick.choice(filled)] = ""
    return "no header|is missing"


def merge_two_headers(draft):
    at = draft.pick.choice(
        [at for at in range(1, len(draft.columns)) if any(r[at] != "" for r in draft.body)]
    )
    draft.merges.append((0, at - 1, 0, at))
    return "no header|is missing"


def merge_cells_that_are_alike(draft):
    rows, summed = draft.rows, draft.summed()
    places = [(n, at) for n in range(1, len(rows) - 1) for at in range(len(rows[0])) if at not in summed]
    if not (alike := [(n, at) for n, at in places if rows[n][at] == rows[n + 1][at] != ""]):
        return None
    number, at = draft.pick.choice(alike)
    draft.merges.append((number, at, number + 1, at))
    return MUST_BE_CLEAN


def merge_an_amount_over_two_rows(draft):
    rows = draft.rows
    if not (
        cells := [(n, at) for at in draft.summed() for n in range(1, len(rows) - 1) if rows[n][at] != ""]
    ):
        return None
    number, at = draft.pick.choice(cells)
    draft.merges.append((number, at, number + 1, at))
    return "merged over rows"


def add_a_title_and_a_note(draft):
    title = draft.pick.choice(
        ["Udtræk pr. 14-09-2009", "Handler over 2 mio. kr.", "Fortroligt, kun til intern brug"]
    )
    draft.rows = [[title], [], *draft.rows, [], ["Kilde: egne beregninger"]]
    return MUST_BE_CLEAN


def add_a_table_beside_it(draft):
    side = [["Afdeling", "Antal"], ["Nord", Decimal(12)], ["Syd", Decimal(7)]]
    start = draft.pick.randrange(2)
    for row, cells in zip(draft.rows[start:], side, strict=False):
        row += ["", *cells]
    return "no header"


def _totals(draft):
    row = [""] * len(draft.columns)
    for at in draft.summed():
        row[at] = sum(cells[at] or 0 for cells in draft.body)
    labels = [at for at, column in enumerate(draft.columns) if not (column.plausible or column.optional)]
    if not draft.summed() or draft.pick.random() < 0.7:
        row[draft.pick.choice(labels)] = draft.pick.choice(["I alt", "Total", "SUM:"])
    return row


def add_totals(draft):
    draft.rows.append(_totals(draft))
    return MUST_BE_CLEAN


def add_totals_and_lose_a_row(draft):
    if not draft.summed():
        return None
    draft.rows.append(_totals(draft))
    del draft.rows[draft.pick.randrange(1, len(draft.rows) - 1)]
    return "add up to"


def give_amounts_in_thousands_and_say_so(draft):
    if not (places := draft.places(Unit.AMOUNT)):
        return None
    way = draft.pick.choice(["title", "header", "format", "row of units", "note"])
    for at in places:
        draft.scale(at, -3)
        if way == "header":
            draft.rows[0][at] += draft.pick.choice([" (t.kr.)", " i 1.000 kr.", ", tkr"])
        if way == "format":
            draft.formats[at] = '#,##0 "t.kr."'
    if way == "title":
        draft.rows.insert(0, ["Alle beløb i t.kr."])
    if way == "row of units":
        draft.rows.insert(1, ["t.kr." * (at in places) for at in range(len(draft.columns))])
    if way == "note":
        draft.rows.append(["Alle beløb er i tusinde kroner."])
    return "another unit|may be .* or"


def give_amounts_in_millions_without_a_word(draft):
    if not (places := draft.summed()):
        return None
    for at in places:
        for row in draft.body:
            row[at] = row[at] and round(row[at].scaleb(-6), 2)
    return "millions|in thousands"


def give_amounts_in_euro(draft):
    if not (places := draft.summed()):
        return None
    at = draft.pick.choice(places)
    for row in draft.body:
        row[at] = row[at] and round(row[at] / Decimal("7.45"))
    if draft.pick.random() < 0.5:
        draft.rows[0][at] += " (€)"
    else:
        draft.formats[at] = "#,##0 [$€-407]"
    return "given in EUR"


def write_fractions(draft):
    if not (places := draft.places(Unit.PER_CENT, Unit.PER_100)):
        return None
    draft.scale(draft.pick.choice(places), -2)
    return "fraction|per cent|per 100|not between|two decimals"


def put_the_month_first(draft):
    if not any(isinstance(cell, date) for row in draft.body for cell in row):
        return None
    draft.date_form = "%m/%d/%Y"
    if not any(isinstance(cell, date) and cell.day > 12 for row in draft.body for cell in row):
        draft.rows.insert(0, ["Exported 12/24/2009"])
    return "month first|day comes first"


HANDLINGS = (
    *(reformat, format_as_per_cent, sort_with_the_header, append_the_export_again),
    *(append_an_export_in_another_order, blank_a_header, merge_two_headers, merge_cells_that_are_alike),
    *(merge_an_amount_over_two_rows, add_a_title_and_a_note, add_a_table_beside_it, add_totals),
    *(add_totals_and_lose_a_row, give_amounts_in_thousands_and_say_so, give_amounts_in_euro),
    *(give_amounts_in_millions_without_a_word, write_fractions, put_the_month_first),
)
