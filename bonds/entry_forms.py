"""One rate, quote or series, typed in or corrected."""

from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bonds.importers.cells import INTEREST_RATES
from bonds.models import Rate, Series
from bonds.models.series import AMORTISATIONS, KINDS, TERMS_PER_YEAR
from bonds.rate_names import MEANINGS
from core.intake.typed import RecordForm, cell

_DAY_FIRST = _("Day first, as in 12-10-2009.")


def _rate_choices() -> list[tuple[str, str]]:
    currencies = (f"FX_{code}" for code in ("CHF", "GBP", "NOK", "SEK", "USD"))
    stored = Rate.objects.values_list("series", flat=True).distinct()
    references = Series.objects.exclude(reference="").values_list("reference", flat=True).distinct()
    successors = Series.objects.exclude(successor="").values_list("successor", flat=True).distinct()
    others = sorted({*INTEREST_RATES, *currencies, *stored, *references, *successors} - set(MEANINGS))
    return [*((name, str(meaning)) for name, meaning in MEANINGS.items()), *((name, name) for name in others)]


class RateForm(RecordForm):
    kind_of_data, title = "rates", _("Type in a rate")
    explanation = _("It replaces what is stored for the same day. A draft must be built again to use it.")

    series = forms.ChoiceField(label=_("Which rate"), choices=_rate_choices)
    date = cell("rates", "date", _("Date"), help_text=_("A day, or a week such as uge 38 2022."))
    value = cell("rates", "value", _("Value"), help_text=_("Per cent, kroner per 100, or an index number."))


class QuoteForm(RecordForm):
    kind_of_data, title = "quotes", _("Type in a price")
    explanation = RateForm.explanation

    isin = cell("quotes", "isin", "ISIN")
    date = cell("quotes", "date", _("Date"), help_text=_DAY_FIRST)
    price = cell("quotes", "price", _("Price"))
    outstanding = cell(
        "quotes",
        "outstanding",
        _("Outstanding amount"),
        required=False,
        help_text=_("Empty keeps what is stored."),
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        # A keyword in Python, so it cannot be declared with the others.
        self.fields["yield"] = cell(
            "quotes", "yield", _("Effective rate, %"), required=False, help_text=_("Empty: it is worked out.")
        )

    def row(self) -> dict[str, Any]:
        return {name: value for name, value in super().row().items() if value is not None}


_term = partial(cell, "bonds")
_optional = partial(cell, "bonds", required=False)


class SeriesForm(RecordForm):
    kind_of_data, title = "bonds", _("Terms of the series")
    explanation = _("What you save counts as stated, and no price list will change it.")

    isin = _term("isin", "ISIN")
    name = _term("name", _("Name"))
    issuer = _optional("issuer", _("Issuer"))
    currency = _term("currency", _("Currency"), initial="DKK")
    kind = forms.ChoiceField(label=_("Kind"), choices=KINDS)
    coupon = _term("coupon", _("Coupon, %"))
    amortisation = forms.ChoiceField(label=_("Amortisation"), choices=AMORTISATIONS)
    terms_per_year = forms.ChoiceField(
        label=_("Terms a year"), choices={n: n for n in TERMS_PER_YEAR}, initial=4
    )
    callable = forms.BooleanField(label=_("Callable"), required=False, initial=True)
    maturity = _optional("maturity", _("Maturity"))
    loan_years = _optional("loan_years", _("Loan term, years"))
    interest_only_years = _optional("interest_only_years", _("Interest only, years"))
    opens = _optional("opens", _("Opens"))
    closes = _optional("closes", _("Closes"))
    average_maturity = _optional(
        "average_maturity", _("Average maturity"), help_text=_("Empty: it is worked out.")
    )
    reference = _optional("reference", _("Reference rate"), help_text=_("For a floating rate."))
    spread = _optional("spread", _("Spread over the reference"))
    cap = _optional("cap", _("Cap"))
    successor = _optional("successor", _("Successor"), help_text=_("For a reference rate that ends."))
    successor_from = _optional("successor_from", _("The successor's first day"))
    successor_spread = _optional("successor_spread", _("Points added to the successor"))

    def __init__(self, data: Any, series: Series | None) -> None:
        stored = {name: getattr(series, name) for name in self.base_fields} if series else {}
        super().__init__(data, initial=stored)
        if series:
            self.fields["isin"].disabled = True
            for name in series.inferred:
                self.fields[name].help_text = _("Inferred from a price list.")

    def clean_isin(self) -> str:
        isin = self.cleaned_data["isin"]
        if not self.initial and Series.objects.filter(isin=isin).exists():
            raise forms.ValidationError(
                _("The series is in the register already. Correct it from its own page.")
            )
        return isin
