"""Beside the editor and the revisions: another edition, the reverse question, and pasted lines."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from core import formats
from core.errors import InputError, Problem
from core.messages import active_language, msg
from tables import editions
from valuation import editor
from valuation.cases import comparing, pasting
from valuation.cases.freezing import value_again
from valuation.cases.views.common import Body, answers_in_json, officers_only, own_revision
from valuation.display.statement import ResultJson
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_typed_sheet
from valuation.engine.results import Result
from valuation.engine.reverse import mortgage_needed
from valuation.engine.values import typed_reader
from valuation.services import Valuer, value_sheet

_read_amount = typed_reader(SHEET_FIELDS["cash_price"])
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


def _suggested(choices: list[tuple[int, Any]], own: int) -> int:
    """The newest edition, or the one before if the sheet has that already."""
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
        context = {"problems": [editor.placed(problem)["summary"] for problem in error.problems]}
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
