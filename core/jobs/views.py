from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from core.accounts.admin_access import acting_user
from core.audit.log import record
from core.jobs import services
from core.jobs.models import Job, State

PAGE_SIZE = 30
FILTERS = {"unfinished": [State.QUEUED, State.RUNNING, State.WAITING], "failed": [State.FAILED]}


def _visible(request: HttpRequest) -> QuerySet[Job]:
    return services.jobs_visible_to(acting_user(request)).select_related("user")


@require_safe
def job_list(request: HttpRequest) -> HttpResponse:
    jobs = _visible(request).defer("params", "result")
    shown = request.GET.get("show", "")
    if shown in FILTERS:
        jobs = jobs.filter(state__in=FILTERS[shown])
    page = Paginator(jobs, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "jobs/list.html", {"page": page, "shown": shown if shown in FILTERS else ""})


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "jobs/detail.html", {"job": get_object_or_404(_visible(request), pk=pk)})


@require_safe
@never_cache
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    template = "jobs/state.html" if "brief" in request.GET else "jobs/status.html"
    return render(request, template, {"job": get_object_or_404(_visible(request), pk=pk)})


@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(_visible(request), pk=pk)
    with transaction.atomic():
        if services.retry(job):
            record("job.retried", actor=acting_user(request), subject=job)
    return redirect(job)


@require_POST
def dismiss(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(_visible(request), pk=pk)
    with transaction.atomic():
        if services.dismiss(job):
            record("job.dismissed", actor=acting_user(request), subject=job)
    back = request.POST.get("next", "")
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else job)
