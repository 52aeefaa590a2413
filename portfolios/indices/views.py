"""The six indices side by side, and one of them in full."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from core.accounts.roles import ADMINISTRATORS, has_role, role_required
from core.charts.lines import Line, line_chart
from core.errors import InputError
from core.forms import ProblemForm, TypedField
from core.intake.dates import parse_date
from core.spreadsheets import download
from portfolios.engine.membership import Index
from portfolios.indices import changes, figures, services, wording
from portfolios.indices.models import IndexDay
from portfolios.indices.services import Period
from portfolios.indices.workbook import workbook

PAGE_SIZE = 100
_DEFAULT_PERIOD = timedelta(days=365)


class PeriodForm(ProblemForm):
    field_names = {"from": "first"}

    index = forms.ChoiceField(choices=[(one.value, one.value) for one in Index], widget=forms.HiddenInput)
    first = TypedField(parse_date, label=_("First day"))
    last = TypedField(parse_date, label=_("Last day"))
    chosen = TypedField(parse_date, required=False)


def _defaults(last: date) -> dict[str, str]:
    recent = IndexDay.objects.filter(date__gte=last - _DEFAULT_PERIOD).earliest("date")
    return {"index": Index.TOTAL, "first": f"{recent.date:%d-%m-%Y}", "last": f"{last:%d-%m-%Y}"}


@require_safe
def index_page(request: HttpRequest) -> HttpResponse:
    behind, span = changes.behind_since(), services.span()
    is_administrator = has_role(request.user, *ADMINISTRATORS)
    context: dict[str, Any] = {
        "behind": behind,
        "job": is_administrator and changes.running_update(),
        "disclaimer": wording.NOT_NYKREDITS,
    }
    if span is None:
        return render(request, "indices/page.html", context)
    form = context["form"] = PeriodForm(
        _defaults(span[1]) | {k: v for k, v in request.GET.dict().items() if v}
    )
    if not form.is_valid():
        return render(request, "indices/page.html", context)
    first, last = form.cleaned_data["first"], form.cleaned_data["last"]
    try:
        periods = {index: services.period(index, first, last) for index in Index}
    except InputError as error:
        form.add_problems(error)
        return render(request, "indices/page.html", context)
    shown = periods[Index(form.cleaned_data["index"])]
    if request.GET.get("format") == "xlsx":
        return download(workbook(shown), f"index-{shown.index}.xlsx")
    chosen = services.members(shown.index, form.cleaned_data["chosen"] or last)
    context |= _charts(list(periods.values()), shown) | {
        "periods": periods.values(),
        "shown": shown,
        "days": shown.values[::-1],
        "chosen": chosen,
        "page": chosen
        and Paginator([*chosen.members, *chosen.left_out], PAGE_SIZE).get_page(request.GET.get("page")),
        "rebalancings": services.rebalancing_days(shown.index),
        "needs_curve": first < figures.first_curve_day() and wording.NEEDS_CURVE,
        "lacking": figures.lacking(first, last).filter(index=shown.index).count(),
        "is_administrator": is_administrator,
    }
    return render(request, "indices/page.html", context)


def _charts(periods: list[Period], shown: Period) -> dict[str, Any]:
    def figure(label: object, name: str) -> Any:
        points = [(one.date, getattr(one.stored, name)) for one in shown.values]
        return sum(y is not None for _, y in points) > 1 and line_chart(
            label, [Line(label, points)], y_label=label
        )

    held = [period for period in periods if period.return_pct is not None]
    lines = [Line(period.title, [(one.date, one.value) for one in period.values]) for period in held]
    return {
        "value_chart": line_chart(_("Index value"), lines, wide=True),
        "duration_chart": figure(_("Duration"), "duration"),
        "oas_chart": figure(_("OAS, bp"), "oas_bp"),
    }


@require_POST
@role_required(*ADMINISTRATORS)
def work_out_figures(request: HttpRequest) -> HttpResponse:
    form = PeriodForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest()
    figures.ask_for(form.cleaned_data["first"], form.cleaned_data["last"])
    return redirect(changes.request_update(request.user))
