"""Calibrations with their fit, and the curves that figures rest on."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from bonds.figures.market import POOR_FIT_BP, Market
from bonds.figures.models import Calibration, UsedCurve, VolatilityQuotes
from bonds.figures.views import charts
from bonds.figures.views.listing import chosen_day
from core.errors import InputError

_LISTED = 30


@require_safe
def calibrations(request: HttpRequest) -> HttpResponse:
    """Show each currency's calibration for a day, and the newest stored ones.

    One that is not stored is worked out now.
    """
    form, day = chosen_day(request)
    fitted = []
    for currency in sorted(set(VolatilityQuotes.objects.values_list("currency", flat=True))):
        try:
            fitted.append({"currency": currency, **_shown(Market(currency, day).calibration())})
        except InputError as error:
            fitted.append({"currency": currency, "problems": error.problems})
    stored = Calibration.objects.filter(curve__date__lte=day).select_related("curve").defer("fits")
    context = {
        "form": form,
        "fitted": fitted,
        "stored": stored.order_by("-curve__date", "-created_at")[:_LISTED],
    }
    return render(request, "figures/calibrations.html", context)


@require_safe
def calibration(request: HttpRequest, key: str) -> HttpResponse:
    return render(
        request, "figures/calibration.html", {"fit": _shown(get_object_or_404(Calibration, pk=key))}
    )


@require_safe
def used_curve(request: HttpRequest, key: str) -> HttpResponse:
    curve = get_object_or_404(UsedCurve, pk=key)
    points = list(zip(curve.years, curve.zero_rates_pct, strict=True))
    return render(
        request, "figures/curve.html", {"curve": curve, "points": points, "chart": charts.curve(points)}
    )


def _shown(found: Calibration) -> dict[str, Any]:
    steps = found.volatility.steps()
    return {
        "calibration": found,
        "poor": found.rms_error_bp > POOR_FIT_BP,
        "steps": [
            (start, None if index == len(steps) - 1 else end, kappa, sigma * 1e4)
            for index, (start, end, kappa, sigma) in enumerate(steps)
        ],
        "quotes": [_quote_row(fit) for fit in found.fits],
        "chart": charts.misses(found.fits),
    }


def _quote_row(fit: dict[str, Any]) -> dict[str, Any]:
    quote = fit["quote"]
    unit = 100 if quote["convention"] == "black" else 10_000
    return quote | {
        "strike_pct": fit["strike"] * 100,
        "market": quote["volatility"] * unit,
        "model": fit["model_volatility"] and fit["model_volatility"] * unit,
        "market_price": fit["market_price"] * 100,
        "model_price": fit["model_price"] * 100,
        "error_bp": fit["error_bp"],
    }
