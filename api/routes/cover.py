"""Capital centres, and loan books that are run in the background."""

from dataclasses import asdict
from http import HTTPStatus
from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from api.models import Scope
from api.openapi.operations import IDEMPOTENCY, downloads, file_request
from api.protocol.bodies import file_bodies, json_body
from api.protocol.fields import Day, Flag
from api.protocol.idempotency import once
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.problems import Refusal, describe
from api.protocol.views import ApiView
from api.routes.cover_shapes import (
    CentreSerializer,
    CoverLoanSerializer,
    CoverRunSerializer,
    CoverSummarySerializer,
)
from core.errors import InputError, Problem
from core.jobs.models import State
from core.messages import msg
from portfolios.cover import reports, results, services
from portfolios.cover.engine.centre import MAX_NAME, Centre
from portfolios.cover.listing import SHOWS
from portfolios.cover.models import CapitalCentre, Run


def _centre(row: CapitalCentre) -> dict[str, Any]:
    return CentreSerializer({"id": row.pk, **asdict(row.centre)}).data


def _saved_centre(view: ApiView, replacing: CapitalCentre | None = None) -> dict[str, Any]:
    body = json_body(view.request)
    shape = CentreSerializer(data=body)
    shape.is_valid(raise_exception=True)
    if unknown := sorted(body.keys() - shape.fields.keys()):
        raise InputError(
            *(Problem(msg("There is no such field."), "unknown_field", name) for name in unknown)
        )
    centre = Centre(**shape.validated_data)
    return _centre(
        services.save_centre(view.key.institution, centre, replacing=replacing, actor=view.key.actor)
    )


class Centres(ApiView):
    scopes = {"GET": Scope.COVER, "POST": Scope.COVER}

    @extend_schema(
        operation_id="list_centres", summary="List the capital centres", responses=CentreSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        """All of the institution's, by name."""
        return Response([_centre(row) for row in services.centres_of(self.key.institution)])

    @extend_schema(
        operation_id="create_centre",
        summary="Set up a capital centre",
        request=CentreSerializer,
        responses={201: CentreSerializer},
    )
    def post(self, request: Request) -> Response:
        """A name can be used once, so a repeated request stores nothing more."""
        return Response(_saved_centre(self), HTTPStatus.CREATED)


class OneCentre(ApiView):
    scopes = {"GET": Scope.COVER, "PUT": Scope.COVER}

    @extend_schema(operation_id="get_centre", summary="Fetch a capital centre", responses=CentreSerializer)
    def get(self, request: Request, id: int) -> Response:
        """As it counts in the next run."""
        return Response(_centre(get_object_or_404(services.centres_of(self.key.institution), pk=id)))

    @extend_schema(
        operation_id="replace_centre",
        summary="Change a capital centre",
        request=CentreSerializer,
        responses=CentreSerializer,
    )
    def put(self, request: Request, id: int) -> Response:
        """It counts from the next run. Earlier runs keep the centre as it was."""
        return Response(
            _saved_centre(self, get_object_or_404(services.centres_of(self.key.institution), pk=id))
        )


def _facts(run: Run) -> dict[str, Any]:
    job = run.job
    return {
        **{name: getattr(job, name) for name in ("percent", "created_at", "finished_at")},
        "id": run.pk,
        "state": State.RUNNING.value if job.started_at and not job.finished else job.state,
        "date": run.book.date,
        "file_name": run.book.file_name,
        "indexed": run.indexed,
        "errors": [describe(problem) for problem in job.problems] if job.failed else [],
    }


def _run(view: ApiView, run_id: int, *, finished: bool = False) -> Run:
    run = get_object_or_404(services.runs_of(view.key.institution), pk=run_id)
    if finished and not run.job.succeeded:
        detail = msg("There are no results until the job has succeeded.")
        raise Refusal(HTTPStatus.CONFLICT, "job_failed" if run.job.failed else "not_finished", detail)
    return run


class NewRunQuery(serializers.Serializer):
    date = Day(help_text="The day of the book.")
    centre = serializers.CharField(default="", max_length=MAX_NAME, help_text="For the rows that name none.")
    indexed = Flag(default=False, help_text="Bring values up to date by the imported price index.")


_FILES = file_request("The loan book, in CSV or XLSX.")
_FILES["multipart/form-data"]["properties"]["positions"] = {
    "type": "string",
    "format": "binary",
    "description": "Issued bonds, swaps and reserves. Without it no centre is tested.",
}


class Runs(ApiView):
    scopes = {"GET": Scope.COVER, "POST": Scope.COVER}
    queries = {"GET": PageQuery, "POST": NewRunQuery}
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="list_cover_runs", summary="List the runs", responses=page_of(CoverRunSerializer)
    )
    def get(self, request: Request) -> Response:
        """The newest first."""
        page = paginate(self, services.runs_of(self.key.institution), "-id")
        runs = CoverRunSerializer([*map(_facts, page["results"])], many=True, context={"request": request})
        return Response(page | {"results": runs.data})

    @extend_schema(
        operation_id="create_cover_run",
        summary="Send a loan book",
        parameters=IDEMPOTENCY,
        request=_FILES,
        responses={202: CoverRunSerializer},
    )
    def post(self, request: Request) -> Response:
        """Send the book as the form field `file`, or as the whole body. Then follow the run's `url`."""
        files, options = file_bodies(request, "loans", optional=["positions"]), dict(self.query)

        def store() -> Response:
            day, institution = options.pop("date"), self.key.institution
            run = services.start(
                institution, day, files["file"], files.get("positions"), **options, actor=self.key.actor
            )
            facts = CoverRunSerializer(_facts(run), context={"request": request}).data
            return Response(facts, HTTPStatus.ACCEPTED, headers={"Location": facts["url"]})

        return once(self, " ".join(source.digest for source in files.values()).encode(), store)


