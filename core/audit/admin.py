"""The audit log, to read and search."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from core.accounts.admin_access import RoleAdmin, acting_user
from core.audit import actions
from core.audit.log import OPERATOR, SCHEDULE, SIGN_ON
from core.audit.models import Entry

_NOT_A_USER = {
    OPERATOR: _("The operator (command line)"),
    SCHEDULE: _("The schedule"),
    SIGN_ON: _("The sign-on provider"),
}


class _ActionFilter(admin.SimpleListFilter):
    title = _("action")
    parameter_name = "act"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        used = model_admin.get_queryset(request).order_by().values_list("action", flat=True).distinct()
        return sorted(((action, actions.label(action)) for action in used), key=lambda pair: pair[1])

    def queryset(self, request: HttpRequest, queryset: QuerySet[Entry]) -> QuerySet[Entry]:
        return queryset.filter(action=self.value()) if self.value() else queryset


def _flattened(details: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in details.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif value not in (None, "", []):
            yield prefix + name, ", ".join(map(str, value)) if isinstance(value, list) else str(value)


@admin.register(Entry)
class EntryAdmin(RoleAdmin):
    list_display = ("time", "act", "subject_name", "who")
    fields = ("time", "act", "subject_name", "who", "institution", "particulars")
    list_filter = (_ActionFilter,)
    search_fields = ("subject_name", "actor_name")
    date_hierarchy = "at"
    show_full_result_count = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Entry]:
        entries, user = super().get_queryset(request), acting_user(request)
        if user.is_superuser:
            return entries
        return entries.filter(Q(institution=None) | Q(institution=user.institution_id))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"title": _("Audit log")})

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission

    @admin.display(description=_("time"), ordering="at")
    def time(self, entry: Entry) -> str:
        return f"{timezone.localtime(entry.at):%d-%m-%Y %H:%M:%S}"

    @admin.display(description=_("action"), ordering="action")
    def act(self, entry: Entry) -> str:
        return actions.label(entry.action)

    @admin.display(description=_("by"), ordering="actor_name")
    def who(self, entry: Entry) -> str:
        return (
            entry.actor_name if entry.actor_id else str(_NOT_A_USER.get(entry.actor_name, entry.actor_name))
        )

    @admin.display(description=_("details"))
    def particulars(self, entry: Entry) -> str:
        rows = format_html_join("", "<tr><th><code>{}</code></th><td>{}</td></tr>", _flattened(entry.details))
        return format_html('<table class="data compact">{}</table>', rows) if rows else "–"
