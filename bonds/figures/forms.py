"""Forms for parameter sets and for a borrower's refinancing."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bonds.figures import parameter_sets
from bonds.figures.models import ParameterSet
from bonds.figures.parameter_fields import FIELDS
from bonds.importers.cells import parse_interest
from bonds.pricing.prepayment import PrepaymentParameters
from bonds.pricing.refinancing import Loan, Offer
from core import formats
from core.errors import InputError
from core.forms import TypedField
from core.intake.columns import between, parse_currency, parse_text
from core.intake.dates import parse_date, parse_term_months, parse_years
from core.intake.numbers import parse_amount, parse_rate
from core.messages import active_language, msg

_SPLINE_POINTS = 7
_parse_size = between(parse_amount, 1000, 10**11)


def typed(value: float | None, scale: int = 1) -> str:
    """Return a number as it would be typed in the page's language."""
    return "" if value is None else formats.number(float(value) * scale, active_language())


def _number_field(name: str, **options: Any) -> TypedField:
    field = FIELDS[name]
    parse = between(parse_amount if name == "fixed_cost" else parse_rate, field.low, field.high)
    return TypedField(parse, label=field.label, **options)


def _parse_name(text: str) -> str:
    name = parse_text(text, 100)
    parameter_sets.check_name(name)
    return name


class NewSetForm(forms.Form):
    name = TypedField(_parse_name, label=_("Name"))
    currency = TypedField(parse_currency, label=_("Currency"), initial="DKK")
    valid_from = TypedField(parse_date, label=_("Valid from"))


class FitForm(NewSetForm):
    prefix = "fit"
    valid_from = TypedField(parse_date, label=_("Day of the prices"))


class ParameterSetForm(NewSetForm):
    source = TypedField(lambda text: parse_text(text, 500), label=_("Where the values come from"))
    illustrative = forms.BooleanField(label=_("Mark as illustrative"), required=False)
    stand_in_loan_size = TypedField(
        _parse_size,
        label=_("Loan size where there is no debtor distribution"),
        help_text=_("If empty, such series are not priced."),
        required=False,
    )

    def __init__(self, data: Any, model: ParameterSet) -> None:
        parameters = model.parameters
        initial: dict[str, Any] = {
            name: typed(getattr(parameters, name), f.scale) for name, f in FIELDS.items()
        }
        initial |= {"currency": model.currency, "illustrative": model.illustrative}
        initial["stand_in_loan_size"] = typed(model.stand_in_loan_size)
        for index, (size, share) in enumerate(
            zip(parameters.loan_sizes, parameters.size_shares, strict=True)
        ):
            initial |= {f"size_{index}": typed(size), f"share_{index}": typed(share, 100)}
        super().__init__(data, initial=initial)
        self.fields.update({name: _number_field(name) for name in FIELDS})
        self.fields["lowest_gain"].required = False
        self.fields["lowest_gain"].help_text = _("If empty, the normal distribution is not truncated.")
        for index in range(_SPLINE_POINTS):
            size_label = msg("Loan size {number}", number=index + 1)
            share_label = msg("Share {number}, %", number=index + 1)
            self.fields[f"size_{index}"] = TypedField(_parse_size, label=size_label, required=False)
            self.fields[f"share_{index}"] = TypedField(
                between(parse_rate, 0, 100), label=share_label, required=False
            )

    def sections(self) -> list[tuple[Any, list[forms.BoundField]]]:
        names = list(FIELDS)
        layout = [
            (_("The set"), ["name", "currency", "valid_from", "source", "illustrative"]),
            (_("Tax and costs"), names[:4]),
            (_("Borrowers' behaviour"), [*names[4:], "stand_in_loan_size"]),
        ]
        return [(title, [self[name] for name in own]) for title, own in layout]

    def spline(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"size_{index}"], self[f"share_{index}"]) for index in range(_SPLINE_POINTS)]

    def clean(self) -> None:
        if self.errors:
            return
        given, points = self.cleaned_data, []
        for index in range(_SPLINE_POINTS):
            size, share = given[f"size_{index}"], given[f"share_{index}"]
            if (size is None) != (share is None):
                raise forms.ValidationError(str(msg("The loan sizes must rise, and each needs its share.")))
            if size is not None:
                points.append((float(size), float(share / 100)))
        values: dict[str, Any] = {
            name: None if given[name] is None else float(given[name] / field.scale)
            for name, field in FIELDS.items()
        }
        try:
            parameters = PrepaymentParameters(
                **values,
                loan_sizes=tuple(size for size, _share in points),
                size_shares=tuple(share for _size, share in points),
            )
        except InputError as error:
            raise forms.ValidationError([str(problem) for problem in error.problems]) from None
        self.new_set = ParameterSet.of(
            parameters,
            msg("Entered by hand: {source}", source=given["source"]),
            stand_in_loan_size=given["stand_in_loan_size"] and float(given["stand_in_loan_size"]),
            **{name: given[name] for name in ("name", "currency", "valid_from", "illustrative")},
        )


class RefinancingForm(forms.Form):
    bond_debt = TypedField(_parse_size, label=_("Bond debt"))
    coupon = TypedField(parse_interest, label=_("Coupon, %"))
    term = TypedField(parse_term_months, label=_("Remaining term"), help_text=_("Like 27½ or 27 år 6 mdr."))
    interest_only = TypedField(
        between(parse_years, 0, 50), label=_("Interest-only years left"), required=False
    )
    cash_rate = TypedField(
        parse_interest, label=_("Cash loan rate, %"), help_text=_("Empty for a bond loan."), required=False
    )
    redemption_price = TypedField(
        between(parse_rate, 10, 120),
        label=_("Redemption price"),
        help_text=_("100, or the market price if that is lower."),
    )
    new_coupon = TypedField(between(parse_rate, -5, 30), label=_("New coupon, %"))
    new_price = TypedField(between(parse_rate, 50, 120), label=_("Price of the new bonds"))
    tax_rate = _number_field("tax_rate")
    fixed_cost = _number_field("fixed_cost")
    proportional_cost = _number_field("proportional_cost")

    def sections(self) -> list[tuple[Any, list[forms.BoundField]]]:
        fields = list(self)
        return [
            (_("The present loan"), fields[:6]),
            (_("The new loan"), fields[6:8]),
            (_("Tax and costs"), fields[8:]),
        ]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        terms, interest_only = round(given["term"] / 3), round((given["interest_only"] or 0) * 4)
        if not 1 <= terms <= 240:
            self.add_error("term", _("The remaining term must be from 3 months to 60 years."))
        elif interest_only > terms:
            self.add_error("interest_only", _("The interest-only years cannot outlast the loan."))
        else:
            self._read(given, terms, interest_only)

    def _read(self, given: dict[str, Decimal], terms: int, interest_only: int) -> None:
        self.loan = Loan(
            bond_debt=float(given["bond_debt"]),
            coupon=float(given["coupon"]) / 100,
            terms=terms,
            # A loan that is interest-only to the end is repaid on its last term date.
            interest_only_terms=min(interest_only, terms - 1),
            cash_rate=None if given["cash_rate"] is None else float(given["cash_rate"]) / 100,
        )
        self.offer = Offer(
            coupon=float(given["new_coupon"]) / 100,
            price=float(given["new_price"]),
            redemption_price=float(given["redemption_price"]),
            tax_rate=float(given["tax_rate"]) / 100,
            fixed_cost=float(given["fixed_cost"]),
            proportional_cost=float(given["proportional_cost"]) / 100,
        )
