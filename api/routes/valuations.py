"""The institution's finalised cases. What an officer is still typing never comes this way."""

import json
from http import HTTPStatus
from typing import Any

from django.db.models import Q, QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi import examples, sheets
from api.openapi.operations import IDEMPOTENCY, downloads
from api.openapi.results import ResultSerializer
from api.protocol.bodies import json_body
from api.protocol.fields import Address, Day, DecimalText, Flag, Moment
from api.protocol.idempotency import once
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.problems import Refusal
from api.protocol.views import ApiView
from core.messages import msg
from valuation.cases import services, superseded
from valuation.cases.locking import Ticket
from valuation.cases.models import LARGE_FIELDS, Case, Revision
from valuation.engine.output import amount_text
from valuation.engine.reading import read_sheet
from valuation.engine.sheet import Sheet
from valuation.reports.files import FORMATS as REPORT_FORMATS
from valuation.reports.files import report


@extend_schema_field(ResultSerializer)
class _StoredResult(serializers.JSONField):
    pass


class ValuationSummarySerializer(serializers.Serializer):
    id = serializers.IntegerField(source="case_id")
    url = Address("api:valuation", source="case_id")
    revision = serializers.IntegerField(source="number", help_text="From 1.")
    reference = serializers.CharField(allow_blank=True)
    address = serializers.CharField(allow_blank=True)
    date = Day()
    purpose = serializers.CharField()
    cash_value = serializers.SerializerMethodField()
    edition_id = serializers.IntegerField(allow_null=True)
    finalised_at = Moment()
    finalised_by = serializers.CharField(source="finalised_by_name")

    @extend_schema_field(DecimalText)
    def get_cash_value(self, revision: Revision) -> str:
        return amount_text(revision.cash_value)


class ValuationSerializer(ValuationSummarySerializer):
    """One revision of a case, exactly as it was when it was finalised."""

    # An open object: as `Sheet`, a new kind of line would break the clients that read it.
    sheet = serializers.DictField(help_text="The sheet, in the form that `calculate/` reads.")
    result = _StoredResult()


ValuationPage = page_of(ValuationSummarySerializer)


class ValuationsQuery(PageQuery):
    reference = serializers.CharField(required=False, help_text="Only those with exactly this reference.")
    superseded = Flag(required=False, help_text="Whether the edition that was used has since been corrected.")


class ValuationQuery(serializers.Serializer):
    revision = serializers.IntegerField(required=False, min_value=1, help_text="Default: the latest.")
    format = serializers.ChoiceField(["json", *REPORT_FORMATS], default="json")


class RevisionQuery(serializers.Serializer):
    replaces = serializers.IntegerField(
        min_value=1, help_text="The latest revision that you have seen. If there is a later one, you get 409."
    )

    example = {"replaces": 1}


def _cases(view: ApiView) -> QuerySet[Case]:
    return services.cases_of(view.key.institution).exclude(latest=None).select_related("latest")


def _sheet_and_address(given: Any) -> tuple[Sheet, Any]:
    if not isinstance(given, dict):
        return read_sheet(given), None
    return read_sheet({name: value for name, value in given.items() if name != "address"}), given.get(
        "address"
    )


def _content(given: Any) -> bytes:
    """The same for a retry whose client orders or spaces the JSON differently."""
    return json.dumps(given, sort_keys=True, default=str).encode()


def _created(request: Request, revision: Revision | None) -> Response:
    data = ValuationSerializer(revision, context={"request": request}).data
    return Response(data, HTTPStatus.CREATED, headers={"Location": data["url"]})


class Valuations(ApiView):
    scopes = {"GET": Scope.VALUATIONS_READ, "POST": Scope.VALUATIONS_WRITE}
    queries = {"GET": ValuationsQuery}

    @extend_schema(operation_id="list_valuations", summary="List the saved cases", responses=ValuationPage)
    def get(self, request: Request) -> Response:
        """The latest revision of each finalised case, saved here or by an officer. Newest case first."""
        cases = _cases(self).defer("draft", *(f"latest__{field}" for field in LARGE_FIELDS))
        if reference := self.query.get("reference"):
            # The case's own, which is indexed, is the draft's while there is one.
            cases = cases.filter(Q(reference=reference) | Q(is_draft=True), latest__reference=reference)
        if "superseded" in self.query:
            affected = Q(pk__in=superseded.on_superseded_editions(self.key.institution))
            cases = cases.filter(affected if self.query["superseded"] else ~affected)
        page = paginate(self, cases, "-id")
        page["results"] = [case.latest for case in page["results"]]
        return Response(ValuationPage(page, context={"request": request}).data)

    @extend_schema(
        operation_id="create_valuation",
        summary="Save a sheet as a case",
        parameters=IDEMPOTENCY,
        request={"application/json": sheets.CASE},
        responses={201: ValuationSerializer},
        examples=examples.SHEETS,
    )
    def post(self, request: Request) -> Response:
        """The case is finalised at once, and the institution's officers see it."""
        given = json_body(request)

        def store() -> Response:
            sheet, address = _sheet_and_address(given)
            address = "" if address is None else address
            case = services.create_finalised(
                self.key.institution, sheet, address=address, actor=self.key.actor
            )
            return _created(request, case.latest)

        return once(self, _content(given), store)


class OneValuation(ApiView):
    scopes = {"GET": Scope.VALUATIONS_READ}
    queries = {"GET": ValuationQuery}

    @extend_schema(
        operation_id="get_valuation",
        summary="Fetch a case",
        responses={(200, "application/json"): ValuationSerializer, **downloads(REPORT_FORMATS)},
    )
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """As JSON, as the PDF for the loan file, or as a workbook."""
        case = get_object_or_404(_cases(self), pk=id)
        wanted = {"number": self.query["revision"]} if "revision" in self.query else {"pk": case.latest_id}
        revision = get_object_or_404(case.revisions, **wanted)
        if self.query["format"] in REPORT_FORMATS:
            return report(revision, self.query["format"])
        return Response(ValuationSerializer(revision, context={"request": request}).data)


class Revisions(ApiView):
    scopes = {"POST": Scope.VALUATIONS_WRITE}
    queries = {"POST": RevisionQuery}

    @extend_schema(
        operation_id="revise_valuation",
        summary="Save a new revision of a case",
        parameters=IDEMPOTENCY,
        request={"application/json": sheets.CASE},
        responses={201: ValuationSerializer, 409: None},
        examples=examples.SHEETS,
    )
    def post(self, request: Request, id: int) -> Response:
        """Send the whole sheet; the address is kept if left out. Refused while an officer has a draft."""
        get_object_or_404(_cases(self), pk=id)
        given = json_body(request)

        def store() -> Response:
            case = _cases(self).select_for_update(of=["self"]).select_related(None).get(pk=id)
            assert case.latest is not None
            if case.is_draft:
                raise Refusal(HTTPStatus.CONFLICT, "draft_open", msg("An officer is revising the case."))
            if case.latest.number != self.query["replaces"]:
                detail = msg("The case's latest revision is number {number}.", number=case.latest.number)
                raise Refusal(HTTPStatus.CONFLICT, "conflict", detail)
            sheet, address = _sheet_and_address(given)
            address = case.address if address is None else address
            ticket = Ticket(case.version)
            return _created(
                request, services.add_revision(case, sheet, ticket, address=address, actor=self.key.actor)
            )

        return once(self, _content(given), store)
