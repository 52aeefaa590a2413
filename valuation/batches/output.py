"""A file's outcomes as JSON and as rows. Sentences are in the active language."""

import dataclasses
import datetime
import functools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any, NamedTuple

from core.errors import Problem
from core.messages import msg
from core.spreadsheets import guard_text
from valuation.batches.columns import header_of
from valuation.batches.entries import Extra
from valuation.batches.valuing import Outcome
from valuation.engine.choices import PURPOSES
from valuation.engine.output import amount_text, notes, result_to_json

VALUED, WARNING, FAULTY = "valued", "warning", "faulty"


class Summary(NamedTuple):
    """A sheet's row in the results, all as text. These names are the CSV file's header."""

    reference: str
    status: str
    cash_value: str = ""
    nominal_price: str = ""
    room: str = ""
    purpose: str = ""
    date: str = ""
    edition: str = ""
    warnings: str = ""
    reservations: str = ""
    notes: str = ""
    errors: str = ""
    extra: Extra = ()
    max_principal: str = ""


_DANISH_HEADER = (
    "reference",
    "status",
    "kontantværdi",
    "nominel pris",
    "plads til nyt lån",
    "formål",
    "dato",
    "udgave",
    "advarsler",
    "forbehold",
    "bemærkninger",
    "fejl",
)
_ALWAYS = len(_DANISH_HEADER)
_ROWS_A_PIECE = 1000
_FIGURES, _DATES = slice(2, 5), slice(6, 8)
_needs_quotes = re.compile(r'[,"\r\n]').search
_iso = functools.lru_cache(maxsize=8192)(datetime.date.isoformat)


def header(*, danish: bool, extra: Sequence[str] = (), with_principal: bool = False) -> tuple[str, ...]:
    """Return the header of the results, in Danish or in English.

    The largest principal is a column only for a file that gives a new loan's price. An extra column called
    "status" gets a number, so that no program takes it for ours.
    """
    own = _DANISH_HEADER if danish else Summary._fields[:_ALWAYS]
    if with_principal:
        own += ("største hovedstol" if danish else "max_principal",)
    return (*own, *(f"{name} (2)" if name.casefold() in own else name for name in extra))


def outcome_to_json(outcome: Outcome) -> dict[str, Any]:
    """Return the result as JSON. A faulty sheet has `errors` and no cash value."""
    extra = {"extra": dict(outcome.extra)} if outcome.extra else {}
    if outcome.result:
        return result_to_json(outcome.result) | extra
    errors = [
        {
            "worksheet": problem.source,
            "row": problem.row,
            "line": problem.line,
            "field": problem.field,
            "code": problem.code,
            "detail": str(problem.message),
        }
        for problem in outcome.problems
    ]
    return {"reference": outcome.reference, "cash_value": None, "errors": errors} | extra


def worded(problem: Problem, headers: Mapping[str, str] | None = None) -> str:
    """Return the problem as a sentence that names its column as the file's `headers` do.

    A column that has our own field name is named in the active language.
    """
    field = problem.field and (headers or {}).get(problem.field, problem.field)
    return str(dataclasses.replace(problem, field=field and header_of(field)))


def _joined(sentences: Iterable[object]) -> str:
    return " ".join(map(str, sentences))


def summarise(outcomes: Iterable[Outcome]) -> Iterator[Summary]:
    # The notes are the same few sentences in every sheet, and wording them is slow.
    worded_notes = functools.cache(_joined)
    for reference, _, result, problems, extra, headers in outcomes:
        if result is None:
            yield Summary(
                reference, FAULTY, errors=_joined(worded(one, headers) for one in problems), extra=extra
            )
            continue
        warnings, reservations = result.warnings, result.reservations
        yield Summary(
            reference,
            WARNING if warnings or reservations else VALUED,
            amount_text(result.cash_value),
            amount_text(result.nominal_price),
            "" if result.room is None else amount_text(result.room),
            result.sheet.purpose,
            _iso(result.sheet.date),
            _iso(result.edition.valid_from) if result.edition else "",
            _joined(warnings) if warnings else "",
            _joined(reservations) if reservations else "",
            worded_notes(notes(result)),
            "",
            extra,
            "" if result.max_principal is None else amount_text(result.max_principal),
        )


def _cell(text: str) -> str:
    """Quote a cell as the csv module does. That module spends longer on the notes than on all the rest."""
    return '"' + text.replace('"', '""') + '"' if _needs_quotes(text) else text


_usual_cell = functools.lru_cache(maxsize=1024)(_cell)


def _csv_row(row: Summary, with_principal: bool) -> str:
    cells = [
        _cell(guard_text(row.reference)),
        *row[1:8],
        row.warnings and _cell(guard_text(row.warnings)),
        row.reservations and _cell(row.reservations),
        _usual_cell(row.notes),
        row.errors and _cell(guard_text(row.errors)),
    ]
    if with_principal:
        cells.append(row.max_principal)
    for _, text in row.extra:
        cells.append(_cell(guard_text(text)))
    return ",".join(cells)


def csv_pieces(
    summaries: Iterable[Summary], with_principal: bool = False, *, with_header: bool = True
) -> Iterator[str]:
    """Yield the results as CSV for programs, in pieces of many rows.

    A cell that can begin with a user's text, such as a worksheet's name, is guarded so that a spreadsheet
    does not run it as a formula.
    """
    summaries = iter(summaries)
    first = list(islice(summaries, 1))
    extra = [guard_text(name) for row in first for name, _ in row.extra]
    names = ",".join(map(_cell, header(danish=False, extra=extra, with_principal=with_principal)))
    header_rows = [names] if with_header else []
    rows = chain(header_rows, (_csv_row(row, with_principal) for row in chain(first, summaries)))
    while some := list(islice(rows, _ROWS_A_PIECE)):
        yield "\r\n".join(some) + "\r\n"


def typed_rows(summaries: Iterable[Summary], with_principal: bool = False) -> Iterator[list[object]]:
    """Yield rows for people's spreadsheets, with real numbers and dates, and words in place of codes."""
    labels = {VALUED: msg("Valued"), WARNING: msg("Warning"), FAULTY: msg("Faulty")}
    labels |= {name: choice.label for name, choice in PURPOSES.items()}
    words = {code: str(label) for code, label in labels.items()}
    for row in summaries:
        row = row._replace(status=words[row.status], purpose=words.get(row.purpose, ""))
        texts: list[Any] = [*row[:_ALWAYS], *(text for _, text in row.extra)]
        cells: list[object] = [text or None for text in texts]
        cells[_FIGURES] = [Decimal(text) if text else None for text in texts[_FIGURES]]
        cells[_DATES] = [datetime.date.fromisoformat(text) if text else None for text in texts[_DATES]]
        if with_principal:
            cells.insert(_ALWAYS, Decimal(row.max_principal) if row.max_principal else None)
        yield cells
