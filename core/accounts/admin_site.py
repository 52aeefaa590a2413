"""The admin, entered by role and through the product's own login page."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import SimpleAdminConfig
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from core.accounts.roles import ADMINISTRATORS, has_role, role_required

# The site has its own pages for the first three. The last gives away the address of any row.
_LEFT_OUT = ("logout", "password_change", "password_change_done", "view_on_site")
_ORDER = ("tables", "parameters", "bonds", "figures", "notes", "audit", "accounts", "api", "webhooks")


class Site(admin.AdminSite):
    site_title = "Kontantvurdering"
    site_header = "Kontantvurdering"
    index_title = _("Administration")
    empty_value_display = "–"
    enable_nav_sidebar = False

    def has_permission(self, request: HttpRequest) -> bool:
        return has_role(request.user, *ADMINISTRATORS)

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        """Wrap the view so that a logged-in user without the role is refused, not asked to log in again."""
        return role_required(*ADMINISTRATORS)(super().admin_view(view, cacheable))

    def check(self, app_configs: Any) -> list[Any]:
        admin.autodiscover()
        return super().check(app_configs)

    def get_urls(self) -> list[Any]:
        admin.autodiscover()
        return [url for url in super().get_urls() if getattr(url, "name", None) not in _LEFT_OUT]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """Return the apps with the monthly work first, and each app's models in their declared order."""
        apps = super().get_app_list(request, app_label)
        for app in apps:
            declared = list(app["models"][0]["model"]._meta.app_config.get_models())
            app["models"].sort(key=lambda entry: declared.index(entry["model"]))
        return sorted(apps, key=lambda app: (*_ORDER, app["app_label"]).index(app["app_label"]))

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect(reverse("login", query={"next": request.GET.get("next") or reverse("admin:index")}))


class SiteConfig(SimpleAdminConfig):
    """The site imports the apps' `admin` modules itself, since most commands need none of them."""

    default_site = "core.accounts.admin_site.Site"
