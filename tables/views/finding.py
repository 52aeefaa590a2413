"""Finds the edition, table or cell that a URL names, if the user may see it."""

from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core.accounts.roles import ADMINISTRATORS, has_role
from core.errors import InputError
from tables import editions
from tables.engine.table import Table
from tables.importers.cells import parse_coupon, parse_term
from tables.models import Edition, Status


def visible_editions(user: Any) -> QuerySet[Edition]:
    """Return the editions that the user may see. Only administrators see those that are not published."""
    every = Edition.objects.select_related("successor")
    return every if has_role(user, *ADMINISTRATORS) else every.filter(status=Status.PUBLISHED)


def edition_or_404(request: HttpRequest, pk: int) -> Edition:
    return get_object_or_404(visible_editions(request.user), pk=pk)


def table_or_404(edition: Edition, name: str, currency: str) -> Table:
    try:
        return editions.tables_of(edition).table(name, currency)
    except InputError:
        raise Http404 from None


def place_or_404(request: HttpRequest) -> tuple[Decimal | None, int | None]:
    coupon, term = request.GET.get("coupon"), request.GET.get("term")
    try:
        return parse_coupon(coupon) if coupon else None, parse_term(term) if term else None
    except InputError:
        raise Http404 from None


def place_query(coupon: Decimal | None, term: int | None) -> str:
    parts = [f"{name}={value}" for name, value in (("coupon", coupon), ("term", term)) if value is not None]
    return "?" + "&".join(parts)


def cell_url(edition_id: int, name: str, currency: str, coupon: Decimal, term: int | None) -> str:
    return reverse("tables:cell", args=[edition_id, currency, name]) + place_query(coupon, term)
