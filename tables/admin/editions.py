"""Building, reviewing and publishing editions."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from core.accounts.admin_access import RoleAdmin, acting_user
from core.accounts.roles import Role, has_role
from core.audit import actions
from core.audit.log import history, record
from core.errors import InputError
from core.jobs.services import enqueue
from core.templatetags.display import moment
from tables import builds, editions, jobs, publishing, revising
from tables.engine.calendar import Period
from tables.forms import BuildForm, PublishForm
from tables.models import Edition, Origin, Status
from tables.review import Review, review
from tables.views.finding import cell_url
from tables.views.grids import comparison_context
from tables.views.revising import estimates_form


@admin.register(Edition)
class EditionAdmin(RoleAdmin):
    """The admin pages for editions, which nobody edits. "Add" builds one, and "change" is its review."""

    change_roles = (Role.TABLE_ADMIN,)
    list_display = ("name", "id", "standing", "origin", "published_on")
    list_filter = ("status", "extraordinary", "origin")
    list_select_related = ("successor",)
    list_per_page = 36
    date_hierarchy = "valid_from"
    actions = None

    @admin.display(description=_("edition"), ordering="valid_from")
    def name(self, edition: Edition) -> str:
        return str(edition.title)

    @admin.display(description=_("status"), ordering="status")
    def standing(self, edition: Edition) -> str:
        return render_to_string("tables/badges.html", {"edition": edition})

    @admin.display(description=_("published"), ordering="published_at")
    def published_on(self, edition: Edition) -> str:
        return moment(edition.published_at)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Editions")})

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = BuildForm(request.POST or None)
        if form.is_valid():
            kind = form.cleaned_data["kind"]
            period = Period(form.cleaned_data["month"], extraordinary=kind != "ordinary")
            params = jobs.build_params(period, force=kind == "forced")
            return redirect(enqueue(jobs.BUILD, params, user=acting_user(request)))
        context = {**self.admin_site.each_context(request), "title": _("Build an edition"), "form": form}
        return TemplateResponse(request, "admin/tables/build.html", context)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        edition = self.get_object(request, object_id)
        if edition is None:
            raise Http404
        found, old = review(edition), publishing.would_supersede(edition)
        action = request.POST.get("action")
        form = PublishForm(
            request.POST if action == "publish" else None,
            initial={"supersedes": old.pk if old else None},
            correction=old is not None,
            has_warnings=bool(found.warnings),
        )
        if request.method == "POST" and _act(request, edition, action, form):
            return redirect("admin:tables_edition_change", edition.pk)
        context = {
            **self.admin_site.each_context(request),
            **_review_context(request, edition, found),
            "form": form,
            "corrects": old,
        }
        return TemplateResponse(request, "admin/tables/review.html", context)


def _act(request: HttpRequest, edition: Edition, action: str | None, form: PublishForm) -> bool:
    """Do what the pressed button asks. Return False if the form must be shown again with its errors."""
    user, comment = acting_user(request), request.POST.get("comment", "").replace("\0", "").strip()[:2000]
    try:
        match action:
            case "submit":
                publishing.submit(edition, actor=user)
            case "send_back":
                publishing.send_back(edition, actor=user, comment=comment)
            case "discard":
                publishing.discard(edition, actor=user, comment=comment)
            case "publish":
                if not form.is_valid():
                    return False
                reason, seen = form.cleaned_data.get("reason", ""), form.cleaned_data["supersedes"]
                publishing.publish(edition, user=user, reason=reason, supersedes_id=seen)
            case "check":
                check = builds.check(edition)
                record("edition.checked", actor=user, subject=edition, passed=check.passed)
                (messages.success if check.passed else messages.error)(request, str(check.message))
                return True
            case _:
                raise BadRequest
    except InputError as error:
        if error.problems[0].field in form.fields:
            form.add_problems(error)
            return False
        messages.error(request, str(error))
    else:
        messages.success(request, str(publishing.standing(edition)))
    return True


def _review_context(request: HttpRequest, edition: Edition, found: Review) -> dict[str, Any]:
    same_day = Edition.objects.filter(valid_from=edition.valid_from).exclude(status=Status.DISCARDED)
    user = acting_user(request)
    may_build = has_role(user, Role.TABLE_ADMIN)
    may_revise = may_build and revising.can_be_revised(edition)
    return {
        "may_revise": may_revise,
        "may_paste": may_build and edition.is_pending and edition.origin == Origin.IMPORTED,
        "gaps": [
            (gap, estimates_form(None, gap, user) if may_revise and gap.group else None) for gap in found.gaps
        ],
        "title": str(edition.title),
        "edition": edition,
        "review": found,
        "other": found.last,
        "others": same_day.exclude(pk=edition.pk),
        "inputs": editions.inputs_of(edition),
        "warnings": [
            (warning.message, cell_url(edition.pk, *warning.cell) if warning.cell else "", warning.isin)
            for warning in found.warnings
        ],
        "refusal": publishing.why_not_publisher(edition, user),
        "log": [(actions.label(entry.action), entry) for entry in history(edition)],
        **comparison_context(edition, found.comparisons, found.large_move, request.GET.get("table")),
    }
