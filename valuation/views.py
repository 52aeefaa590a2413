"""The sheet page, and the valuation that it asks for as one types."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from bonds.services import search
from core.accounts.roles import Role, role_required
from core.errors import InputError
from core.intake.jsonfiles import read_json
from core.messages import msg
from valuation import editor, feedback, help_texts
from valuation.cases.views.common import Body, answers_in_json
from valuation.display.statement import total_label
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet, read_typed_sheet
from valuation.services import value_sheet

_MOST_SERIES = 30


def _worked_example() -> dict[str, Any]:
    sheet = read_sheet(read_json((settings.EXAMPLES_DIR / "worked" / "sheet.json").read_bytes()))
    return editor.state_of(sheet._replace(reference=str(msg("The rules' example"))))


@require_safe
@role_required(Role.OFFICER)
def sheet_page(request: HttpRequest) -> HttpResponse:
    blank = editor.blank_state()
    example = _worked_example() if settings.DEMO else None
    context = editor.context(example or blank) | {"starts": {"blank": blank, "example": example}}
    return render(request, "valuation/sheet.html", context)


@require_POST
@role_required(Role.OFFICER)
def preview(request: HttpRequest) -> HttpResponse:
    """Value the editor's state. Faults are an ordinary answer here, as most sheets are half typed."""
    state = None
    try:
        state = read_json(request.body)
        result = value_sheet(read_typed_sheet(state))
    except InputError as error:
        problems = [editor.placed(problem, state) for problem in error.problems]
        return JsonResponse({"problems": problems, "read": feedback.read_back(state)})
    data = result_to_json(result)
    total = msg("{label}: {total:amount} kr", label=total_label(data), total=result.cash_value)
    return JsonResponse(
        {
            "problems": [],
            "read": feedback.read_back(state),
            "html": render_to_string("valuation/preview.html", {"result": data}),
            "total": str(total),
            "warnings": len(result.warnings),
            "doubts": feedback.warnings_at_inputs(result),
            "filled": editor.filled_in(result),
        }
    )


@require_POST
@role_required(Role.OFFICER)
@answers_in_json
def find_series(request: HttpRequest) -> dict[str, Any]:
    """Find the bond series that fit some words, such as a coupon, a year and an issuer."""
    text = Body(request).get("text", str)[:200]
    found = list(search.matching(text).order_by("coupon", "maturity", "issuer", "isin")[: _MOST_SERIES + 1])
    context = {"found": found[:_MOST_SERIES], "more": len(found) > _MOST_SERIES}
    return {"html": render_to_string("valuation/series.html", context)}


@require_safe
@role_required(Role.OFFICER)
def help_page(request: HttpRequest) -> HttpResponse:
    return render(request, "valuation/help.html", help_texts.context())
