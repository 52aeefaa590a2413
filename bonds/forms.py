"""The searches and what-ifs on the register's pages."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bonds.models.series import KINDS
from core.forms import TypedField
from core.intake.dates import parse_date
from core.intake.numbers import parse_amount


class SearchForm(forms.Form):
    q = forms.CharField(
        label=_("Coupon, year, issuer or ISIN"), required=False, max_length=200, widget=forms.SearchInput
    )
    kind = forms.ChoiceField(label=_("Kind"), required=False, choices=[("", _("All")), *KINDS.items()])
    currency = forms.ChoiceField(label=_("Currency"), required=False)
    matured = forms.BooleanField(label=_("Also matured series"), required=False)

    def __init__(self, data: Any, currencies: list[str]) -> None:
        super().__init__(data)
        _offer(self, "currency", [("", _("All")), *((code, code) for code in currencies)])


class TradeDateForm(forms.Form):
    date = TypedField(parse_date, label=_("Trade date"), required=False)


class CurveForm(forms.Form):
    currency = forms.ChoiceField(label=_("Currency"), required=False)
    date = TypedField(parse_date, label=_("On or before"), required=False)

    def __init__(self, data: Any, currencies: list[str]) -> None:
        super().__init__(data)
        _offer(self, "currency", [(code, code) for code in currencies])


class DrawingForm(forms.Form):
    outstanding = TypedField(parse_amount, label=_("Outstanding amount"))
    scheduled = TypedField(parse_amount, label=_("Scheduled repayments"))
    prepaid = TypedField(parse_amount, label=_("Prepayments"))
    holding = TypedField(parse_amount, label=_("Own holding"), required=False)


def _offer(form: forms.Form, name: str, choices: list[tuple[str, Any]]) -> None:
    field = form.fields[name]
    assert isinstance(field, forms.ChoiceField)
    field.choices = choices
