"""A case's page, its revisions and their reports."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone, translation
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from core.accounts.admin_access import acting_user
from core.errors import InputError
from valuation import editor
from valuation.cases import approval, services, superseded
from valuation.cases.models import LARGE_FIELDS, Case, Revision
from valuation.cases.typed import LABELS, changed_particulars, differences
from valuation.cases.views.common import institution_of, officers_only, own_case, own_revision, tell_faults
from valuation.reports import contents, files


def _revisions(case: Case) -> list[Revision]:
    return list(case.revisions.select_related("decision").defer(*LARGE_FIELDS).order_by("-number"))


def _revision_page(request: HttpRequest, revision: Revision) -> HttpResponse:
    case = revision.case
    before = case.revisions.filter(number=revision.number - 1).first()
    context: dict[str, Any] = {
        "case": case,
        "revision": revision,
        "result": revision.result,
        "replaced": contents.later_revision(revision),
        "impact": superseded.impact_on(revision),
        "facts": contents.case_facts(revision),
        "basis": list(contents.basis_facts(revision.result)),
        "entered": list(contents.sheet_as_entered(revision)),
        "revisions": _revisions(case),
        "before": before,
        "approval": approval.state_of_approval(revision),
        "standing": contents.approval_news(revision),
        "obstacle": approval.obstacle(revision, case, acting_user(request)),
        "erased": contents.erasure_news(revision),
    }
    if before:
        context["differences"] = [
            *changed_particulars(before, {name: getattr(revision, name) for name in LABELS}),
            *differences(services.state_of(before), services.state_of(revision)),
        ]
    return render(request, "cases/revision.html", context)


# The page is not cached, or the back button would bring an old draft and an old version with it.
@never_cache
@require_safe
@officers_only
def case_page(request: HttpRequest, pk: int) -> HttpResponse:
    case = own_case(request, pk)
    if case.latest and not case.is_draft:
        return _revision_page(request, own_revision(request, pk, case.latest.number))
    context = editor.context(services.current_state(case)) | {"case": case, "revisions": _revisions(case)}
    return render(request, "cases/draft.html", context)


@require_safe
@officers_only
def revision_page(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    return _revision_page(request, own_revision(request, pk, number))


@require_safe
@officers_only
def report(request: HttpRequest, pk: int, number: int, file_format: str) -> HttpResponse:
    revision = own_revision(request, pk, number)
    language = request.GET.get("language", translation.get_language())
    if file_format not in files.FORMATS or language not in dict(settings.LANGUAGES):
        raise Http404
    with translation.override(language):
        return files.report(revision, file_format)


@require_POST
@officers_only
def new_case(request: HttpRequest) -> HttpResponse:
    state = editor.blank_state(timezone.localdate())
    return redirect(services.create_draft(institution_of(request), state, actor=acting_user(request)))


@require_POST
@officers_only
def revise(request: HttpRequest, pk: int) -> HttpResponse:
    case = own_case(request, pk)
    try:
        services.revise(case, actor=acting_user(request))
    except InputError as error:
        tell_faults(request, error)
    return redirect(case)


@require_POST
@officers_only
def copy_revision(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    revision = own_revision(request, pk, number)
    duplicate = services.copy(revision.case, revision, actor=acting_user(request))
    messages.success(request, translation.gettext("This is a copy, in a case of its own."))
    return redirect(duplicate)
