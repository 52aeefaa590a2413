"""Lock-out after repeated failed logins. django-axes does the counting."""

from collections.abc import Callable
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from axes.signals import user_locked_out
from axes.utils import reset
from django.conf import settings
from django.contrib.auth.signals import user_login_failed
from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery, Sum
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from core.accounts.models import User
from core.audit.log import record


def forget_failures(user: User) -> bool:
    return bool(reset(username=user.get_username()))


@transaction.atomic
def guess(request: HttpRequest, user: User, is_right: Callable[[], bool]) -> bool:
    """Try something else than the password, under the same count. A locked name gets no try."""
    # Guesses take turns, so that many sent at once cannot all come in under the limit.
    User.objects.select_for_update().get(pk=user.pk)
    credentials = {"username": user.get_username()}
    if AxesProxyHandler.is_allowed(request, credentials) and is_right():
        return True
    user_login_failed.send(__name__, credentials=credentials, request=request)
    return False


def with_recent_failures(users: QuerySet[User]) -> QuerySet[User]:
    """Add `recent_failures` to each user: the number of failed logins that still count, or None."""
    recent = AccessAttempt.objects.filter(
        username=OuterRef("username"), attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    total = recent.order_by().values("username").annotate(total=Sum("failures_since_start")).values("total")
    return users.annotate(recent_failures=Subquery(total))


def locked_page(request: HttpRequest, *_: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response


@receiver(user_locked_out)
def _log_lockout(request: HttpRequest, username: str, **_: Any) -> None:
    # The signal comes again with each attempt on a locked name; only the attempt that locks has a count.
    if getattr(request, "axes_failures_since_start", None) != settings.AXES_FAILURE_LIMIT:
        return
    if user := User.objects.filter(username=username).first():
        record("user.locked_out", actor="login", subject=user)