class RunWithResultSerializer(CoverRunSerializer):
    result = CoverSummarySerializer(allow_null=True, help_text="Null until the run has succeeded.")


class OneRun(ApiView):
    scopes = {"GET": Scope.COVER, "DELETE": Scope.COVER}

    @extend_schema(operation_id="get_cover_run", summary="Follow a run", responses=RunWithResultSerializer)
    def get(self, request: Request, id: int) -> Response:
        """Ask every few seconds until `state` is `succeeded` or `failed`."""
        run = _run(self, id)
        result = reports.plain(results.result_of(run)) if run.job.succeeded else None
        return Response(
            {**CoverRunSerializer(_facts(run), context={"request": request}).data, "result": result}
        )

    @extend_schema(operation_id="delete_cover_book", summary="Delete a run's book", responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """The book goes for good, with all its runs."""
        services.delete_book(_run(self, id).book, actor=self.key.actor)
        return Response(status=HTTPStatus.NO_CONTENT)


class ReportQuery(serializers.Serializer):
    format = serializers.ChoiceField(results.FORMATS, default="json")


class Report(ApiView):
    scopes = {"GET": Scope.COVER}
    queries = {"GET": ReportQuery}

    @extend_schema(
        operation_id="get_cover_report",
        summary="Fetch a run as a file",
        responses={(200, "application/json"): OpenApiTypes.OBJECT, **downloads(results.FORMATS), 409: None},
    )
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """JSON is the run's `result` with all its `loans`. CSV has the loans alone."""
        return results.result_file(_run(self, id, finished=True), self.query["format"])


class LoansQuery(serializers.Serializer):
    show = serializers.ChoiceField(
        list(SHOWS), default="all", help_text="`overdue` has one loan of each property."
    )
    centre = serializers.CharField(default=None, max_length=MAX_NAME)
    search = serializers.CharField(
        default="", max_length=200, help_text="Part of a loan's or a property's name."
    )
    limit = serializers.IntegerField(default=100, min_value=1, max_value=500, help_text="Results a page.")
    offset = serializers.IntegerField(
        default=0, min_value=0, max_value=10**7, help_text="A run never changes."
    )


class Loans(ApiView):
    scopes = {"GET": Scope.COVER}
    queries = {"GET": LoansQuery}

    @extend_schema(
        operation_id="list_cover_loans",
        summary="List a run's loans, each with its explanation",
        responses={200: page_of(CoverLoanSerializer, count=serializers.IntegerField()), 409: None},
    )
    def get(self, request: Request, id: int) -> Response:
        """In the file's order, or with the largest shortfall or the longest overdue first."""
        listing, query = results.listing_of(_run(self, id, finished=True)), self.query
        places = listing.places(query["show"], centre=query["centre"], search=query["search"])
        end = query["offset"] + query["limit"]
        following = (
            replace_query_param(request.build_absolute_uri(), "offset", end) if end < len(places) else None
        )
        loans = reports.plain(listing.explained(places[query["offset"] : end]))
        return Response({"next": following, "count": len(places), "results": loans})
