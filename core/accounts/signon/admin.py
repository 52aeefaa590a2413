"""The providers, which superusers set up."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.accounts import services
from core.accounts.admin_access import ReturnAddressAdmin, acting_user
from core.accounts.models import Provider
from core.errors import InputError


class _ProviderForm(forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        secret = self.fields["client_secret"]
        secret.widget = forms.PasswordInput({"autocomplete": "new-password"})
        if self.instance.pk:
            secret.required = False
            secret.help_text = _("Leave empty to keep the one that is stored.")
        for name in Provider.GROUP_FIELDS.values():
            self.fields[name].widget.attrs["rows"] = 2

    def clean_client_secret(self) -> str:
        if secret := self.cleaned_data["client_secret"]:
            return secret
        if "issuer" in self.changed_data:
            raise forms.ValidationError(_("Give the secret again, since it will go to a new address."))
        return self.instance.client_secret


@admin.register(Provider)
class ProviderAdmin(ReturnAddressAdmin):
    form = _ProviderForm
    list_display = ("institution", "issuer", "is_active")
    list_select_related = ("institution",)

    def get_readonly_fields(self, request: HttpRequest, obj: Provider | None = None) -> tuple[str, ...]:
        return ("institution", "returns_to") if obj else ()

    def get_fieldsets(self, request: HttpRequest, obj: Provider | None = None) -> Any:
        whose = self.get_readonly_fields(request, obj) or ("institution",)
        client = ("issuer", "client_id", "client_secret", "scopes", "takes_over_users", "is_active")
        roles = {
            "fields": ("groups_claim", *Provider.GROUP_FIELDS.values()),
            "description": _(
                "Write one group on each line, exactly as the provider sends it. Table administrators and "
                "publishers work on the tables of all institutions."
            ),
        }
        return ((None, {"fields": (*whose, *client)}), (_("The groups that give each role"), roles))

    def save_model(self, request: HttpRequest, obj: Provider, form: Any, change: bool) -> None:
        services.save_provider(obj, actor=acting_user(request))
        if obj.is_active:
            # After the transaction, which on SQLite holds the only write lock.
            transaction.on_commit(lambda: _try_out(request, obj))


def _try_out(request: HttpRequest, provider: Provider) -> None:
    from core.accounts.signon import client

    try:
        client.discover(provider)
    except InputError as error:
        messages.warning(request, _("Sign-on does not work yet. %(cause)s") % {"cause": error})
