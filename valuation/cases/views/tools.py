"""Tools beside the editor: comparing editions, finding the mortgage needed, and importing lines."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from core import formats
from core.errors import InputError, Problem
from core.intake.sources import Source
from core.messages import active_language, msg
from tables import editions
from valuation import editor
from valuation.cases import comparing, pasting
from valuation.cases.freezing import value_again
from valuation.cases.models import Revision
from valuation.cases.typed import entries
from valuation.cases.views.common import Body, answers_in_json, officers_only, own_revision
from valuation.display.statement import ResultJson, main_figures
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_typed_sheet
from valuation.engine.results import Result
from valuation.engine.reverse import mortgage_needed
from valuation.engine.values import typed_reader
from valuation.services import Valuer, value_sheet
from valuation.statements.reading import read_statement
from valuation.statements.terms import UNITS

_read_amount = typed_reader(SHEET_FIELDS["cash_price"])
_read_date = typed_reader(SHEET_FIELDS["date"])
_NO_TABLES = msg("The sheet has a cash price, so the tables make no difference.")


def _comparison(first: ResultJson, other: Result) -> dict[str, Any]:
    second = result_to_json(other)
    return {
        "first": first,
        "second": second,
        "lines": comparing.compared_lines(first, second),
        "totals": comparing.compared_totals(first, second),
        "notes": list(dict.fromkeys([*first["notes"], *second["notes"]])),
    }


def _rules_since(revision: Revision, edition_id: int) -> list[str]:
    """Return a note if a rule has been corrected since the revision, as then not only the tables differ."""
    again = result_to_json(value_again(revision, editions.snapshot(edition_id)))
    note = msg(
        "A rule has been corrected since this revision, so not all of the difference is due to the tables."
    )
    return [str(note)] if main_figures(again) != main_figures(revision.result) else []


def _suggested(choices: list[tuple[int, Any]], own: int) -> int:
    """Return the id of the newest edition other than the sheet's `own`, or `own` if there is no other."""
    return next((number for number, _ in choices if number != own), own)


@require_POST
@officers_only
@answers_in_json
def other_edition(request: HttpRequest) -> dict[str, Any]:
    body = Body(request)
    sheet = read_typed_sheet(body.get("sheet", dict))
    first = value_sheet(sheet)
    if first.edition is None:
        raise InputError(_NO_TABLES)
    choices = comparing.edition_choices()
    chosen = body.get("edition", int, 0) or _suggested(choices, first.edition.id)
    try:
        context = _comparison(result_to_json(first), comparing.value_under(sheet, editions.snapshot(chosen)))
    except InputError as error:
        context = {"problems": [editor.placed(p, body.get("sheet", dict))["summary"] for p in error.problems]}
    return {
        "editions": [[number, str(title)] for number, title in choices],
        "chosen": chosen,
        "html": render_to_string("cases/comparison.html", context),
    }


@require_safe
@officers_only
def revision_under_other_edition(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    revision = own_revision(request, pk, number)
    choices = comparing.edition_choices()
    asked = {str(edition): edition for edition, _ in choices}.get(request.GET.get("edition", ""))
    chosen = asked or _suggested(choices, revision.edition_id or 0)
    try:
        if revision.edition_id is None:
            raise InputError(_NO_TABLES)
        context = _comparison(revision.result, value_again(revision, editions.snapshot(chosen)))
        context["notes"] += _rules_since(revision, revision.edition_id)
    except InputError as error:
        context = {"problems": [editor.placed(problem)["summary"] for problem in error.problems]}
    context |= {"revision": revision, "editions": choices, "chosen": chosen}
    return render(request, "cases/what_if.html", context)


@require_POST
@officers_only
@answers_in_json
def reverse_question(request: HttpRequest) -> dict[str, Any]:
    body = Body(request)
    try:
        wanted = _read_amount(body.get("wanted", str))
    except InputError as error:
        label = msg("Wanted cash value")
        raise InputError(
            Problem(msg("{label}: {value}", label=label, value=error.problems[0].message))
        ) from None
    sheet = read_typed_sheet(body.get("sheet", dict))
    needed = mortgage_needed(sheet, body.get("line", int), wanted, Valuer().basis(sheet))
    result = result_to_json(needed.result)
    context = {"debt": needed.debt, "result": result, "line": result["lines"][body.get("line", int) - 1]}
    return {
        "debt": formats.amount(needed.debt, active_language()),
        "html": render_to_string("cases/needed.html", context),
    }


@require_POST
@officers_only
@answers_in_json
def paste(request: HttpRequest) -> dict[str, Any]:
    body = Body(request)
    chosen = [str(name) for name in body.get("columns", list, [])]
    pasted = pasting.read_pasted(body.get("text", str), chosen or None)
    context = {
        "pasted": pasted,
        "columns": list(zip(pasted.headers, pasted.columns, strict=True)),
        "choices": pasting.column_choices(),
    }
    return {
        "html": render_to_string("cases/pasted.html", context),
        "sheet": pasted.sheet,
        "lines": [] if pasted.refusals else pasted.lines,
    }


@require_POST
@officers_only
@answers_in_json
def statement(request: HttpRequest) -> dict[str, Any]:
    """Read the lines of an uploaded statement from e-nettet. Nothing is stored."""
    upload, unit = request.FILES.get("file"), request.POST.get("term_unit")
    if upload is None:
        raise InputError(msg("Choose a file."))
    try:
        day = _read_date(text) if (text := request.POST.get("date")) else None
    except InputError as error:
        raise error.at(field="date") from None
    try:
        found = read_statement(Source.from_stream("statement", upload), day, unit if unit in UNITS else None)
    except InputError as error:
        raise InputError(*(problem.as_message() for problem in error.problems)) from None
    lines = found.typed_lines()
    shown = [
        (part.balance_date, entries(line, line=True)) for part, line in zip(found.parts, lines, strict=True)
    ]
    return {
        "html": render_to_string("cases/statement.html", {"statement": found, "lines": shown}),
        "lines": lines,
        "address": found.address,
        "asksForUnit": any(part.needs_term_unit for part in found.parts),
    }
