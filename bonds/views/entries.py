"""Typing in or correcting one rate, quote or series. The address may name the one to begin from."""

from contextlib import suppress
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from bonds.entry_forms import QuoteForm, RateForm, SeriesForm
from bonds.models import Quote, Rate, Series
from core.accounts.roles import Role, role_required
from core.errors import InputError
from core.intake.dates import parse_date
from core.intake.typed import entry_page


def _named(request: HttpRequest, stored: QuerySet[Any, Any], name: str) -> dict[str, Any]:
    """Return the stored record that the address names by `name` and date, or as much as the address gives."""
    key: dict[str, Any] = {name: request.GET.get(name, "").replace("\0", "")}
    with suppress(InputError):
        key["date"] = parse_date(request.GET.get("date", ""))
        return stored.filter(**key).first() or key
    return key


@role_required(Role.TABLE_ADMIN)
def rate(request: HttpRequest) -> HttpResponse:
    form = RateForm(request.POST or None, initial=_named(request, Rate.objects.values(), "series"))
    return entry_page(request, form, reverse("bonds:rates"))


@role_required(Role.TABLE_ADMIN)
def quote(request: HttpRequest) -> HttpResponse:
    initial = _named(request, Quote.objects.values(), "isin")
    # A given yield belongs to the old price, so it is not offered with a new one.
    form = QuoteForm(request.POST or None, initial=initial)
    series = Series.objects.filter(isin=initial["isin"]).first()
    return entry_page(request, form, series.get_absolute_url() if series else reverse("bonds:list"))


@role_required(Role.TABLE_ADMIN)
def series(request: HttpRequest, isin: str = "") -> HttpResponse:
    stored = get_object_or_404(Series, isin=isin) if isin else None
    form = SeriesForm(request.POST or None, stored)
    return entry_page(request, form, stored.get_absolute_url() if stored else reverse("bonds:list"))
