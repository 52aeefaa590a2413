"""The sheet page, and the valuation that it asks for as one types."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from core.accounts.roles import Role, role_required
from core.errors import InputError
from core.intake.jsonfiles import read_json
from core.messages import msg
from valuation import editor
from valuation.display.statement import total_label
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet, read_typed_sheet
from valuation.services import value_sheet


def _worked_example() -> dict[str, Any]:
    sheet = read_sheet(read_json((settings.EXAMPLES_DIR / "worked" / "sheet.json").read_bytes()))
    return editor.state_of(sheet._replace(reference=str(msg("The rules' example"))))


@require_safe
@role_required(Role.OFFICER)
def sheet_page(request: HttpRequest) -> HttpResponse:
    blank = editor.blank_state(timezone.localdate())
    example = _worked_example() if settings.DEMO else None
    context = editor.context(example or blank) | {"starts": {"blank": blank, "example": example}}
    return render(request, "valuation/sheet.html", context)


@require_POST
@role_required(Role.OFFICER)
def preview(request: HttpRequest) -> HttpResponse:
    """Value the editor's state. Faults are an ordinary answer here, as most sheets are half typed."""
    try:
        result = value_sheet(read_typed_sheet(read_json(request.body)))
    except InputError as error:
        return JsonResponse({"problems": [editor.placed(problem) for problem in error.problems]})
    data = result_to_json(result)
    total = msg("{label}: {total:amount} kr", label=total_label(data), total=result.cash_value)
    return JsonResponse(
        {
            "problems": [],
            "html": render_to_string("valuation/preview.html", {"result": data}),
            "total": str(total),
            "warnings": len(result.warnings),
            "filled": editor.filled_in(result),
        }
    )
