"""Logging in, and changing or resetting a password."""

from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, views
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.accounts import services
from core.accounts.models import User

# Django and the REST framework translate these with another word than "adgangskode". Our catalogue wins.
_RETRANSLATED = (_("Password"), _("Password reset sent"))


class _LoginForm(forms.AuthenticationForm):
    error_messages = {
        **forms.AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong. Capital letters count."),
    }


class Login(views.LoginView):
    form_class = _LoginForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(has_users=User.objects.exists(), **kwargs)


class _SetsPassword(SuccessMessageMixin):
    template_name: str | None = "accounts/new_password.html"

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        user = cast(User, form.user)
        services.password_was_set(user, actor=user)
        return response


class ChangePassword(_SetsPassword, views.PasswordChangeView):
    success_url = reverse_lazy("home")
    success_message = _("Your password has been changed.")


class ChooseNewPassword(_SetsPassword, views.PasswordResetConfirmView):
    success_url = reverse_lazy("login")
    success_message = _("Your password has been changed. Log in with the new one.")


class AskForReset(views.PasswordResetView):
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
