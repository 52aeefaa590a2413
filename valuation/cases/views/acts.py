"""Deciding on a revision, and erasing a case."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from core.accounts.admin_access import acting_user
from core.errors import InputError
from valuation.cases import approval
from valuation.cases.erasure import services as erasure
from valuation.cases.views.common import PAGE_SIZE, officers_only, own_case, own_revision, tell_faults


@require_POST
@officers_only
def decide(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    revision, comment = own_revision(request, pk, number), request.POST.get("comment", "")
    approved = request.POST.get("decision") == "approve"
    try:
        approval.decide(revision, approved=approved, comment=comment, officer=acting_user(request))
    except InputError as error:
        tell_faults(request, error)
    else:
        done = gettext("The revision is approved.") if approved else gettext("The revision is sent back.")
        messages.success(request, done)
    return redirect(revision)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
@officers_only
def erase(request: HttpRequest, pk: int) -> HttpResponse:
    case = own_case(request, pk)
    if case.erased_at:
        return redirect(case)
    if request.POST.get("confirmed"):
        try:
            erasure.erase_case(case, actor=acting_user(request))
        except InputError as error:
            tell_faults(request, error)
        else:
            messages.success(request, gettext("The case is erased."))
            return redirect(case if case.latest_id else "cases:list")
    context = {
        "case": case,
        "names": sorted(erasure.names_of(case)),
        "others": erasure.namesakes(case)[:PAGE_SIZE],
    }
    return render(request, "cases/erase.html", context)
