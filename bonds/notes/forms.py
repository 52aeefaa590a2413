"""The return calculator."""

from django import forms
from django.utils.translation import gettext_lazy as _

from bonds.pricing.notes.returns import Channel
from core.forms import TypedField
from core.intake.columns import between
from core.intake.numbers import parse_integer, parse_rate

CHANNELS = {
    Channel.CUSTODY.value: _("Custody account"),
    Channel.ACCOUNT.value: _("Securities account"),
    Channel.ONLINE.value: _("Online banking"),
}


class ReturnForm(forms.Form):
    count = TypedField(between(parse_integer, 1, 1_000_000), label=_("Number of notes"))
    channel = forms.TypedChoiceField(label=_("Subscribed through"), choices=CHANNELS, coerce=Channel)
    basket = TypedField(
        between(parse_rate, -100, 10_000),
        label=_("Basket return, %"),
        help_text=_("After each share's cap."),
    )
