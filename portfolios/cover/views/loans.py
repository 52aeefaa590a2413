"""A run's loans, one loan explained, and the work list of overdue valuations."""

from datetime import date

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from core.accounts.admin_access import acting_user
from portfolios.cover import results, revaluing
from portfolios.cover.listing import LABELS, SHOWS, Listing
from portfolios.cover.models import Run
from portfolios.cover.views.runs import own_run
from valuation.cases.views.common import institution_of, officers_only, page_of
from valuation.engine.property_types import PROPERTIES


def _rows(request: HttpRequest, listing: Listing, places: list[int]) -> list[dict[str, object]]:
    cases = revaluing.cases_for(institution_of(request), listing.book, places)
    return [
        row
        | {
            "type": kind.label if (kind := PROPERTIES.get(row["property_type"])) else "",
            "due_on": date.fromordinal(int(listing.loans.due_on[place])),
            "case": cases.get(place),
        }
        for place, row in zip(places, listing.explained(np.array(places, np.int64)), strict=True)
    ]


@require_safe
@officers_only
def loan_list(request: HttpRequest, pk: int) -> HttpResponse:
    run = own_run(request, pk, finished=True)
    listing, show, search = (
        results.listing_of(run),
        request.GET.get("show", ""),
        request.GET.get("q", "")[:200],
    )
    show = show if show in SHOWS else "all"
    places = listing.places(show, centre=request.GET.get("centre"), search=search)
    page = page_of(request, lambda start, stop: _rows(request, listing, places[start:stop].tolist()))
    context = {"run": run, "page": page, "count": len(places), "show": show, "search": search}
    return render(request, "cover/loans.html", context | {"shows": SHOWS, "labels": LABELS})


def _loan(request: HttpRequest, pk: int, number: int) -> tuple[Run, Listing]:
    run = own_run(request, pk, finished=True)
    listing = results.listing_of(run)
    if not 0 < number <= len(listing.book):
        raise Http404
    return run, listing


@require_safe
@officers_only
def loan_page(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    run, listing = _loan(request, pk, number)
    place, neighbours = number - 1, listing.book.neighbours(number - 1)
    context = {
        "run": run,
        "loan": _rows(request, listing, [place])[0],
        "row": int(listing.book.rows[place]),
        "neighbours": page_of(request, lambda start, stop: _rows(request, listing, neighbours[start:stop])),
        "labels": LABELS,
    }
    return render(request, "cover/loan.html", context)


@require_POST
@officers_only
def open_case(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    _, listing = _loan(request, pk, number)
    if not listing.book.properties[number - 1]:
        raise Http404
    today, user = timezone.localdate(), acting_user(request)
    case = revaluing.open_case(institution_of(request), listing.book, number - 1, today, actor=user)
    return redirect("cases:case", case.pk)
