"""From a cell to its averages, and from an average to the bonds and quotes behind it."""

from decimal import Decimal
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from bonds.models import Series
from core.accounts.roles import Role, has_role
from core.messages import msg
from tables import editions, revising
from tables.engine.averages import averages_of
from tables.engine.building import (
    RATE_SERIES,
    add_on_points,
    average_behind,
    market_rate,
    quoted_real_rate,
)
from tables.engine.catalogue import KRONER
from tables.engine.findings import describe_place
from tables.engine.inputs import INDEX_REAL, Inputs
from tables.engine.notes import INDEX_BONDS
from tables.engine.origins import describe_origin, parent_cells, rate_keys
from tables.engine.table import Table
from tables.engine.working import working
from tables.views.finding import cell_url, edition_or_404, place_or_404, place_query, table_or_404

# In place of a group in the address of the real rate's average.
INDEX_GROUP = "index"


@require_safe
def cell(request: HttpRequest, pk: int, currency: str, name: str) -> HttpResponse:
    edition = edition_or_404(request, pk)
    table = table_or_404(edition, name, currency)
    coupon, term = place_or_404(request)
    found = None if coupon is None else table.cell(coupon, term)
    if coupon is None or found is None:
        raise Http404
    context: dict[str, Any] = {
        "edition": edition,
        "in_force": editions.current_on(timezone.localdate()),
        "table": table,
        "cell": found,
        "place": describe_place(coupon, term),
        "origin": describe_origin(table, coupon, term),
        "beyond_range": table.beyond_official_range(coupon),
    }
    if inputs := editions.inputs_of(edition):
        context |= {
            "working": working(table, coupon, term, inputs.parameters.terms_per_year[name]),
            "parents": [
                (describe_place(*parent), table.price(*parent), cell_url(pk, name, currency, *parent))
                for parent in parent_cells(table, coupon, term)
                if parent[1]
            ],
            **_rates_behind(pk, table, coupon, term, inputs),
        }
    return render(request, "tables/cell.html", context)


def _rates_behind(pk: int, table: Table, coupon: Decimal, term: int | None, inputs: Inputs) -> dict[str, Any]:
    if series := RATE_SERIES.get(table.name):
        if series == INDEX_REAL and (quoted := quoted_real_rate(inputs)):
            url = reverse("tables:average", args=[pk, KRONER, INDEX_GROUP])
            found = [(capfirst(str(INDEX_BONDS)), quoted.yield_percent, url)]
            return {"averages": found, "add_on": add_on_points(table.name, inputs)}
        readings = inputs.rates[series]
        return {
            "series": series,
            "readings": readings,
            "market_rate": market_rate(readings),
            "add_on": add_on_points(table.name, inputs),
        }
    averages = []
    for rate_key in rate_keys(table, coupon, term):
        key = average_behind(table, rate_key, inputs)
        url = reverse("tables:average", args=[pk, key.currency, key.group]) + place_query(
            key.coupon, key.term
        )
        averages.append((describe_place(key.coupon, key.term), table.rates[rate_key], url))
    return {"averages": averages}


@require_safe
def average(request: HttpRequest, pk: int, currency: str, group: str) -> HttpResponse:
    edition = edition_or_404(request, pk)
    inputs = editions.inputs_of(edition)
    wanted = (currency, group, *place_or_404(request))
    found = next((a for key, a in averages_of(inputs).items() if key == wanted), None) if inputs else None
    if is_index := (currency, group) == (KRONER, INDEX_GROUP):
        found = quoted_real_rate(inputs) if inputs else None
    if found is None:
        raise Http404
    registered = Series.objects.in_bulk([bond.isin for bond in found.bonds], field_name="isin")
    days = [
        (
            day,
            [
                (bond, quote, 100 * weight / total, registered.get(bond.isin))
                for (bond, quote), weight in zip(day.quotes, day.weights, strict=True)
            ],
        )
        for day in found.days
        if (total := sum(day.weights))
    ]
    context = {
        "edition": edition,
        "in_force": editions.current_on(timezone.localdate()),
        "average": found,
        "place": msg("all terms") if is_index else describe_place(found.key.coupon, found.key.term),
        "bonds": INDEX_BONDS if is_index else found.key.group.label,
        "may_revise": has_role(request.user, Role.TABLE_ADMIN) and revising.can_be_revised(edition),
        "days": days,
    }
    return render(request, "tables/average.html", context)
