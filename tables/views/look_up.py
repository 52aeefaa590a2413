"""One price, and how it was read."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from core.errors import InputError
from tables import editions
from tables.engine.catalogue import KRONER
from tables.engine.findings import describe_place
from tables.engine.terms import remaining_term
from tables.forms import LookUpForm
from tables.views.finding import cell_url


@require_safe
def look_up(request: HttpRequest) -> HttpResponse:
    initial = {"date": f"{timezone.localdate():%d-%m-%Y}", "currency": KRONER}
    form = LookUpForm(request.GET if "coupon" in request.GET else None, initial=initial | request.GET.dict())
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        try:
            context |= _answer(form)
        except InputError as error:
            form.add_problems(error)
    return render(request, "tables/look_up.html", context)


def _answer(form: LookUpForm) -> dict[str, Any]:
    asked = form.cleaned_data
    edition = editions.edition_on(asked["date"])
    months, explanation = asked["term"], []
    if asked["payment"] is not None:
        term = remaining_term(form.term_table, asked["coupon"], asked["payment"])
        months, explanation = term.months, list(term.explanation)
    reading = editions.tables_of(edition).read(asked["table"], asked["coupon"], months, asked["currency"])
    return {
        "edition": edition,
        "reading": reading,
        "explanation": [*explanation, *reading.explanation],
        "warnings": list(filter(None, [editions.staleness(edition, asked["date"]), *reading.notices])),
        "cells": [
            (describe_place(*place), cell_url(edition.pk, reading.table, reading.currency, *place))
            for place in reading.cells
        ],
    }
