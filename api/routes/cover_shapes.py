"""The JSON of capital centres and of their runs."""

from typing import Any

from rest_framework import serializers

from api.openapi.operations import FaultSerializer
from api.protocol.fields import Address, Day, DecimalText, Moment, sentences
from core.errors import InputError
from core.intake.columns import parse_text
from portfolios.cover.engine import centre
from portfolios.cover.engine.change import CAUSES
from portfolios.cover.engine.outcomes import STATES
from portfolios.cover.engine.positions import Role
from portfolios.cover.engine.summary import LTV_BANDS_PCT

_STATES = list(STATES)


def _caution() -> serializers.CharField:
    return serializers.CharField(
        allow_null=True, help_text="Show it with the totals. Null if nothing is left out."
    )


class _Number(DecimalText):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(str(data))


class CentreSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=centre.MAX_NAME)
    issuer_type = serializers.ChoiceField(list(centre.ISSUER_TYPES))
    bond_type = serializers.ChoiceField(list(centre.BOND_TYPES))
    principle = serializers.ChoiceField(list(centre.PRINCIPLES))
    residential_weight_pct = _Number(required=False, help_text="By default 50.")
    commercial_weight_pct = _Number(required=False, help_text="By default 100.")
    capital_base = _Number(
        required=False, allow_null=True, help_text="In kroner. By default the overcollateralisation."
    )
    margin_pct = _Number(required=False, help_text="The borrowers' average margin a year. By default 0.")

    def validate_name(self, name: str) -> str:
        try:
            return parse_text(name)
        except InputError as error:
            raise error.at(field="name") from None


class CoverRunSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    url = Address("api:cover_run", source="id")
    loans_url = Address("api:cover_loans", source="id")
    report_url = Address("api:cover_report", source="id")
    state = serializers.ChoiceField(
        ["queued", "running", "succeeded", "failed"],
        help_text="`succeeded` even if loans are left out or tests are breached; `failed` if the file was "
        "unreadable.",
    )
    percent = serializers.IntegerField(allow_null=True)
    date = Day()
    file_name = serializers.CharField()
    indexed = serializers.BooleanField()
    created_at = Moment()
    finished_at = Moment(allow_null=True)

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"errors": FaultSerializer(many=True, help_text="Why the run failed.")}


class CoverLoanSerializer(serializers.Serializer):
    number = serializers.IntegerField(help_text="Its place in the book, from 1.")
    loan = serializers.CharField(allow_blank=True)
    property = serializers.CharField(allow_blank=True)
    capital_centre = serializers.CharField(allow_blank=True)
    property_type = serializers.CharField(allow_blank=True)
    debt = DecimalText(allow_null=True, help_text="In kroner, at market value where the loan has a price.")
    property_value = DecimalText(allow_null=True)
    ranks_before = DecimalText(allow_null=True)
    ltv_pct = DecimalText(allow_null=True)
    limit_pct = DecimalText(allow_null=True)
    eligible = DecimalText(allow_null=True)
    shortfall = DecimalText(allow_null=True)
    valued_on = Day(allow_null=True)
    indexed = serializers.BooleanField()
    overdue = serializers.BooleanField()
    left_out = serializers.BooleanField(help_text="The figures are then null, and the explanation says why.")
    explanation = sentences("The steps from the row to the shortfall.")


class LtvBandsSerializer(serializers.Serializer):
    property_type = serializers.CharField()
    loans = serializers.IntegerField()
    debt = DecimalText()
    bands = serializers.ListField(
        child=DecimalText(),
        help_text=f"The debt with an LTV up to each of {LTV_BANDS_PCT} per cent, and above.",
    )


class PriceFallSerializer(serializers.Serializer):
    fall_pct = serializers.IntegerField()
    supplementary_collateral = DecimalText()


class CoverChangeSerializer(serializers.Serializer):
    cause = serializers.CharField(help_text=f"In order: last, {', '.join(CAUSES)}, new.")
    debt = DecimalText()
    supplementary_collateral = DecimalText()


class CoverTestSerializer(serializers.Serializer):
    group = serializers.CharField(help_text="`cover` or `balance`.")
    test = serializers.CharField()
    state = serializers.ChoiceField(_STATES)
    risk = DecimalText(help_text="Or what is needed, in a test of cover. In whole kroner.")
    limit = DecimalText(help_text="Or what there is, in a test of cover.")
    headroom = DecimalText()
    worst_shock = serializers.CharField(allow_null=True)
    capital_to_cure = DecimalText(
        allow_null=True, help_text="Null where capital cures nothing, or the test is incomplete."
    )
    explanation = sentences("How the risk and the limit were found.")
    gaps = sentences("What the figures leave out. With any, the test is incomplete.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"label": serializers.CharField()}


class CoverPositionSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text=f"One of {', '.join(Role)}.")
    name = serializers.CharField(allow_blank=True)
    currency = serializers.CharField()
    nominal = DecimalText()
    price = DecimalText(allow_null=True)
    spread_bp = DecimalText(allow_null=True)
    present_value = DecimalText(allow_null=True, help_text="In kroner, and negative for what is owed.")
    changes = serializers.DictField(child=DecimalText(), allow_null=True, help_text="In kroner, by shock.")
    problem = serializers.CharField(allow_null=True)


class PoolSerializer(CentreSerializer):
    id = None  # type: ignore[assignment]
    state = serializers.ChoiceField(_STATES)
    incomplete = _caution()
    cover = DecimalText()
    bonds = DecimalText()
    reserves = DecimalText()
    overcollateralisation = DecimalText()
    mandatory = DecimalText()
    excess = DecimalText()
    junior_bonds = DecimalText()
    tests = CoverTestSerializer(many=True)
    positions = CoverPositionSerializer(many=True)
    notes = sentences("What to know about the models.")


class _Totals(serializers.Serializer):
    debt = DecimalText()
    eligible = DecimalText()
    supplementary_collateral = DecimalText()
    nominal_debt = DecimalText()
    incomplete = _caution()
    loans_counted = serializers.IntegerField()
    loans_left_out = serializers.IntegerField()
    loans_over_limit = serializers.IntegerField()
    loans_indexed = serializers.IntegerField()
    properties = serializers.IntegerField()
    properties_overdue = serializers.IntegerField()
    ltv_distribution = LtvBandsSerializer(many=True)
    price_falls = PriceFallSerializer(many=True)
    change = CoverChangeSerializer(many=True, allow_null=True, help_text="Null without an earlier book.")


class CentreResultSerializer(_Totals):
    name = serializers.CharField(allow_blank=True)
    pool = PoolSerializer(
        allow_null=True, help_text="Null if the centre is not set up, or no positions were sent."
    )


class CoverSummarySerializer(_Totals):
    date = Day()
    price_fall_pct = DecimalText()
    indexed = serializers.BooleanField()
    last_date = Day(allow_null=True)
    last_incomplete = _caution()
    centres = CentreResultSerializer(many=True)
    notices = sentences("Remarks on how the files were read.")
    faults = sentences("The first faulty rows. `loans_url` with `show=left_out` has all.")
    fault_count = serializers.IntegerField()
    inputs = serializers.DictField(
        help_text="The limits, prices, rates, curves and volatilities that were used."
    )
