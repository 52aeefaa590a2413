"""What a user who has logged in must do before anything else."""

from typing import Any, cast

from django.conf import settings
from django.contrib import auth
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme

from core.accounts.models import User

BACKEND = "django.contrib.auth.backends.ModelBackend"


def next_address(request: HttpRequest) -> str:
    """Return the page of this site that the user was on the way to, or the front page."""
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return wanted if is_ours else reverse("home")


def first_step(user: User) -> str | None:
    """Return the name of the route that the user must go through, if there is one."""
    if user.must_change_password:
        return "password_change"
    if settings.REQUIRE_SECOND_FACTOR and user.is_local and not user.has_second_factor:
        return "second_factor"
    return None


class FirstStepsMiddleware(MiddlewareMixin):
    """Sends a user to a required password change or two-step set-up before any other page.

    It comes after Django's LoginRequiredMiddleware, and guards the same views.
    """

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        if not getattr(view, "login_required", True):
            return None
        user = cast(User, request.user)
        if not user.may_log_in:
            auth.logout(request)
            return redirect_to_login(request.get_full_path())
        step = first_step(user)
        if step is None or request.path in (reverse(step), reverse("logout")):
            return None
        query = {"next": request.get_full_path()} if request.method == "GET" else None
        return redirect(reverse(step, query=query))
