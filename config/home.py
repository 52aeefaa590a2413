"""Sends each user to the page where their work starts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core.accounts.roles import Role, has_role
from tables.models import Edition


def home(request: HttpRequest) -> HttpResponse:
    keeps_tables = has_role(request.user, Role.TABLE_ADMIN, Role.PUBLISHER)
    # On a new installation there is nothing to value against, so the tables come first.
    if has_role(request.user, Role.OFFICER) and (not keeps_tables or Edition.objects.published().exists()):
        return redirect("valuation:sheet")
    if keeps_tables:
        return redirect("tables:overview")
    return redirect("tables:index")
