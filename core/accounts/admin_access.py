"""Lets the roles, rather than Django's permissions, decide who may do what in the admin."""

from typing import Any, ClassVar, cast

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from core.accounts.models import User
from core.accounts.roles import ADMINISTRATORS, Role, has_role


def acting_user(request: HttpRequest) -> User:
    """Return the user of a request that has passed the login."""
    return cast(User, request.user)


def correction_link(address: str) -> str:
    return format_html('<a href="{}">{}</a>', address, pgettext("verb", "Correct"))


class RoleAdmin(admin.ModelAdmin):
    """An admin page that is open to the listed roles. If none are listed, only a superuser has access."""

    view_roles: ClassVar[tuple[Role, ...]] = ADMINISTRATORS
    change_roles: ClassVar[tuple[Role, ...]] = ()
    show_facets = admin.ShowFacets.NEVER

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, **(extra_context or {})})

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if hasattr(obj, "get_absolute_url") else None

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request.user, *self.view_roles, *self.change_roles)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return has_role(request.user, *self.change_roles)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request.user, *self.change_roles)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return has_role(request.user, *self.change_roles)


class SuperuserAdmin(RoleAdmin):
    """A superusers' page for records that the audit log refers to. They can be closed but never deleted."""

    view_roles = ()

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return self._to_checklist(request) or super().response_post_save_add(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return self._to_checklist(request) or super().response_post_save_change(request, obj)

    def _to_checklist(self, request: HttpRequest) -> HttpResponse | None:
        """Return a redirect to the set-up checklist if the user came from there, or else None."""
        return redirect("tables:overview") if "setup" in request.GET else None

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ReturnAddressAdmin(SuperuserAdmin):
    """The admin page of an institution or its provider.

    `returns_to` shows the address that the provider must send people back to.
    """

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if found := super().get_object(request, *args, **kwargs):
            path = reverse("sign_on_return", args=[getattr(found, "institution_id", found.pk)])
            found.return_address = request.build_absolute_uri(path)
        return found

    @admin.display(description=_("return address for sign-on"))
    def returns_to(self, found: Any) -> str:
        return format_html("<code>{}</code>", found.return_address)
