"""Valuing sheets without storing anything."""

from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi import examples, sheets
from api.openapi.results import ResultSerializer
from api.protocol.bodies import json_body
from api.protocol.views import ApiView
from core.errors import InputError, Problem
from core.messages import msg
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.services import Valuer

MAX_SHEETS = 100


class Calculate(ApiView):
    scopes = {"POST": Scope.CALCULATE}

    @extend_schema(
        operation_id="calculate",
        tags=["valuations"],
        summary="Value a sheet",
        request={
            "application/json": {
                "oneOf": [sheets.SHEET, {"type": "array", "items": sheets.SHEET, "maxItems": MAX_SHEETS}]
            }
        },
        responses=PolymorphicProxySerializer(
            "ResultOrResults", [ResultSerializer, ResultSerializer(many=True)], None, many=False
        ),
        examples=[*examples.SHEETS, examples.answer("Prior charges", examples.PRIOR_CHARGES_RESULT)],
    )
    def post(self, request: Request) -> Response:
        """Stores nothing. A list of up to 100 sheets gives a list of results, or the faults of them all."""
        given = json_body(request)
        if isinstance(given, list):
            return Response(_value_all(given))
        return Response(result_to_json(Valuer().value(read_sheet(given))))


def _value_all(given: list[Any]) -> list[dict[str, Any]]:
    if len(given) > MAX_SHEETS:
        reason = msg("A list may have at most {most} sheets. Send more as a batch.", most=MAX_SHEETS)
        raise InputError(Problem(reason, code="too_many_sheets"))
    valuer, results = Valuer(), []
    faults: list[Problem] = []
    for row, data in enumerate(given, 1):
        try:
            results.append(valuer.value(read_sheet(data)))
        except InputError as error:
            faults += error.at(row=row).problems
    if faults:
        raise InputError(*faults)
    return [result_to_json(result) for result in results]
