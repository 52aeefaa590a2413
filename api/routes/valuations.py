"""The institution's finalised cases. What an officer is still typing never comes this way."""

import json
from http import HTTPStatus
from typing import Any

from django.db.models import Q, QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi import examples, sheets
from api.openapi.operations import IDEMPOTENCY, downloads
from api.protocol.bodies import json_body
from api.protocol.fields import Flag
from api.protocol.idempotency import once
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.problems import Refusal
from api.protocol.views import ApiView
from api.routes.valuation_shapes import ValuationSerializer, ValuationSummarySerializer
from core.errors import InputError
from core.messages import msg
from valuation.cases import services, superseded
from valuation.cases.erasure.services import erase_case
from valuation.cases.locking import ERASED, Ticket
from valuation.cases.models import LARGE_FIELDS, Case, Revision
from valuation.cases.particulars import read_bfe
from valuation.engine.reading import read_sheet
from valuation.engine.sheet import Sheet
from valuation.reports.files import FORMATS as REPORT_FORMATS
from valuation.reports.files import report

ValuationPage = page_of(ValuationSummarySerializer)
_PARTICULARS = ("address", "bfe", "notes", "reason")


class ValuationsQuery(PageQuery):
    reference = serializers.CharField(required=False, help_text="Only those with exactly this reference.")
    bfe = serializers.CharField(required=False, help_text="Only those with this BFE number.")
    awaits_approval = Flag(required=False, help_text="Whether a second officer has yet to decide.")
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


def _sheet_and_particulars(given: Any) -> tuple[Sheet, dict[str, Any]]:
    """Split the body into the sheet and the case's other fields. A null field counts as left out."""
    if not isinstance(given, dict):
        return read_sheet(given), {}
    sheet = read_sheet({name: value for name, value in given.items() if name not in _PARTICULARS})
    return sheet, {name: given[name] for name in _PARTICULARS if given.get(name) is not None}


def _content(given: Any) -> bytes:
    """Return the body in one fixed form, so that a retry matches however its JSON is ordered or spaced."""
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
        cases = cases.select_related("latest__decision")
        if bfe := read_bfe(self.query.get("bfe", "")):
            cases = cases.filter(Q(bfe=bfe) | Q(is_draft=True), latest__bfe=bfe)
        if "awaits_approval" in self.query:
            cases = cases.filter(awaits_approval=self.query["awaits_approval"])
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
            sheet, particulars = _sheet_and_particulars(given)
            case = services.create_finalised(self.key.institution, sheet, actor=self.key.actor, **particulars)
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
        """Send the whole sheet and a `reason`. The address, BFE number and notes are kept if left out.

        Refused while an officer has a draft.
        """
        get_object_or_404(_cases(self), pk=id)
        given = json_body(request)

        def store() -> Response:
            case = _cases(self).select_for_update(of=["self"]).select_related(None).get(pk=id)
            assert case.latest is not None
            if case.erased_at:
                raise Refusal(HTTPStatus.CONFLICT, "erased", ERASED)
            if case.is_draft:
                raise Refusal(HTTPStatus.CONFLICT, "draft_open", msg("An officer is revising the case."))
            if case.latest.number != self.query["replaces"]:
                detail = msg("The case's latest revision is number {number}.", number=case.latest.number)
                raise Refusal(HTTPStatus.CONFLICT, "conflict", detail)
            sheet, particulars = _sheet_and_particulars(given)
            particulars.setdefault("address", case.address)
            ticket = Ticket(case.version)
            return _created(
                request, services.add_revision(case, sheet, ticket, actor=self.key.actor, **particulars)
            )

        return once(self, _content(given), store)


class Erasure(ApiView):
    scopes = {"POST": Scope.VALUATIONS_ERASE}

    @extend_schema(
        operation_id="erase_valuation", summary="Erase a case", request=None, responses={204: None, 409: None}
    )
    def post(self, request: Request, id: int) -> Response:
        """Removes the reference, address, BFE number and all typed text from every revision and copy.

        The figures stay. It cannot be undone, and sending it again changes nothing. Refused while one of the
        institution's batches is being valued.
        """
        try:
            erase_case(get_object_or_404(_cases(self), pk=id), actor=self.key.actor)
        except InputError as error:
            raise Refusal(HTTPStatus.CONFLICT, error.problems[0].code, str(error)) from error
        return Response(status=HTTPStatus.NO_CONTENT)
