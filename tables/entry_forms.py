"""What an administrator types in for an edition: averages, estimates, reasons and pasted tables."""

from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core import formats
from core.forms import ProblemForm, TypedField
from core.intake.dates import parse_date
from core.intake.typed import RecordForm, cell
from core.messages import active_language, msg
from tables.engine.catalogue import KRONER, TERMS_YEARS, Group
from tables.engine.gaps import Estimate, Gap
from tables.engine.inputs import QuotedBond
from tables.models import SuppliedAverage

MAX_PASTED_CHARACTERS = 500_000

_average = partial(cell, "averages")


class AverageForm(RecordForm):
    kind_of_data, title = "averages", _("Type in an average")
    explanation = _("It replaces the average from the quotes. A draft must be built again to use it.")

    month = _average("month", _("Month in which it takes force"), help_text=_("As in 2027-01."))
    currency = _average("currency", _("Currency"), initial=KRONER)
    group = forms.ChoiceField(label=_("Bonds"), choices=lambda: [(g, capfirst(str(g.label))) for g in Group])
    coupon = _average("coupon", _("Coupon, %"), required=False, help_text=_("Empty for table IK."))
    term = forms.ChoiceField(label=_("Term, years"), choices={term: term for term in TERMS_YEARS}, initial=30)
    rate = _average("yield", _("Effective rate, %"))
    reporter = _average("reporter", _("Institution"), required=False, help_text=_("Only for an estimate."))
    extraordinary = forms.BooleanField(label=_("For the extraordinary edition"), required=False)

    field_names = {"yield": "rate"}

    def __init__(self, data: Any, stored: SuppliedAverage | None) -> None:
        super().__init__(data)
        if stored:
            # Another cell would be another average, and leave this one standing.
            for name in self.fields.keys() - {"rate"}:
                self.initial[name], self.fields[name].disabled = getattr(stored, name), True
            self.initial.update(month=f"{stored.month:%Y-%m}", rate=stored.yield_percent)

    def clean(self) -> None:
        """Check the coupon here, because the importer's message names the group as files spell it."""
        if not self.errors:
            by_coupon = Group(self.cleaned_data["group"]).by_coupon
            if by_coupon != (self.cleaned_data["coupon"] is not None):
                self.add_error("coupon", _("Give a coupon, except for table IK, which has one rate for all."))

    def row(self) -> dict[str, Any]:
        return {"yield" if name == "rate" else name: value for name, value in super().row().items()}


class EstimatesForm(ProblemForm):
    """A coupon and a rate for each term of a missing table. The suggestions stand beside the fields."""

    reporter = _average("reporter", _("Estimated by"))

    def __init__(self, data: Any, gap: Gap, reporter: str) -> None:
        super().__init__(data, initial={"reporter": reporter}, prefix=gap.name)
        self.gap = gap
        self.asks_coupons = gap.fixed_coupon is None and gap.group is not Group.NONCALLABLE
        for term in gap.terms:
            coupon, rate = gap.suggested.get(term, (None, None))
            if self.asks_coupons:
                self._add("coupon", term, msg("Coupon at {term} years, %", term=term), coupon)
            self._add("yield", term, msg("Effective rate at {term} years, %", term=term), rate)

    def _add(self, column: str, term: int, label: Any, suggested: Any) -> None:
        attributes = {"aria-label": label, "inputmode": "decimal", "autocomplete": "off"}
        if suggested is not None:
            attributes["data-suggestion"] = formats.number(round(suggested, 2), active_language())
        widget = forms.TextInput(attributes)
        self.fields[f"{column}_{term}"] = _average(column, label, required=False, widget=widget)

    def rows(self) -> list[tuple[int, Any, Any, Estimate | None]]:
        return [
            (
                term,
                self.asks_coupons and self[f"coupon_{term}"],
                self[f"yield_{term}"],
                self.gap.suggested.get(term),
            )
            for term in self.gap.terms
        ]

    def clean(self) -> None:
        if self.asks_coupons and not self.errors:
            for term in self.gap.terms:
                pair = (f"coupon_{term}", f"yield_{term}")
                empty = [name for name in pair if self.cleaned_data[name] is None]
                if len(empty) == 1:
                    self.add_error(empty[0], _("Give both the coupon and the rate, or neither."))
        if not self.errors and not self.estimates():
            raise forms.ValidationError(_("Give an estimate for at least one term."))

    def estimates(self) -> dict[int, Estimate]:
        typed = self.cleaned_data
        return {
            term: (typed.get(f"coupon_{term}", self.gap.fixed_coupon), typed[f"yield_{term}"])
            for term in self.gap.terms
            if typed[f"yield_{term}"] is not None
        }


class LeaveOutForm(ProblemForm):
    day = forms.TypedChoiceField(
        label=_("What to leave out"), coerce=date.fromisoformat, empty_value=None, required=False
    )
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("The edition keeps it, with your name."),
        max_length=500,
        widget=forms.Textarea(attrs={"rows": 2}),
    )

    def __init__(self, data: Any, bond: QuotedBond) -> None:
        super().__init__(data)
        field = self.fields["day"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [
            ("", _("All of the series' quotes")),
            *(
                (q.day.isoformat(), str(msg("Only {price:price} on {day:date}", price=q.price, day=q.day)))
                for q in bond.quotes
            ),
        ]


class PasteForm(ProblemForm):
    text = forms.CharField(
        label=_("Tables"),
        help_text=_("Each with its title, such as Table A, above it, the terms across and the coupons down."),
        max_length=MAX_PASTED_CHARACTERS,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 18, "spellcheck": "false", "wrap": "off", "class": "pasted"}),
    )
    date = TypedField(
        parse_date,
        label=_("In force from"),
        required=False,
        help_text=_("Only if the text does not say. Day first, as in 07-10-2009."),
    )
    euro_rate = cell(
        "tables",
        "euro_rate",
        _("Fixed euro rate"),
        required=False,
        help_text=_("Kroner per 100. May be left empty."),
    )
