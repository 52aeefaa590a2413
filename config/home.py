"""Sends each user to the page where their work starts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core.accounts.roles import Role, has_role
from core.jobs.services import failed_scheduled_runs
from tables.models import Edition


def home(request: HttpRequest) -> HttpResponse:
    keeps_tables = has_role(request.user, Role.TABLE_ADMIN, Role.PUBLISHER)
    # On a new installation there is nothing to value against, and a failure must not go unseen.
    is_needed = keeps_tables and (
        failed_scheduled_runs().exists() or not Edition.objects.published().exists()
    )
    if has_role(request.user, Role.OFFICER) and not is_needed:
        return redirect("valuation:sheet")
    if keeps_tables:
        return redirect("tables:overview")
    return redirect("tables:index")
