"""Users and institutions, which superusers manage."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserCreationForm
from django.contrib.auth.models import Group
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.accounts import lockout, services
from core.accounts.admin_access import SuperuserAdmin, acting_user
from core.accounts.models import Institution, User
from core.accounts.roles import ROLE_FIELDS
from core.templatetags.display import moment

# Roles take the place of groups and permissions.
admin.site.unregister(Group)

_PERSON: Any = (_("Person"), {"fields": ("first_name", "last_name", "email")})
_ROLES: Any = (_("Institution and roles"), {"fields": ("institution", *ROLE_FIELDS.values())})
_SUPERUSER_TEXTS: dict[str, Any] = {
    "label": _("Superuser"),
    "help_text": _("Has every role, and manages users, institutions and API keys."),
}


class _NewUserForm(UserCreationForm):
    is_superuser = forms.BooleanField(required=False, **_SUPERUSER_TEXTS)


class _UserForm(forms.ModelForm):
    is_superuser = forms.BooleanField(required=False, **_SUPERUSER_TEXTS)

    def clean(self) -> dict[str, Any] | None:
        others = User.objects.filter(is_superuser=True, is_active=True).exclude(pk=self.instance.pk)
        if not (self.cleaned_data["is_superuser"] and self.cleaned_data["is_active"]) and not others.exists():
            raise forms.ValidationError(_("There must always be an active superuser."))
        return super().clean()


class _PasswordForm(AdminPasswordChangeForm):
    """Without Django's choice of having no password: there is no other way to log in."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.pop("usable_password", None)


@admin.register(Institution)
class InstitutionAdmin(SuperuserAdmin):
    list_display = ("name", "users")
    search_fields = ("name",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Institution]:
        return super().get_queryset(request).annotate(user_count=Count("user")).order_by("name")

    @admin.display(description=_("users"), ordering="user_count")
    def users(self, institution: Any) -> int:
        return institution.user_count

    def save_model(self, request: HttpRequest, obj: Institution, form: Any, change: bool) -> None:
        services.save_institution(obj, actor=acting_user(request))


@admin.register(User)
class UserAdmin(SuperuserAdmin, auth_admin.UserAdmin):
    form = _UserForm
    add_form = _NewUserForm
    change_password_form = _PasswordForm
    change_user_password_template = "admin/accounts/password.html"
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2")}), _PERSON, _ROLES)
    fieldsets = ((None, {"fields": ("username", "new_password", "is_active")}), _PERSON, _ROLES)
    readonly_fields = ("new_password",)
    filter_horizontal = ()
    list_display = ("username", "institution", "roles", "status", "last_seen")
    list_filter = ("institution", "is_active")
    list_select_related = ("institution",)
    actions = ("unlock",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return lockout.with_recent_failures(super().get_queryset(request))

    @admin.display(description=_("password"))
    def new_password(self, user: User) -> str:
        address = reverse("admin:auth_user_password_change", args=[user.pk])
        return format_html('<a class="button small" href="{}">{}</a>', address, _("Set a new password"))

    @admin.display(description=_("roles"))
    def roles(self, user: User) -> str:
        if user.is_superuser:
            return str(_("Superuser"))
        held = (User._meta.get_field(name) for name in ROLE_FIELDS.values() if getattr(user, name))
        return ", ".join(str(getattr(field, "verbose_name", "")) for field in held).capitalize()

    @admin.display(description=_("status"))
    def status(self, user: Any) -> str:
        if not user.is_active:
            return str(_("Deactivated"))
        return str(
            _("Locked out") if (user.recent_failures or 0) >= settings.AXES_FAILURE_LIMIT else _("Active")
        )

    @admin.display(description=_("last login"), ordering="last_login")
    def last_seen(self, user: User) -> str:
        return moment(user.last_login)

    @admin.action(description=_("Unlock the chosen users"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            services.unlock(user, actor=acting_user(request))
        self.message_user(request, _("The chosen users can log in again."))

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: Any = None) -> HttpResponse:
        """Django would open the new user for more editing, but the first form has all the fields."""
        if "setup" in request.GET:
            return admin.ModelAdmin.response_add(self, request, obj, post_url_continue)
        return super().response_add(request, obj, post_url_continue)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        services.save_user(obj, actor=acting_user(request))

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:
        before = self.get_object(request, id)
        response = super().user_change_password(request, id, form_url)
        after = self.get_object(request, id)
        if before and after and before.password != after.password:
            services.password_was_set(after, actor=acting_user(request))
        return response
