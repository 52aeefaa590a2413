"""The forms for looking up a price, building an edition and publishing it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ProblemForm, TypedField
from core.intake.columns import between, parse_currency
from core.intake.dates import parse_date, parse_month, parse_term_months
from core.intake.numbers import parse_rate
from tables.engine.catalogue import KINDS, KRONER


def _table_choices() -> list[tuple[str, str]]:
    return [(name, f"{name} · {kind.title}") for name, kind in KINDS.items()]


class LookUpForm(ProblemForm):
    field_names = {"remaining_months": "term", "annual_payment": "payment", None: "table"}

    date = TypedField(parse_date, label=_("Date"), help_text=_("Day first, as in 12-10-2009."))
    table = forms.ChoiceField(label=_("Table"), choices=_table_choices)
    currency = TypedField(parse_currency, label=_("Currency"), required=False)
    coupon = TypedField(parse_rate, label=_("Coupon, %"))
    term = TypedField(
        parse_term_months,
        label=_("Remaining term"),
        help_text=_("In years, as 27½, or as 27 years 6 months."),
        required=False,
    )
    payment = TypedField(
        between(parse_rate, 0, 1000),
        label=_("Or the yearly payment, % of the debt"),
        help_text=_("Finds an annuity's term by table D, or D-I for an index loan."),
        required=False,
    )

    def clean_currency(self) -> str:
        return self.cleaned_data["currency"] or KRONER

    def clean_payment(self) -> Any:
        payment, table = self.cleaned_data["payment"], self.cleaned_data.get("table")
        if payment is not None and self.cleaned_data.get("term") is not None:
            raise forms.ValidationError(_("Give the term or the payment, not both."))
        if payment is not None and table in ("B", "S", "SIK"):
            raise forms.ValidationError(_("The payment tells the term of an annuity only. Give the term."))
        return payment

    @property
    def term_table(self) -> str:
        return "D-I" if self.cleaned_data["table"].endswith("-I") else "D"


class BuildForm(ProblemForm):
    month = TypedField(parse_month, label=_("Month in which it takes force"), help_text=_("As in 2027-01."))
    kind = forms.ChoiceField(
        label=_("Kind of edition"),
        choices=[
            ("ordinary", _("Ordinary, from the 7th")),
            ("tested", _("Extraordinary, from the 22nd, if the reference average has moved enough")),
            ("forced", _("Extraordinary, from the 22nd, without that test")),
        ],
    )


class PublishForm(ProblemForm):
    supersedes = forms.IntegerField(required=False, widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Reason for the correction"),
        help_text=_("Officers and lenders will see it."),
        max_length=2000,
        widget=forms.Textarea(attrs={"rows": 2}),
        required=False,
    )
    warnings_read = forms.BooleanField(
        label=_("I have read the warnings"),
        error_messages={"required": _("Confirm that you have read the warnings.")},
    )

    def __init__(self, *args: Any, correction: bool, has_warnings: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        if not correction:
            del self.fields["reason"]
        if not has_warnings:
            del self.fields["warnings_read"]
