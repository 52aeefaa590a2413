"""The rates and curves that are loaded."""

from datetime import date

from dateutil.relativedelta import relativedelta
from django.core.paginator import Paginator
from django.db.models import Count, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from bonds.forms import CurveForm
from bonds.models import Curve, Rate
from bonds.rate_names import CONSTRUCTION_COST, MEANINGS
from bonds.services import market, rates
from core import formats
from core.charts import Line, line_chart
from core.messages import active_language

PAGE_SIZE = 50
# Beyond this a supervisor's curve is extrapolation, which would squeeze the part that bonds use.
CHARTED_YEARS = 40


@require_safe
def rate_list(request: HttpRequest) -> HttpResponse:
    spans = Rate.objects.values("series").annotate(first=Min("date"), count=Count("pk")).order_by("series")
    newest = rates.latest_of([span["series"] for span in spans], date.max)
    rows = [
        {**span, "newest": newest[span["series"]], "meaning": MEANINGS.get(span["series"])} for span in spans
    ]
    groups = [
        (title, unit, [row for row in rows if _unit(row["series"]) == unit])
        for title, unit in (
            (_("Reference rates"), _("Per cent")),
            (_("Exchange rates"), _("Kroner per 100")),
            (_("Price indices"), _("Index number")),
        )
    ]
    return render(request, "bonds/rates.html", {"groups": groups})


@require_safe
def rate_page(request: HttpRequest, name: str) -> HttpResponse:
    history = list(rates.history(name).items()) if name.isprintable() else []
    if not history:
        raise Http404
    context = {
        "name": name,
        "meaning": MEANINGS.get(name),
        "chart": line_chart(name, [Line(name, history)], y_label=_unit(name), wide=True),
        "page": Paginator(history[::-1], PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "bonds/rate.html", context)


def _unit(name: str) -> str:
    if name == CONSTRUCTION_COST:
        return _("Index number")
    return _("Kroner per 100") if name.startswith(rates.FX_PREFIX) else _("Per cent")


@require_safe
def curve_page(request: HttpRequest) -> HttpResponse:
    currencies = list(Curve.objects.order_by("currency").values_list("currency", flat=True).distinct())
    form = CurveForm(request.GET, currencies)
    context: dict[str, object] = {"form": form, "any_curves": bool(currencies)}
    if currencies and form.is_valid():
        currency = form.cleaned_data["currency"] or ("DKK" if "DKK" in currencies else currencies[0])
        if curve := market.curve_on(currency, form.cleaned_data["date"] or timezone.localdate()):
            earlier = market.curve_on(currency, curve.date - relativedelta(months=1))
            lines = [_line(curve), *([_line(earlier, dashed=True)] if earlier else [])]
            context["curve"] = curve
            context["points"] = list(zip(curve.years, curve.zero_rates_pct, strict=True))
            context["chart"] = line_chart(
                _("Zero curves"), lines, x_label=_("Years"), y_label=_("Per cent"), wide=True
            )
    return render(request, "bonds/curves.html", context)


def _line(curve: Curve, *, dashed: bool = False) -> Line:
    points = list(zip(curve.years, curve.zero_rates_pct, strict=True))
    near = [(years, rate) for years, rate in points if years <= CHARTED_YEARS]
    return Line(formats.date(curve.date, active_language()), near or points, dashed=dashed)
