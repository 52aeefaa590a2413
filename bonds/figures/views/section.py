"""The model's part of a series' page."""

from datetime import date
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string

from bonds.figures import pricers, services
from bonds.figures.forms import typed
from bonds.figures.models import Figures
from bonds.figures.views import charts
from bonds.models import Series
from bonds.pricing.outlook import Outlook
from bonds.services import register

_DAYS_OF_HISTORY = 10


def model_section(request: HttpRequest, series: Series, day: date) -> str:
    [position] = register.positions(day, [series.isin])
    if position.flow is None:
        return ""
    figures = services.figures_on(day, [position])[series.isin]
    detail, extras = services.detail(position, figures), pricers.all_extras()
    earlier = Figures.objects.filter(isin=series.isin, date__lt=day, oas_bp__isnull=False).order_by("-date")
    context: dict[str, Any] = {
        "series": series,
        "figures": figures,
        "new_loan": figures.refinancing_isin and Series.objects.filter(isin=figures.refinancing_isin).first(),
        "extras": [
            (extra, value)
            for name, extra in extras.items()
            if (value := figures.extras.get(name)) is not None
        ],
        "profile_chart": charts.profiles(detail.profiles) if detail.profiles else "",
        "key_rate_chart": charts.key_rates(figures.key_rate_durations) if figures.key_rate_durations else "",
        "earlier": earlier.select_related("curve", "parameter_set")[:_DAYS_OF_HISTORY],
    }
    if (flow := detail.expected) and (series.callable or position.terms.floats):
        amounts = (flow.interest, flow.scheduled, flow.prepaid, flow.prepayment_rates * 100)
        context["flow_chart"] = charts.expected_flow(flow)
        context["flow_rows"] = list(zip(flow.dates, *(column.tolist() for column in amounts), strict=True))
    if detail.outlook and figures.parameter_set:
        context["gain_chart"] = charts.prepayment_by_gain(detail.outlook, figures.parameter_set.parameters)
        context |= _borrowers(detail.outlook, series)
        context["below_par"] = figures.price is not None and figures.price < series.call_price
    return render_to_string("figures/section.html", context, request)


def _borrowers(outlook: Outlook, series: Series) -> dict[str, Any]:
    return {
        "outlook": outlook,
        "refinancing_pct": outlook.refinancing_rate * 100,
        "groups": [
            (g.loan_size, g.weight * 100, g.gain * 100, g.prepayment_rate * 100) for g in outlook.groups
        ],
        "loan_query": {
            "coupon": typed(float(series.coupon)),
            "term": typed(min(outlook.years_left, float(series.loan_years or outlook.years_left))),
            "new_coupon": typed(round(outlook.refinancing_rate, 4), 100),
        },
    }
