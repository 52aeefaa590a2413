"""What a table administrator does to a draft from its review, and typing in one average."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.accounts.admin_access import acting_user
from core.accounts.models import User
from core.accounts.roles import Role, role_required
from core.errors import InputError
from core.intake.typed import entry_page
from tables import editions, revising
from tables.engine.gaps import Gap
from tables.entry_forms import AverageForm, EstimatesForm, LeaveOutForm
from tables.models import Edition, SuppliedAverage
from tables.review import review

table_admin_required = role_required(Role.TABLE_ADMIN)


def to_review(edition: Edition) -> HttpResponse:
    return redirect("admin:tables_edition_change", edition.pk)


def estimates_form(data: Any, gap: Gap, user: User) -> EstimatesForm:
    return EstimatesForm(data, gap, user.institution.name if user.institution else user.get_username())


@require_POST
@table_admin_required
def rebuild(request: HttpRequest, pk: int) -> HttpResponse:
    """Build the draft again from the stored data, with the series in `count_again` no longer left out."""
    edition, user = get_object_or_404(Edition, pk=pk), acting_user(request)
    try:
        if (isin := request.POST.get("count_again", "")).isalnum():
            revised = revising.count_again(edition, isin, actor=user)
        else:
            revised = revising.rebuild(edition, actor=user)
    except InputError as error:
        messages.error(request, str(error))
        return to_review(edition)
    if revised == edition:
        messages.info(request, _("The stored data gives the same draft."))
    else:
        messages.success(request, _("The draft is built again."))
    return to_review(revised)


@table_admin_required
def leave_out(request: HttpRequest, pk: int, isin: str) -> HttpResponse:
    edition = get_object_or_404(Edition, pk=pk)
    inputs = editions.inputs_of(edition)
    bonds = (*inputs.bonds, *inputs.index_bonds) if inputs else ()
    if (bond := next((bond for bond in bonds if bond.isin == isin), None)) is None:
        raise Http404
    form = LeaveOutForm(request.POST or None, bond)
    if form.is_valid():
        try:
            revised = revising.leave_out(edition, isin, **form.cleaned_data, actor=acting_user(request))
        except InputError as error:
            form.add_problems(error)
        else:
            messages.success(request, _("The draft is built again without it."))
            return to_review(revised)
    return render(request, "tables/leave_out.html", {"edition": edition, "bond": bond, "form": form})


@table_admin_required
def estimate(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    edition, user = get_object_or_404(Edition, pk=pk), acting_user(request)
    gap = next((gap for gap in review(edition).gaps if gap.name == name), None)
    if gap is None or gap.group is None:
        raise Http404
    form = estimates_form(request.POST or None, gap, user)
    if form.is_valid():
        try:
            revised = revising.estimate(
                edition, gap.group, form.estimates(), form.cleaned_data["reporter"], actor=user
            )
        except InputError as error:
            form.add_problems(error)
        else:
            messages.success(request, _("The estimates are saved, and the draft is built again with them."))
            return to_review(revised)
    return render(request, "tables/estimates.html", {"edition": edition, "gap": gap, "form": form})


@table_admin_required
def average(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    form = AverageForm(
        request.POST or None, None if pk is None else get_object_or_404(SuppliedAverage, pk=pk)
    )
    return entry_page(request, form, reverse("admin:tables_suppliedaverage_changelist"))
