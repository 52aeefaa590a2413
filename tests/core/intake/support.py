"""Files made for the tests."""

import io
import zipfile

import openpyxl
import pytest

from core.errors import InputError
from core.intake.columns import Column, between
from core.intake.dates import parse_file_date
from core.intake.headers import find_tables
from core.intake.numbers import parse_amount, parse_rate
from core.intake.sources import Source

COLUMNS = (
    Column("date", parse_file_date, danish="dato"),
    Column("isin", danish="fondskode"),
    Column("price", between(parse_rate, 1, 10**14), danish="kurs"),
    Column("outstanding", parse_amount, danish="udestående beløb", optional=True),
)
CLEAN = "date,isin,price,outstanding\n2009-09-01,Å1,95.125,200000\n2009-09-02,B2,102.5,\n"


def refusal_of(call, *arguments, **options):
    with pytest.raises(InputError) as caught:
        call(*arguments, **options)
    return caught.value


def cells_of(data):
    return [cells for grid in Source("file", data).grids for _, cells in grid.rows()]


def parsed(data, **options):
    """Each row's values in the order of COLUMNS."""
    tables = find_tables(Source("file", data), COLUMNS, **options)
    return [
        [c.parse(text) if (text := cells[t.positions[c.name]]).strip() else None for c in COLUMNS]
        for t in tables
        for _, cells in t.rows()
    ]


def workbook(*rows, change=None):
    """Written by openpyxl, which shares no code with the reader. `change` gets the first sheet."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    book.save(stream)
    return stream.getvalue()


def parts_of(data):
    package = zipfile.ZipFile(io.BytesIO(data))
    return {name: package.read(name) for name in package.namelist()}


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return stream.getvalue()


def with_sheet(xml, method=zipfile.ZIP_DEFLATED):
    return zipped(parts_of(workbook(["a"])) | {"xl/worksheets/sheet1.xml": xml}, method)
