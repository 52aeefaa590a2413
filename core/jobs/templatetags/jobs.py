from typing import Any

from django import template

from core.accounts.roles import ADMINISTRATORS, has_role
from core.jobs import services

register = template.Library()

SHOWN = 5


@register.inclusion_tag("jobs/failed_runs.html", takes_context=True)
def failed_scheduled_runs(context: template.Context) -> dict[str, Any]:
    """Warn an administrator of the scheduled runs that failed. Draws nothing for anyone else."""
    request = context["request"]
    if not has_role(request.user, *ADMINISTRATORS):
        return {}
    failed = services.failed_scheduled_runs()
    latest = list(failed[:SHOWN])
    more = failed.count() - SHOWN if len(latest) == SHOWN else 0
    return {"runs": latest, "more": more, "next": request.get_full_path()}
