"""The login's second step, and the page where users set up their second factor."""

import textwrap
import time

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from core.accounts.admin_access import acting_user
from core.accounts.gate import BACKEND, next_address
from core.accounts.models import MAY_LOG_IN, User
from core.accounts.second_factor import services
from core.accounts.second_factor.forms import CodeForm, SetUpForm

WAIT_SECONDS = 600
_WAITING, _NEW_KEY = "awaits_code", "new_second_factor"


def ask_for_code(request: HttpRequest, user: User, onward: str) -> HttpResponse:
    """Send a user who gave the right password on to the code. No one is logged in until that is right too."""
    auth.logout(request)
    until = time.time() + WAIT_SECONDS
    request.session[_WAITING] = {"user": user.pk, "hash": user.get_session_auth_hash(), "until": until}
    return redirect(reverse("login_code", query={"next": onward}))


def _waiting_user(request: HttpRequest) -> User | None:
    waiting = request.session.get(_WAITING)
    if not waiting or waiting["until"] < time.time():
        return None
    user = User.objects.filter(MAY_LOG_IN, pk=waiting["user"]).first()
    return user if user and user.get_session_auth_hash() == waiting["hash"] else None


@login_not_required
@sensitive_post_parameters()
@never_cache
def give_code(request: HttpRequest) -> HttpResponse:
    user = _waiting_user(request)
    if user is None:
        if request.session.pop(_WAITING, None):
            messages.info(request, _("The login has expired. Begin again."))
        return redirect(reverse("login", query={"next": next_address(request)}))
    form = CodeForm(request, user)
    if not form.is_valid():
        return render(request, "accounts/code.html", {"form": form})
    del request.session[_WAITING]
    auth.login(request, user, BACKEND)
    if (left := len(user.second_factor.recovery_digests)) <= 2:
        text = _("Recovery codes left: %(left)d. Set up two-step login again to get new ones.")
        messages.warning(request, text % {"left": left})
    return redirect(next_address(request))


@sensitive_post_parameters()
@never_cache
def manage(request: HttpRequest) -> HttpResponse:
    user = acting_user(request)
    if not user.is_local:
        return render(request, "accounts/at_provider.html")
    return _remove(request, user) if user.has_second_factor else _set_up(request, user)


def _set_up(request: HttpRequest, user: User) -> HttpResponse:
    import pyotp
    import segno

    key = request.session.setdefault(_NEW_KEY, pyotp.random_base32())
    form = SetUpForm(request, user, key)
    if form.is_valid() and form.step is not None:
        codes = services.set_up(user, request.session.pop(_NEW_KEY), form.step)
        auth.update_session_auth_hash(request, user)
        return render(
            request, "accounts/recovery_codes.html", {"codes": codes, "next": next_address(request)}
        )
    for_the_app = pyotp.TOTP(key).provisioning_uri(user.username, issuer_name="Kontantvurdering")
    context = {
        "form": form,
        "picture": segno.make_qr(for_the_app).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(textwrap.wrap(key, 4)),
        "is_required": settings.REQUIRE_SECOND_FACTOR,
    }
    return render(request, "accounts/set_up_second_factor.html", context)


def _remove(request: HttpRequest, user: User) -> HttpResponse:
    # The form that set it up comes again if the page of recovery codes is reloaded, and is no guess.
    if request.method == "POST" and "remove" not in request.POST:
        return redirect("second_factor")
    form = CodeForm(request, user)
    if form.is_valid():
        services.remove(user, actor=user)
        auth.update_session_auth_hash(request, user)
        messages.info(request, _("The old app and recovery codes no longer work."))
        return redirect("second_factor")
    context = {"form": form, "is_required": settings.REQUIRE_SECOND_FACTOR}
    return render(request, "accounts/second_factor.html", context)
