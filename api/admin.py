"""API keys, which superusers make and revoke."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from api.keys import services
from api.models import DEFAULT_SCOPES, ApiKey, Scope
from core.accounts.admin_access import SuperuserAdmin, acting_user
from core.templatetags.display import moment


class _KeyForm(forms.ModelForm):
    scopes = forms.MultipleChoiceField(
        label=_("Scopes"),
        choices=Scope.choices,
        initial=DEFAULT_SCOPES,
        widget=forms.CheckboxSelectMultiple,
    )


@admin.register(ApiKey)
class ApiKeyAdmin(SuperuserAdmin):
    form = _KeyForm
    list_display = ("prefix", "name", "institution", "status", "last_valid_day", "last_use")
    list_filter = ("institution",)
    list_select_related = ("institution",)
    search_fields = ("prefix", "name")
    actions = ("revoke",)

    def get_readonly_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        return ("institution", "prefix", "status", "last_use") if obj else ()

    def get_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        return (*(self.get_readonly_fields(request, obj) or ("institution",)), *services.TERMS)

    @admin.display(description=_("status"))
    def status(self, key: ApiKey) -> str:
        if not (key.revoked_at or key.institution.is_active):
            return str(_("Institution deactivated"))
        return str(_("Revoked") if key.revoked_at else _("Expired") if key.has_expired else _("Active"))

    @admin.display(description=_("last used"), ordering="last_used_at")
    def last_use(self, key: ApiKey) -> str:
        return moment(key.last_used_at)

    @admin.action(description=_("Revoke the chosen keys for good"), permissions=["change"])
    def revoke(self, request: HttpRequest, keys: QuerySet[ApiKey]) -> None:
        for key in keys:
            services.revoke(key, actor=acting_user(request))
        self.message_user(request, _("The chosen keys no longer work."))

    def save_model(self, request: Any, obj: ApiKey, form: Any, change: bool) -> None:
        if change:
            services.change_terms(obj, actor=acting_user(request))
        else:
            request.new_secret = services.issue(obj, actor=acting_user(request))

    def response_add(self, request: Any, obj: ApiKey, post_url_continue: str | None = None) -> HttpResponse:
        """Show the new key in this one response, as a message would leave it in a cookie or the session."""
        context = {**self.admin_site.each_context(request), "title": _("The new key"), "key": obj}
        return TemplateResponse(request, "admin/api/new_key.html", context | {"secret": request.new_secret})
