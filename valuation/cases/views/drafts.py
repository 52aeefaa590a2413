"""What the draft's script asks for: saving, finalising and discarding."""

import functools
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from core.accounts.admin_access import acting_user
from core.messages import active_language, msg
from valuation.cases import services
from valuation.cases.freezing import Frozen, freeze
from valuation.cases.locking import ConflictError, Ticket
from valuation.cases.models import Case
from valuation.cases.particulars import read_bfe
from valuation.cases.policies import policy_of
from valuation.cases.typed import LABELS, Difference, changed_particulars, checked_state, differences
from valuation.cases.views.common import Body, answers_in_json, institution_of, officers_only
from valuation.display.statement import total_label
from valuation.engine.reading import read_typed_sheet

Answer = dict[str, Any]


def _ticket(body: Body) -> Ticket:
    return Ticket(body.get("version", int), body.get("writer", str, "")[:64], body.get("attempt", int, 0))


def _conflict(error: ConflictError, body: Body) -> Answer:
    found: list[Difference] = []
    if (theirs := error.case) and not theirs.erased_at:
        found += changed_particulars(theirs, body.texts(*LABELS))
        found += differences(services.current_state(theirs), checked_state(body.get("state", dict, {})))
    context = {"reason": error.problems[0].message, "differences": found}
    return {"conflict": render_to_string("cases/conflict.html", context)}


def _on_draft(act: Callable[[HttpRequest, Case, Body], Answer]) -> Callable[..., JsonResponse]:
    @answers_in_json
    def answer(request: HttpRequest, case: Case) -> Answer:
        body = Body(request)
        try:
            return act(request, case, body)
        except ConflictError as error:
            return _conflict(error, body)

    @functools.wraps(act)
    def view(request: HttpRequest, pk: int) -> JsonResponse:
        case = services.cases_of(institution_of(request)).filter(pk=pk).first()
        if case is None:
            # The answer is JSON, so that the page can offer to keep the text of a deleted case.
            context = {"reason": ConflictError(None).problems[0].message}
            return JsonResponse({"conflict": render_to_string("cases/conflict.html", context)}, status=404)
        return answer(request, case=case)

    return view


@require_POST
@officers_only
@answers_in_json
def create(request: HttpRequest) -> Answer:
    """Create a case from the text in the editor."""
    body = Body(request)
    state, copied = checked_state(body.get("state", dict)), body.get("copy", bool, False)
    case = services.create_draft(
        institution_of(request),
        services.marked_as_copy(state) if copied else state,
        actor=acting_user(request),
        **body.texts(*LABELS),
    )
    if copied:
        messages.success(request, gettext("This is a copy, in a case of its own."))
    return {"url": case.get_absolute_url()}


@require_POST
@officers_only
@_on_draft
def save(request: HttpRequest, case: Case, body: Body) -> Answer:
    state, particulars = body.get("state", dict), {"address": body.get("address", str)} | body.texts(*LABELS)
    case = services.save_draft(case, state, _ticket(body), actor=acting_user(request), **particulars)
    saved = msg("Saved at {time}", time=f"{timezone.localtime(case.updated_at):%H:%M}")
    return {"version": case.version, "title": case.title, "saved": str(saved)}


def _review(case: Case, frozen: Frozen, changed: object = None) -> Answer:
    result = frozen.results[active_language()]
    context = {"case": case, "result": result, "total_label": total_label(result), "changed": changed}
    context["needs_approval"] = policy_of(case.institution_id).requires_approval
    return {"seen": frozen.fingerprint, "html": render_to_string("cases/review.html", context)}


@require_POST
@officers_only
@_on_draft
def finalise(request: HttpRequest, case: Case, body: Body) -> Answer:
    """Finalise the draft. If the request has no `seen`, only show the result for the officer to confirm."""
    sheet, seen = read_typed_sheet(body.get("sheet", dict)), body.get("seen", str, "")
    if not seen:
        read_bfe(case.bfe)
        return _review(case, freeze(sheet))
    reason = body.texts("reason")
    if case.latest_id and reason and not reason["reason"].strip():
        return _review(case, freeze(sheet), msg("Give the reason for the new revision."))
    try:
        revision = services.finalise(
            case, sheet, _ticket(body), seen=seen, actor=acting_user(request), **reason
        )
    except services.ResultChangedError as error:
        return _review(case, error.frozen, error.problems[0].message)
    messages.success(request, str(msg("Revision {number} is finalised.", number=revision.number)))
    return {"url": case.get_absolute_url()}


@require_POST
@officers_only
@_on_draft
def discard(request: HttpRequest, case: Case, body: Body) -> Answer:
    kept = services.discard_draft(case, _ticket(body), actor=acting_user(request))
    messages.success(request, gettext("The draft is discarded."))
    return {"url": kept.get_absolute_url() if kept else reverse("cases:list")}
