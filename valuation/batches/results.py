"""A finished batch's results, read one part at a time."""

import zlib
from collections.abc import Iterator
from itertools import chain, islice, starmap
from typing import Any

from django.db import transaction
from django.utils import translation

from core.messages import msg
from core.spreadsheets import Worksheet, xlsx_bytes
from valuation.batches import output
from valuation.batches.explaining import explained
from valuation.batches.models import Batch, BatchFile, Part, pack, unpack
from valuation.batches.output import FAULTY, WARNING, Summary
from valuation.reports.lines import LINE_FORMATS, line_header, line_rows

_ROWS_A_WORKSHEET = 1_000_000


def _field_of(part: int, field: str) -> bytes:
    return bytes(Part.objects.values_list(field, flat=True).get(pk=part))


def _packed(batch: Batch, field: str) -> Iterator[bytes]:
    for pk in list(batch.parts.values_list("pk", flat=True)):
        yield _field_of(pk, field)


def _parts(batch: Batch) -> Iterator[Part]:
    for pk in list(batch.parts.values_list("pk", flat=True)):
        yield Part.objects.get(pk=pk)


def summaries(batch: Batch) -> Iterator[Summary]:
    for packed in _packed(batch, "summaries"):
        yield from starmap(Summary, unpack(packed))


def has_principal(batch: Batch) -> bool:
    return any(summary.max_principal for summary in summaries(batch))


def table(batch: Batch, *, danish: bool) -> tuple[tuple[str, ...], Iterator[list[object]]]:
    """Return the header and the rows for a spreadsheet. All sheets of a file have the same extra columns."""
    extra = [header for summary in islice(summaries(batch), 1) for header, _ in summary.extra]
    with_principal = has_principal(batch)
    header = output.header(danish=danish, extra=extra, with_principal=with_principal)
    return header, output.typed_rows(summaries(batch), with_principal)


def numbered_summaries(batch: Batch, status: str, skip: int) -> Iterator[tuple[int, Summary]]:
    """Yield the number and summary of each sheet with the status, after skipping the first `skip`.

    An empty status means all sheets.
    """
    counted = {WARNING: "warned", FAULTY: "faulty"}.get(status, "sheets")
    for pk, first, count in list(batch.parts.values_list("pk", "first", counted)):
        if count > skip:
            rows = starmap(Summary, unpack(_field_of(pk, "summaries")))
            wanted = (pair for pair in enumerate(rows, first) if status in ("", pair[1].status))
            yield from islice(wanted, skip, None)
        skip = max(0, skip - count)


def results(batch: Batch) -> Iterator[dict[str, Any]]:
    """Yield each sheet's result, or its `errors`, in the file's order."""
    for part in _parts(batch):
        yield from explained(batch, part)


def result_of(batch: Batch, number: int) -> dict[str, Any] | None:
    part = batch.parts.filter(first__lte=number).last()
    if part is None or part.results is None or number >= part.first + part.sheets:
        return None
    at = number - part.first
    return explained(batch, part, slice(at, at + 1))[0]


def json_pieces(batch: Batch) -> Iterator[bytes]:
    """Yield the JSON document in pieces. It is a list, unless the file was one sheet and not a list."""
    yield b"" if batch.single else b"["
    for place, part in enumerate(_parts(batch)):
        packed = pack(explained(batch, part)) if part.unexplained else part.results or b""
        separator = b"," if place else b""
        yield separator + zlib.decompress(packed)[1:-1]
    yield b"" if batch.single else b"]"


def _line_worksheets(batch: Batch) -> Iterator[Worksheet]:
    rows = (
        [result["reference"], *row]
        for result in results(batch)
        if "lines" in result
        for row in line_rows(result)
    )
    header = [msg("Reference"), *line_header()]
    formats = {column + 1: code for column, code in LINE_FORMATS.items()}
    for first in rows:
        some = chain([first], islice(rows, _ROWS_A_WORKSHEET - 1))
        yield Worksheet(str(msg("Lines")), header, some, number_formats=formats, frozen_columns=1)


def workbook(batch: Batch) -> bytes:
    with translation.override(batch.language):
        sheets = Worksheet(
            str(msg("Results")),
            *table(batch, danish=batch.language == "da"),
            number_formats=dict.fromkeys((2, 3, 4), "#,##0.00"),
            frozen_columns=1,
        )
        return xlsx_bytes(chain([sheets], _line_worksheets(batch)))


@transaction.atomic
def keep_workbook(batch: Batch, content: bytes) -> None:
    """Store the workbook for later downloads, unless one is stored already or names were erased meanwhile."""
    if not Batch.objects.select_for_update().filter(pk=batch.pk, erasures=batch.erasures).exists():
        return
    file = BatchFile(batch=batch, role=BatchFile.Role.WORKBOOK, content=content)
    BatchFile.objects.bulk_create([file], ignore_conflicts=True)
