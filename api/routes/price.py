"""One price from the tables."""

import dataclasses
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi import examples
from api.openapi.results import EditionUsedSerializer, warning_details
from api.protocol.fields import Day, DecimalText, sentences
from api.protocol.views import ApiView
from core.errors import InputError
from tables import editions
from tables.engine.catalogue import KINDS, KRONER
from valuation.engine.output import table_notes
from valuation.engine.placing import Placed, warning_to_json

# The tables name a sheet's fields in their errors, or none.
_PARAMETERS = {"remaining_months": "months", None: "table"}


class PriceQuery(serializers.Serializer):
    date = Day(help_text="The day the buyer signed, or the day of the offer.")
    table = serializers.ChoiceField(list(KINDS))
    coupon = DecimalText(help_text="In per cent a year.")
    months = serializers.IntegerField(
        required=False, min_value=0, help_text="The remaining term. Tables C, CL, U and C-I need none."
    )
    currency = serializers.RegexField("^[A-Z]{3}$", default=KRONER, trim_whitespace=False)

    example = examples.PRICE_QUERY


class PriceSerializer(serializers.Serializer):
    price = DecimalText(help_text="Per 100 of debt.")
    table = serializers.CharField()
    currency = serializers.CharField()
    coupon = DecimalText()
    months = serializers.IntegerField(allow_null=True)
    edition = EditionUsedSerializer()
    explanation = sentences("How the price was read.")
    warnings = sentences("What the officer should see.")
    warning_details = warning_details()
    notes = sentences("What must be said wherever this price is shown.")


class Price(ApiView):
    scopes = {"GET": Scope.TABLES}
    queries = {"GET": PriceQuery}

    @extend_schema(
        operation_id="get_price",
        tags=["editions"],
        summary="Read one price",
        responses=PriceSerializer,
        examples=[examples.answer("Table A", examples.PRICE)],
    )
    def get(self, request: Request) -> Response:
        """From the edition in force on the date, interpolated and rounded as the rules say."""
        asked: dict[str, Any] = {"months": None} | self.query
        try:
            edition = editions.in_force(asked["date"])
            reading = edition.read(asked["table"], asked["coupon"], asked["months"], asked["currency"])
        except InputError as error:
            renamed = (
                dataclasses.replace(p, field=_PARAMETERS.get(p.field, p.field)) for p in error.problems
            )
            raise InputError(*renamed) from error
        warnings = [Placed(notice, "coupon") for notice in reading.notices]
        if stale := editions.staleness(edition, asked["date"]):
            warnings.append(Placed(stale, "date"))
        found = {
            "price": reading.price,
            "edition": edition,
            "explanation": reading.explanation,
            "warnings": warnings,
            "warning_details": list(map(warning_to_json, warnings)),
            "notes": table_notes(frozenset([asked["table"]]), edition.made_up),
        }
        return Response(PriceSerializer(asked | found).data)
