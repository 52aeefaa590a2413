"""The administrator's front page."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from core.accounts.admin_access import acting_user
from core.accounts.roles import ADMINISTRATORS, Role, has_role, role_required
from tables import editions, setup
from tables.engine.calendar import Period, next_ordinary
from tables.forms import BuildForm
from tables.models import Edition, SinglePublisher
from tables.readiness import readiness
from tables.review import review

_DRAFTS_SHOWN = 6
_NEW_FOR = timedelta(days=1)


@require_safe
@role_required(*ADMINISTRATORS)
def overview(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    in_force = editions.current_on(today)
    stale = editions.staleness(in_force, today) if in_force else None
    # An edition that is overdue comes before the one that is not yet due.
    overdue = stale or in_force is None
    coming = Period(next_ordinary(today) - timedelta(days=7 if overdue else 0))
    test = Period(today, extraordinary=True)
    if test.issue_day < today:
        test = Period(next_ordinary(today), extraordinary=True)
    pending = Edition.objects.pending()
    progress = setup.progress(acting_user(request), today)
    first = progress.published if progress and progress.is_done else None
    context = {
        "setup": progress,
        "is_newly_ready": first and first.published_at and timezone.now() - first.published_at < _NEW_FOR,
        "chose_single_publisher": SinglePublisher.objects.exists(),
        "in_force": in_force,
        "stale": stale,
        "waiting": Edition.objects.current().filter(valid_from__gt=today).reverse(),
        "drafts": [(draft, review(draft)) for draft in pending[:_DRAFTS_SHOWN]],
        "more_drafts": pending.count() > _DRAFTS_SHOWN,
        "coming": coming,
        "readiness": readiness(coming, today),
        "test": test,
        "form": BuildForm(initial={"month": f"{coming.month:%Y-%m}"}),
        "may_build": has_role(request.user, Role.TABLE_ADMIN),
    }
    return render(request, "tables/overview.html", context)
