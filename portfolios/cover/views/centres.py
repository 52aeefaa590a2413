"""Setting up an institution's capital centres."""

from dataclasses import asdict
from decimal import Decimal

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST

from core import formats
from core.accounts.admin_access import acting_user
from core.errors import InputError
from core.messages import active_language
from portfolios.cover import services
from portfolios.cover.engine.centre import Centre
from portfolios.cover.forms import CentreForm
from valuation.cases.views.common import institution_of, officers_only


@require_http_methods(["GET", "HEAD", "POST"])
@officers_only
def centre(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    institution = institution_of(request)
    row = None if pk is None else get_object_or_404(services.centres_of(institution), pk=pk)
    initial = {
        name: formats.amount(value, active_language()) if isinstance(value, Decimal) else value
        for name, value in (asdict(row.centre) if row else {}).items()
    }
    form = CentreForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            services.save_centre(
                institution, Centre(**form.cleaned_data), replacing=row, actor=acting_user(request)
            )
        except InputError as error:
            form.add_problems(error)
        else:
            messages.success(request, gettext("The capital centre is saved. It counts from the next run."))
            return redirect("cover:overview")
    return render(request, "cover/centre.html", {"form": form, "centre": row})


@require_POST
@officers_only
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(services.centres_of(institution_of(request)), pk=pk)
    services.delete_centre(row, actor=acting_user(request))
    messages.success(request, gettext("The capital centre is deleted. Its earlier runs are kept."))
    return redirect("cover:overview")
