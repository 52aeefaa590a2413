"""What refinancing one loan costs and saves."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from bonds.figures import parameter_sets
from bonds.figures.forms import RefinancingForm, typed
from bonds.figures.parameter_fields import FIELDS
from bonds.figures.views import charts
from bonds.pricing.refinancing import break_even_coupon, refinance


@require_safe
def refinancing(request: HttpRequest) -> HttpResponse:
    """Show the refinancing calculator.

    A link may fill in some fields, and the form's button sends them all.
    """
    costs = parameter_sets.in_force("DKK", timezone.localdate()) or parameter_sets.shipped()
    initial = {"redemption_price": "100", "new_price": "100"}
    for name in ("tax_rate", "fixed_cost", "proportional_cost"):
        initial[name] = typed(getattr(costs.parameters, name), FIELDS[name].scale)
    sent = "tax_rate" in request.GET
    form = RefinancingForm(request.GET) if sent else RefinancingForm(initial=initial | request.GET.dict())
    context: dict[str, Any] = {"form": form, "costs": costs}
    if form.is_valid():
        result, even = refinance(form.loan, form.offer), break_even_coupon(form.loan, form.offer)
        context |= {
            "result": result,
            "loan": form.loan,
            "gain_pct": result.gain * 100,
            "discount_pct": result.discount_rate * 100,
            "break_even_pct": None if even is None else even * 100,
            "costs_in_all": result.fixed_cost + result.proportional_cost,
            "debt_change": result.new_bond_debt - form.loan.bond_debt,
            "chart": charts.savings(result.years),
        }
    return render(request, "figures/refinancing.html", context)
