"""Prepayment parameter sets: reading, entering, estimating and taking them into use."""

from django.db.models import Count, Max, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bonds.figures import history, parameter_sets
from bonds.figures.forms import NewSetForm, ParameterSetForm
from bonds.figures.models import ParameterSet, Prepayment
from bonds.figures.parameter_fields import rows_of
from bonds.figures.views import charts
from core.accounts.admin_access import acting_user
from core.accounts.roles import Role, has_role, role_required
from core.jobs.services import enqueue
from core.messages import Message


def _found(key: str) -> ParameterSet:
    if (found := parameter_sets.find(key)) is None:
        raise Http404
    return found


@require_safe
def parameter_sets_page(request: HttpRequest) -> HttpResponse:
    return _overview(request, NewSetForm(initial={"valid_from": f"{timezone.localdate():%d-%m-%Y}"}))


def _overview(request: HttpRequest, form: NewSetForm) -> HttpResponse:
    sets, today = parameter_sets.all_sets(), timezone.localdate()
    context = {
        "sets": sets,
        "in_force": [parameter_sets.in_force(currency, today) for currency in {s.currency for s in sets}],
        "history": Prepayment.objects.aggregate(
            count=Count("pk"), series=Count("isin", distinct=True), first=Min("date"), last=Max("date")
        ),
        "form": form,
        "may_change": has_role(request.user, Role.TABLE_ADMIN),
    }
    return render(request, "figures/parameter_sets.html", context)


@require_POST
@role_required(Role.TABLE_ADMIN)
def estimate(request: HttpRequest) -> HttpResponse:
    form = NewSetForm(request.POST)
    if not form.is_valid():
        return _overview(request, form)
    return redirect(enqueue(history.JOB, form.cleaned_data, user=acting_user(request)))


@require_safe
def parameter_set(request: HttpRequest, key: str) -> HttpResponse:
    found = _found(key)
    context = {
        "set": found,
        "rows": rows_of(found),
        "chart": charts.prepayment_by_size(found.parameters),
        "may_change": has_role(request.user, Role.TABLE_ADMIN),
    }
    if found.estimate:
        context |= {
            "fit_chart": charts.fitted_prepayments(found.estimate["points"]),
            "rms_error": found.estimate["rms_error"] * 100,
            "reasons": [Message.from_json(reason) for reason in found.estimate["reasons"]],
        }
    return render(request, "figures/parameter_set.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@role_required(Role.TABLE_ADMIN)
def copy(request: HttpRequest, key: str) -> HttpResponse:
    found = _found(key)
    form = ParameterSetForm(request.POST if request.method == "POST" else None, found)
    if form.is_valid():
        return redirect(parameter_sets.add(form.new_set, request.user))
    return render(request, "figures/parameter_form.html", {"set": found, "form": form})


@require_POST
@role_required(Role.TABLE_ADMIN)
def use(request: HttpRequest, key: str) -> HttpResponse:
    found = _found(key)
    parameter_sets.set_in_use(found, "withdraw" not in request.POST, request.user)
    return redirect(found)
