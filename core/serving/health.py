"""`/healthz` and `/readyz`.

Answered ahead of the host check, the redirect to HTTPS and the login, since a load balancer asks
by bare address and plain HTTP. They tell nothing but these few words.
"""

from datetime import timedelta

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.utils import timezone

from core.jobs import redis_check
from core.jobs.models import Job, State
from core.serving import disk
from core.serving.database import find_fault
from core.serving.middleware import Responder

OK = "ok"
STALLED_AFTER = timedelta(minutes=5)


def answer_probes(get_response: Responder) -> Responder:
    def respond(request: HttpRequest) -> HttpResponseBase:
        probe = PROBES.get(request.path_info.rstrip("/"))
        if probe is None:
            return get_response(request)
        response = probe()
        response["Cache-Control"] = "no-store"
        return response

    return respond


def alive() -> JsonResponse:
    return JsonResponse({"status": OK})


def ready() -> JsonResponse:
    """Answer `/readyz`.

    Only the database can make it 503, as officers can value and save without Redis or workers.
    """
    if disk.sqlite_has_no_room():
        return JsonResponse({"status": "unavailable", "database": "full", "disk": "full"}, status=503)
    if fault := find_fault():
        return JsonResponse({"status": "unavailable", "database": fault.code}, status=503)
    parts = {"database": OK, "jobs": _jobs()}
    if disk.any_is_full():
        parts["disk"] = "full"
    if settings.REDIS_URL:
        parts["redis"] = _redis()
    return JsonResponse({"status": OK if set(parts.values()) == {OK} else "degraded"} | parts)


def _jobs() -> str:
    """Return "stalled" if work has waited for `STALLED_AFTER` and no worker has touched a job for as long."""
    long_ago = timezone.now() - STALLED_AFTER
    try:
        unfinished = Job.objects.filter(state__in=[State.QUEUED, State.RUNNING], created_at__lt=long_ago)
        stalled = unfinished.exists() and not Job.objects.filter(heartbeat_at__gte=long_ago).exists()
    except Error:
        return "unknown"
    return "stalled" if stalled else OK


def _redis() -> str:
    fault = redis_check.find_fault()
    return fault.code if fault else OK


PROBES = {"/healthz": alive, "/readyz": ready}
