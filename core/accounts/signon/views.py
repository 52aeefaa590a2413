"""The way to an institution's provider, and the way back."""

import logging
from datetime import timedelta

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from core.accounts.gate import BACKEND, next_address
from core.accounts.models import Provider
from core.accounts.signon.users import user_for
from core.errors import InputError

logger = logging.getLogger(__name__)

# A working day. The provider is asked at sign-on alone, so this is how long a removal there can go unseen.
SESSION_LENGTH = timedelta(hours=10)
_NEXT = "sign_on_next"


def open_providers() -> QuerySet[Provider]:
    return Provider.objects.filter(is_active=True, institution__is_active=True).select_related("institution")


# A link leads here, and not a form: the policy's `form-action` stops a form that ends at another host.
@login_not_required
@require_GET
@never_cache
def begin(request: HttpRequest, institution: int) -> HttpResponse:
    from core.accounts.signon import client

    provider = get_object_or_404(open_providers(), institution__pk=institution)
    request.session[_NEXT] = next_address(request)
    # Each institution has its own return address, so that one provider's code never goes to another.
    return_address = request.build_absolute_uri(reverse("sign_on_return", args=[institution]))
    try:
        return client.begin(request, provider, return_address)
    except InputError as error:
        return _refused(request, provider, error)


@login_not_required
@require_GET
@never_cache
def finish(request: HttpRequest, institution: int) -> HttpResponse:
    from core.accounts.signon import client

    provider = get_object_or_404(open_providers(), institution__pk=institution)
    try:
        user = user_for(provider, client.finish(request, provider))
    except InputError as error:
        return _refused(request, provider, error)
    onward = request.session.pop(_NEXT, "home")
    auth.login(request, user, BACKEND)
    request.session.set_expiry(SESSION_LENGTH)
    return redirect(onward)


def _refused(request: HttpRequest, provider: Provider, error: InputError) -> HttpResponse:
    logger.warning("Sign-on for institution %d failed: %s", provider.institution_id, error.problems[0].code)
    messages.error(request, str(error))
    return redirect(reverse("login", query={"next": request.session.get(_NEXT, reverse("home"))}))
