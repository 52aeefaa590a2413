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
from core.accounts.admin_access import ReturnAddressAdmin, SuperuserAdmin, acting_user
from core.accounts.models import MAY_LOG_IN, Institution, User
from core.accounts.roles import ROLE_FIELDS
from core.accounts.second_factor import services as second_factor
from core.accounts.signon import admin as _providers  # noqa: F401  (it registers itself)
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


def _keep_a_superuser(**leaving: Any) -> None:
    if not User.objects.filter(MAY_LOG_IN, is_superuser=True).exclude(**leaving).exists():
        raise forms.ValidationError(_("There must always be an active superuser."))


class _InstitutionForm(forms.ModelForm):
    def clean(self) -> dict[str, Any] | None:
        if self.instance.pk and not self.cleaned_data["is_active"]:
            _keep_a_superuser(institution=self.instance)
        return super().clean()


class _UserForm(forms.ModelForm):
    is_superuser = forms.BooleanField(required=False, **_SUPERUSER_TEXTS)

    def clean(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        is_open = given["is_active"] and getattr(given.get("institution"), "is_active", True)
        if not (given["is_superuser"] and is_open):
            _keep_a_superuser(pk=self.instance.pk)
        return super().clean()


class _SignedOnUserForm(forms.ModelForm):
    """The form for a user from a provider. It has no superuser field, as such a user can never be one."""


class _PasswordForm(AdminPasswordChangeForm):
    """Django's password form, without the choice of having no password.

    To keep a user out, deactivate them.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.pop("usable_password", None)


@admin.register(Institution)
class InstitutionAdmin(ReturnAddressAdmin):
    form = _InstitutionForm
    list_display = ("name", "users", "is_active")
    search_fields = ("name",)

    def get_readonly_fields(self, request: HttpRequest, obj: Institution | None = None) -> tuple[str, ...]:
        return ("returns_to",) if obj else ()

    def get_exclude(self, request: HttpRequest, obj: Institution | None = None) -> tuple[str, ...]:
        return () if obj else ("is_active",)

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
    filter_horizontal = ()
    list_display = ("username", "institution", "roles", "logs_in_with", "status", "last_seen")
    list_filter = ("institution", "is_active")
    list_select_related = ("institution", "second_factor")
    actions = ("unlock", "remove_second_factor")

    def get_form(self, request: HttpRequest, obj: User | None = None, *args: Any, **kwargs: Any) -> Any:
        if obj and not obj.is_local:
            kwargs["form"] = _SignedOnUserForm
        return super().get_form(request, obj, *args, **kwargs)

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> tuple[str, ...]:
        if obj and not obj.is_local:
            return ("new_password", *_PERSON[1]["fields"], "institution", "roles")
        return ("new_password",)

    def get_fieldsets(self, request: HttpRequest, obj: User | None = None) -> Any:
        if obj and not obj.is_local:
            note = _("The sign-on provider sets the name, the address and the roles at each login.")
            given = (_ROLES[0], {"fields": ("institution", "roles"), "description": note})
            return (*self.fieldsets[:-1], given)
        return super().get_fieldsets(request, obj)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return lockout.with_recent_failures(super().get_queryset(request))

    @admin.display(description=_("password"))
    def new_password(self, user: User) -> str:
        address = reverse("admin:auth_user_password_change", args=[user.pk])
        label = _("Set a new password") if user.is_local else _("Make a local user with a password")
        return format_html('<a class="button small" href="{}">{}</a>', address, label)

    @admin.display(description=_("logs in with"))
    def logs_in_with(self, user: User) -> str:
        if not user.is_local:
            return str(_("Sign-on provider"))
        return str(_("Password and code") if user.has_second_factor else _("Password"))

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
        if not user.may_log_in:
            return str(_("Institution deactivated"))
        is_locked = user.is_local and (user.recent_failures or 0) >= settings.AXES_FAILURE_LIMIT
        return str(_("Locked out") if is_locked else _("Active"))

    @admin.display(description=_("last login"), ordering="last_login")
    def last_seen(self, user: User) -> str:
        return moment(user.last_login)

    @admin.action(description=_("Unlock the chosen users"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            services.unlock(user, actor=acting_user(request))
        self.message_user(request, _("The chosen users can log in again."))

    @admin.action(description=_("Remove the chosen users' two-step login"), permissions=["change"])
    def remove_second_factor(self, request: HttpRequest, users: QuerySet[User]) -> None:
        for user in users:
            second_factor.remove(user, actor=acting_user(request))
        self.message_user(request, _("The chosen users can log in with the password, and set it up again."))

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: Any = None) -> HttpResponse:
        """Go back to the set-up checklist if the user was added from there.

        Django would open the new user for more editing, but the first form has all the fields.
        """
        if "setup" in request.GET:
            return admin.ModelAdmin.response_add(self, request, obj, post_url_continue)
        return super().response_add(request, obj, post_url_continue)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if not change:
            obj.must_change_password = True
        services.save_user(obj, actor=acting_user(request))

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:
        before = self.get_object(request, id)
        response = super().user_change_password(request, id, form_url)
        after = self.get_object(request, id)
        if before and after and before.password != after.password:
            services.password_was_set(after, actor=acting_user(request))
        return response
