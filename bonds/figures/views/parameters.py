"""Prepayment parameter sets: reading, entering, estimating, fitting and taking them into use."""

from django.db.models import Count, Max, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bonds.figures import history, implied, observed, parameter_sets
from bonds.figures.forms import FitForm, NewSetForm, ParameterSetForm
from bonds.figures.models import ParameterSet, Prepayment
from bonds.figures.parameter_fields import rows_of
from bonds.figures.repricing import newest_quoted_day
from bonds.figures.views import charts
from bonds.models import Series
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
    return _overview(request)


def _overview(
    request: HttpRequest, form: NewSetForm | None = None, fit_form: FitForm | None = None
) -> HttpResponse:
    sets, today = parameter_sets.all_sets(), timezone.localdate()
    context = {
        "sets": sets,
        "in_force": [parameter_sets.in_force(currency, today) for currency in {s.currency for s in sets}],
        "history": Prepayment.objects.aggregate(
            count=Count("pk"), series=Count("isin", distinct=True), first=Min("date"), last=Max("date")
        ),
        "observed": len(observed.spans(Series.objects.all(), today)),
        "form": form or NewSetForm(initial={"valid_from": f"{today:%d-%m-%Y}"}),
        "fit_form": fit_form or FitForm(initial={"valid_from": f"{newest_quoted_day() or today:%d-%m-%Y}"}),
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


@require_POST
@role_required(Role.TABLE_ADMIN)
def fit(request: HttpRequest) -> HttpResponse:
    form = FitForm(request.POST)
    if not form.is_valid():
        return _overview(request, fit_form=form)
    return redirect(enqueue(implied.JOB, form.cleaned_data, user=acting_user(request)))


@require_safe
def parameter_set(request: HttpRequest, key: str) -> HttpResponse:
    found = _found(key)
    context = {
        "set": found,
        "rows": rows_of(found),
        "chart": charts.prepayment_by_size(found.parameters),
        "may_change": has_role(request.user, Role.TABLE_ADMIN),
    }
    if found.implied:
        context["oas_chart"] = charts.spreads_by_coupon(found.implied["points"])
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
