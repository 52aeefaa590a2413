"""Logging in, and changing or resetting a password."""

from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, tokens, views
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.accounts import services
from core.accounts.admin_access import acting_user
from core.accounts.gate import next_address
from core.accounts.models import User
from core.accounts.second_factor.views import ask_for_code
from core.accounts.signon.views import open_providers

# Django and the REST framework translate these with another word than "adgangskode". Our catalogue wins.
_RETRANSLATED = (_("Password"), _("Password reset sent"))


class _LoginForm(forms.AuthenticationForm):
    error_messages = {
        **forms.AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong. Capital letters count."),
    }

    def confirm_login_allowed(self, user: Any) -> None:
        if not _uses_password(user):
            raise self.get_invalid_login_error()


def _uses_password(user: Any) -> bool:
    return user.may_log_in and user.is_local


class _NewPasswordForm(forms.SetPasswordForm):
    def save(self, commit: bool = True) -> Any:
        """Store only the password, so that a deactivation made meanwhile is not undone."""
        super().save(commit=False).save(update_fields=["password"])
        return self.user


class _ChangeForm(_NewPasswordForm, forms.PasswordChangeForm):
    def clean_new_password1(self) -> str:
        if self.cleaned_data["new_password1"] == self.cleaned_data.get("old_password"):
            raise ValidationError(_("Choose another password than the one you have."))
        return self.cleaned_data["new_password1"]


class _ResetForm(forms.PasswordResetForm):
    def get_users(self, email: str) -> Any:
        return filter(_uses_password, super().get_users(email))


class _ResetTokens(tokens.PasswordResetTokenGenerator):
    """What ends a user's sessions ends their reset links too."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + user.session_salt


class Login(views.LoginView):
    form_class = _LoginForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_users=User.objects.exists(), providers=open_providers(), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        if form.get_user().has_second_factor:
            return ask_for_code(self.request, form.get_user(), self.get_success_url())
        return super().form_valid(form)


class _SetsPassword(SuccessMessageMixin):
    template_name: str | None = "accounts/new_password.html"

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        user = cast(User, form.user)
        services.password_was_set(user, actor=user)
        return response


class ChangePassword(_SetsPassword, views.PasswordChangeView):
    form_class = _ChangeForm
    success_message = _("Your password has been changed.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not acting_user(request).is_local:
            return render(request, "accounts/at_provider.html")
        return super().dispatch(request, *args, **kwargs)

    def get_success_url(self) -> str:
        return next_address(self.request)


class ChooseNewPassword(_SetsPassword, views.PasswordResetConfirmView):
    form_class = _NewPasswordForm
    token_generator = _ResetTokens()
    success_url = reverse_lazy("login")
    success_message = _("Your password has been changed. Log in with the new one.")


class AskForReset(views.PasswordResetView):
    form_class = _ResetForm
    token_generator = _ResetTokens()
    template_name = "accounts/ask_for_reset.html"
    subject_template_name = "accounts/reset_subject.txt"
    email_template_name = "accounts/reset_mail.txt"
    success_url = reverse_lazy("login")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sends_mail=settings.MAIL_ENABLED, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        if not settings.MAIL_ENABLED:
            return self.form_invalid(form)
        messages.info(self.request, _("If a user has that address, a link is on its way to it."))
        return super().form_valid(form)
