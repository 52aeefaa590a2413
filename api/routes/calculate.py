"""Valuing sheets without storing anything."""

from collections.abc import Iterator
from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi import examples, sheets
from api.openapi.results import ResultSerializer
from api.protocol.bodies import json_body
from api.protocol.views import ApiView
from api.routes.batches import OUTCOME
from core.errors import InputError, Problem
from core.messages import msg
from valuation.batches.entries import JsonEntry
from valuation.batches.output import outcome_to_json
from valuation.batches.valuing import Outcome
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.services import Valuer

MAX_SHEETS = 100
_SHEET_LIST = {"type": "array", "items": sheets.SHEET, "maxItems": MAX_SHEETS}


class Calculate(ApiView):
    scopes = {"POST": Scope.CALCULATE}

    @extend_schema(
        operation_id="calculate",
        tags=["valuations"],
        summary="Value a sheet",
        request={"application/json": {"oneOf": [sheets.SHEET, _SHEET_LIST]}},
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


class CalculateEach(ApiView):
    """A route of its own, so that what `calculate/` can answer stays as the released clients know it."""

    scopes = {"POST": Scope.CALCULATE}

    @extend_schema(
        operation_id="calculate_each",
        tags=["valuations"],
        summary="Value a list, with each sheet's own result or errors",
        request={"application/json": _SHEET_LIST},
        responses={200: {"type": "array", "items": OUTCOME}},
        examples=examples.SHEET_LISTS,
    )
    def post(self, request: Request) -> Response:
        """Stores nothing. As in a batch, a faulty sheet gets its `errors` and does not stop the rest."""
        given = json_body(request)
        if not isinstance(given, list):
            raise InputError(Problem(msg("Send a list of sheets."), code="invalid_shape"))
        return Response([outcome_to_json(outcome) for outcome in _outcomes(given)])


def _outcomes(given: list[Any]) -> Iterator[Outcome]:
    if len(given) > MAX_SHEETS:
        reason = msg("A list may have at most {most} sheets. Send more as a batch.", most=MAX_SHEETS)
        raise InputError(Problem(reason, code="too_many_sheets"))
    valuer = Valuer()
    for row, data in enumerate(given, 1):
        entry = JsonEntry(data, row)
        try:
            yield Outcome(entry.reference, row, valuer.value(read_sheet(data)), ())
        except InputError as error:
            yield Outcome(entry.reference, row, None, error.at(row=row).problems)


def _value_all(given: list[Any]) -> list[dict[str, Any]]:
    outcomes = list(_outcomes(given))
    if faults := [problem for outcome in outcomes for problem in outcome.problems]:
        raise InputError(*faults)
    return [outcome_to_json(outcome) for outcome in outcomes]
