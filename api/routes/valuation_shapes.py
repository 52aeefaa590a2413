"""A finalised case as the API shows it."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api.openapi.results import ResultSerializer
from api.protocol.fields import Address, Day, DecimalText, Moment
from valuation.cases import approval
from valuation.cases.models import Revision
from valuation.engine.output import amount_text


@extend_schema_field(ResultSerializer)
class _StoredResult(serializers.JSONField):
    pass


class _ApprovalState(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return approval.state_of_approval(value)


class DecisionSerializer(serializers.Serializer):
    by = serializers.CharField(source="decided_by_name")
    at = Moment(source="decided_at")
    comment = serializers.CharField(allow_blank=True)


# Fields that are not required came after release 1.0.0, whose stored answers to retries lack them.
class ValuationSummarySerializer(serializers.Serializer):
    id = serializers.IntegerField(source="case_id")
    url = Address("api:valuation", source="case_id")
    revision = serializers.IntegerField(source="number", help_text="From 1.")
    reference = serializers.CharField(allow_blank=True)
    address = serializers.CharField(allow_blank=True)
    bfe = serializers.CharField(allow_blank=True, required=False, help_text="The property's BFE number.")
    reason = serializers.CharField(allow_blank=True, required=False, help_text="Why the revision was made.")
    date = Day()
    purpose = serializers.CharField()
    cash_value = serializers.SerializerMethodField()
    edition_id = serializers.IntegerField(allow_null=True)
    finalised_at = Moment()
    finalised_by = serializers.CharField(source="finalised_by_name")
    approval = _ApprovalState(source="*", required=False, help_text=f"One of {', '.join(approval.STATES)}.")
    decision = DecisionSerializer(source="decided", allow_null=True, required=False)
    erased_at = Moment(allow_null=True, required=False, help_text="When its names and notes were erased.")

    @extend_schema_field(DecimalText)
    def get_cash_value(self, revision: Revision) -> str:
        return amount_text(revision.cash_value)


class ValuationSerializer(ValuationSummarySerializer):
    """One revision of a case, exactly as it was when it was finalised, unless it has been erased."""

    # An open object: as `Sheet`, a new kind of line would break the clients that read it.
    sheet = serializers.DictField(help_text="The sheet, in the form that `calculate/` reads.")
    notes = serializers.CharField(allow_blank=True, required=False)
    result = _StoredResult()
