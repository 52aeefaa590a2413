"""The forms that ask for a code. A wrong answer counts towards the lock-out."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.accounts import lockout
from core.accounts.models import User
from core.accounts.second_factor import services

_CODE_INPUT = {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}


class _UsersForm(forms.Form):
    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        self.request, self.user = request, user


class CodeForm(_UsersForm):
    code = forms.CharField(
        label=_("Code"),
        help_text=_("The six digits from your authenticator app, or one of your recovery codes."),
        max_length=40,
        widget=forms.TextInput(_CODE_INPUT | {"autofocus": True}),
    )

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        if not lockout.guess(self.request, self.user, lambda: services.use_code(self.user, code)):
            raise forms.ValidationError(_("The code is wrong or has been used. Wait for the next one."))
        return code


class SetUpForm(_UsersForm):
    """The form that sets up two-step login.

    It asks for the password too, so that a browser left open is not enough to take the account.
    """

    code = forms.CharField(
        label=_("The six digits that the app shows"),
        max_length=40,
        widget=forms.TextInput(_CODE_INPUT | {"inputmode": "numeric"}),
    )
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: HttpRequest, user: User, key: str) -> None:
        super().__init__(request, user)
        self.key = key

    def clean_code(self) -> Any:
        self.step = services.step_of(self.key, self.cleaned_data["code"])
        if self.step is None:
            raise forms.ValidationError(_("The code is wrong. Check that the phone's clock is right."))
        return self.cleaned_data["code"]

    def clean_password(self) -> str:
        password = self.cleaned_data["password"]
        if not authenticate(self.request, username=self.user.username, password=password):
            raise forms.ValidationError(_("The password is wrong."))
        return password
