"""The searchable list of series."""

from datetime import date
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from bonds.forms import SearchForm
from bonds.models import Series
from bonds.services.key_figures import at_newest_prices
from bonds.services.search import matching

PAGE_SIZE = 50


@require_safe
def series_list(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    currencies = list(Series.objects.order_by("currency").values_list("currency", flat=True).distinct())
    form = SearchForm(request.GET, currencies)
    found = _matching(form.cleaned_data, today) if form.is_valid() else Series.objects.none()
    ordered = found.order_by("currency", "kind", "coupon", "maturity", "name", "isin")
    page = Paginator(ordered, PAGE_SIZE).get_page(request.GET.get("page"))
    figures = at_newest_prices([series.isin for series in page], today)
    rows = [(series, figures[series.isin]) for series in page]
    context = {"form": form, "page": page, "rows": rows, "register_is_empty": not currencies}
    return render(request, "bonds/list.html", context)


def _matching(search: dict[str, Any], today: date) -> QuerySet[Series]:
    found = matching(search["q"]).filter(
        **{name: search[name] for name in ("kind", "currency") if search[name]}
    )
    if not search["matured"]:
        # Someone who has the whole ISIN wants that series, matured or not.
        found = found.filter(Q(maturity__gt=today) | Q(maturity=None) | Q(isin=search["q"].upper()))
    return found
