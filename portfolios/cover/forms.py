"""The forms for a capital centre and for a loan book."""

from typing import Any

from django import forms
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.forms import ProblemForm, TypedField
from core.intake.columns import parse_text
from core.intake.dates import parse_date
from core.intake.numbers import parse_amount, parse_rate
from core.intake.sources import Source
from portfolios.cover.engine import centre


def _choice(label: Any, choices: dict[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=[(name, lazy(str, str)(text)) for name, text in choices.items()]
    )


class CentreForm(ProblemForm):
    name = TypedField(
        lambda text: parse_text(text, centre.MAX_NAME),
        label=_("Name"),
        help_text=_("As the loan book has it in the column for the capital centre."),
    )
    issuer_type = _choice(_("Issuer"), centre.ISSUER_TYPES)
    bond_type = _choice(_("Type of bond"), centre.BOND_TYPES)
    principle = _choice(_("Balance principle"), centre.PRINCIPLES)
    residential_weight_pct = TypedField(
        parse_rate, label=_("Risk weight of loans on housing, %"), initial=centre.RESIDENTIAL_WEIGHT_PCT
    )
    commercial_weight_pct = TypedField(
        parse_rate, label=_("Risk weight of other loans, %"), initial=centre.COMMERCIAL_WEIGHT_PCT
    )
    capital_base = TypedField(
        parse_amount,
        label=_("Capital base, kr"),
        required=False,
        help_text=_(
            "For the specific principle and own securities. If empty, the overcollateralisation is used."
        ),
    )
    margin_pct = TypedField(
        parse_rate,
        label=_("The borrowers' margin, %"),
        initial=0,
        help_text=_("The yearly average. It counts only in the test of interest over 12 months."),
    )


class SourceField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Source | None:
        upload = super().clean(data, initial)
        try:
            return Source.from_stream(upload.name, upload) if upload else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class BookForm(ProblemForm):
    date = TypedField(parse_date, label=_("The book's date"), help_text=_("Like 31-12-2025."))
    centre = forms.ChoiceField(
        label=_("Capital centre"), required=False, help_text=_("For rows that name none.")
    )
    file = SourceField(label=_("Loan book"), help_text=_("CSV or XLSX, with a row for each loan."))
    positions = SourceField(
        label=_("Issued bonds, swaps and reserves"),
        required=False,
        help_text=_("Without this file the loans are measured, but no centre is tested."),
    )
    indexed = forms.BooleanField(label=_("Bring values up to date by the price index"), required=False)

    def __init__(self, *args: Any, centres: list[str], **options: Any) -> None:
        super().__init__(*args, **options)
        if len(centres) > 1:
            self.fields["centre"].choices = [("", "–"), *zip(centres, centres, strict=True)]  # type: ignore[attr-defined]
        else:
            del self.fields["centre"]
