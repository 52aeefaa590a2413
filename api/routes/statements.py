"""Starting a sheet from e-nettet's statement of a property's loans."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi.operations import FaultSerializer, file_request
from api.openapi.results import ResultSerializer
from api.protocol.bodies import file_body
from api.protocol.fields import Day, sentences
from api.protocol.problems import describe
from api.protocol.views import ApiView
from core.errors import InputError
from valuation.engine.choices import PROPERTY_TYPES, PURPOSES
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.services import value_sheet
from valuation.statements.reading import read_statement
from valuation.statements.terms import UNITS


class StatementQuery(serializers.Serializer):
    date = Day(required=False, help_text="The sheet's date. If left out, the date of the message.")
    property_type = serializers.ChoiceField(list(PROPERTY_TYPES), required=False)
    purpose = serializers.ChoiceField(list(PURPOSES), default="prior_charges")
    term_unit = serializers.ChoiceField(
        list(UNITS),
        required=False,
        help_text="The unit of `Restloebetid`, where the payments do not show it.",
    )


class StatementSerializer(serializers.Serializer):
    address = serializers.CharField(allow_blank=True, help_text="The property's.")
    sheet = serializers.DictField(help_text="To be completed, and sent to `calculate/` or `valuations/`.")
    notices = sentences("How the statement was read, and what to check.")
    result = ResultSerializer(allow_null=True, help_text="Null if the sheet cannot be valued as it is.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            "errors": FaultSerializer(many=True, help_text="What the sheet lacks.")
        }


class Statements(ApiView):
    scopes = {"POST": Scope.CALCULATE}
    queries = {"POST": StatementQuery}
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="read_statement",
        tags=["valuations"],
        summary="Start a sheet from e-nettet's statement of loans",
        request=file_request("The XML message SRestgaeld63."),
        responses=StatementSerializer,
    )
    def post(self, request: Request) -> Response:
        """Stores nothing. The result warns where the lender's own table or price differs from ours."""
        statement = read_statement(file_body(request), self.query.get("date"), self.query.get("term_unit"))
        sheet: dict[str, Any] = {
            name: self.query[name] for name in ("purpose", "property_type") if name in self.query
        }
        sheet |= {"date": statement.date.isoformat(), "lines": statement.lines()}
        answer: dict[str, Any] = {"address": statement.address, "sheet": sheet, "result": None, "errors": []}
        try:
            answer["result"] = result_to_json(value_sheet(read_sheet(sheet)))
        except InputError as error:
            answer["errors"] = [describe(problem) for problem in error.problems]
        return Response(answer | {"notices": [str(notice) for notice in statement.notices]})
