"""Sends each user to the page where their work starts."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core.accounts.roles import Role, has_role


def home(request: HttpRequest) -> HttpResponse:
    if has_role(request.user, Role.OFFICER):
        return redirect("valuation:sheet")
    if has_role(request.user, Role.TABLE_ADMIN, Role.PUBLISHER):
        return redirect("tables:overview")
    return redirect("tables:index")
