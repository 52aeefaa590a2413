"""The stored figures of the whole market on one day."""

from datetime import date

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from bonds.figures import services
from bonds.figures.repricing import JOB, newest_quoted_day, request_repricing
from bonds.forms import TradeDateForm
from bonds.services import register
from core.accounts.roles import ADMINISTRATORS, has_role, role_required
from core.jobs.models import Job, State

PAGE_SIZE = 100


def chosen_day(request: HttpRequest) -> tuple[TradeDateForm, date]:
    """Return the day asked for, or else that of the newest prices."""
    form = TradeDateForm(request.GET)
    day = (form.is_valid() and form.cleaned_data["date"]) or newest_quoted_day() or timezone.localdate()
    return (TradeDateForm(initial={"date": f"{day:%d-%m-%Y}"}) if form.is_valid() else form), day


@require_safe
def figures_list(request: HttpRequest) -> HttpResponse:
    form, day = chosen_day(request)
    positions = [p for p in register.positions(day) if services.has_fresh_price(p, day)]
    positions.sort(key=lambda position: position.terms.name)
    stored = services.stored_figures_on(day, positions)
    page = Paginator(positions, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [(position, stored.get(position.terms.isin)) for position in page]
    may_reprice = has_role(request.user, *ADMINISTRATORS)
    jobs = Job.objects.filter(name=JOB, parent=None, params__date=day.isoformat())
    priced = [figures for _, figures in rows if figures and figures.model_price is not None]
    context = {
        "form": form,
        "day": day,
        "page": page,
        "rows": rows,
        "stale": len(positions) - sum(not figures.outdated for figures in stored.values()),
        "cautions": list(dict.fromkeys(note for figures in priced for note in figures.cautions))[:5],
        "new_loans": {one.refinancing_isin: one for one in stored.values() if one.refinancing_isin}.values(),
        "may_reprice": may_reprice,
        "job": may_reprice and jobs.exclude(state__in=[State.SUCCEEDED, State.FAILED]).first(),
    }
    return render(request, "figures/list.html", context)


@require_POST
@role_required(*ADMINISTRATORS)
def reprice(request: HttpRequest) -> HttpResponse:
    form = TradeDateForm(request.POST)
    if not (form.is_valid() and form.cleaned_data["date"]):
        return HttpResponseBadRequest()
    return redirect(request_repricing(form.cleaned_data["date"], request.user))
