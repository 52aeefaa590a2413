"""The report as a workbook, in the active language, with figures as numbers."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from core.messages import msg
from core.spreadsheets import Worksheet, xlsx_bytes
from valuation.cases.models import Revision
from valuation.display import statement
from valuation.display.statement import ResultJson
from valuation.reports import contents
from valuation.reports.lines import LINE_FORMATS, line_header, line_rows


def _summary(revision: Revision) -> Iterator[Sequence[object]]:
    result = revision.result
    total, *for_new_loan = statement.main_figures(result)
    yield total.label, Decimal(total.value)
    yield msg("Nominal price"), Decimal(result["nominal_price"])
    yield from ((figure.label, Decimal(figure.value)) for figure in for_new_loan)
    yield ()
    yield from contents.case_facts(revision)
    yield from contents.basis_facts(result)
    yield ()
    for title, key in ((msg("Reservations"), "reservations"), (msg("Warnings"), "warnings"), (None, "notes")):
        yield from ((title, sentence) for sentence in result[key])
    yield from ((msg("Notes on the case"), line) for line in revision.notes.split("\n") if line)


def _explanations(result: ResultJson) -> Iterator[Sequence[object]]:
    for line in result["lines"]:
        yield from ((f"{line['line']}. {statement.line_name(line)}", step) for step in line["explanation"])
    yield from ((msg("The whole sheet"), step) for step in result["explanation"])


def workbook(revision: Revision) -> bytes:
    result = revision.result
    titles = [contents.title(revision), contents.identity(revision), *contents.since_finalising(revision)]
    entered = ((name, *entry) for name, entries in contents.sheet_as_entered(revision) for entry in entries)
    return xlsx_bytes(
        [
            Worksheet(str(msg("Result")), (), _summary(revision), titles, {1: "#,##0.00"}),
            Worksheet(str(msg("Lines")), line_header(), line_rows(result), number_formats=LINE_FORMATS),
            Worksheet(str(msg("How it was worked out")), (), _explanations(result)),
            Worksheet(str(msg("Sales sheet")), (), entered),
        ]
    )
