"""Files of sheets, valued in the background."""

from http import HTTPStatus
from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi.operations import IDEMPOTENCY, FaultSerializer, downloads, file_request
from api.openapi.results import ResultSerializer, extra_columns
from api.protocol.bodies import file_body
from api.protocol.fields import Address, Moment, sentences
from api.protocol.idempotency import once
from api.protocol.problems import Refusal, describe
from api.protocol.views import ApiView
from core.jobs.models import Job, State
from core.messages import msg
from valuation.batches import results, services
from valuation.batches.models import Batch

MOST_INLINE_RESULTS = 500


class SheetFaultSerializer(FaultSerializer):
    worksheet = serializers.CharField(allow_null=True)


class FaultySheetSerializer(serializers.Serializer):
    extra = extra_columns()
    reference = serializers.CharField(allow_blank=True)
    cash_value = serializers.CharField(allow_null=True, help_text="Always null.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"errors": SheetFaultSerializer(many=True)}


OUTCOME = {"$ref": "#/components/schemas/Outcome"}


@extend_schema_field(
    PolymorphicProxySerializer("Outcome", [ResultSerializer, FaultySheetSerializer], None, many=False)
)
class _Outcome(serializers.JSONField):
    pass


class JobSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    url = Address("api:job", source="id")
    state = serializers.ChoiceField(
        ["queued", "running", "succeeded", "failed"],
        help_text="`succeeded` even if some sheets are faulty; `failed` if the file was unreadable.",
    )
    percent = serializers.IntegerField(allow_null=True, help_text="Null until the sheets have been counted.")
    file_name = serializers.CharField()
    created_at = Moment()
    finished_at = Moment(allow_null=True)
    notices = sentences("Remarks on how the file was read.")
    sheets = serializers.IntegerField(allow_null=True, help_text="Null until the job has succeeded.")
    warned = serializers.IntegerField(allow_null=True, help_text="Sheets that were valued with a warning.")
    faulty = serializers.IntegerField(allow_null=True, help_text="Sheets that could not be valued.")
    result_url = Address("api:job_result", allow_null=True, help_text="Null until the job has succeeded.")
    results = serializers.ListField(
        child=_Outcome(),
        allow_null=True,
        help_text=f"All of them, if there are at most {MOST_INLINE_RESULTS}. Else null: use `result_url`.",
    )

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"errors": FaultSerializer(many=True, help_text="Why the job failed.")}


def _job(request: Request, batch: Batch) -> dict[str, Any]:
    job = batch.job
    counts = job.result if job.succeeded else None
    is_small = counts and counts["sheets"] <= MOST_INLINE_RESULTS
    facts = {
        **{name: getattr(job, name) for name in ("id", "percent", "created_at", "finished_at")},
        **{name: counts and counts[name] for name in ("sheets", "warned", "faulty")},
        # A job that has been split waits in the queue again before its last step.
        "state": State.RUNNING.value if job.started_at and not job.finished else job.state,
        "file_name": batch.file_name,
        "notices": batch.notices,
        "result_url": job.pk if job.succeeded else None,
        "results": results.results(batch) if is_small else None,
        "errors": [describe(problem) for problem in job.problems] if job.failed else [],
    }
    return JobSerializer(facts, context={"request": request}).data


def _batch(view: ApiView, job_id: int) -> Batch:
    # By the job's own id, whose lookup copes with a number too large for the database.
    return get_object_or_404(services.batches_of(view.key.institution), job__in=Job.objects.filter(pk=job_id))


class Batches(ApiView):
    scopes = {"POST": Scope.BATCHES}
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="create_batch",
        summary="Send a file of sheets",
        parameters=IDEMPOTENCY,
        request=file_request("CSV, XLSX or JSON, recognised by its content."),
        responses={202: JobSerializer},
    )
    def post(self, request: Request) -> Response:
        """Send the file as the form field `file`, or as the whole body. Then follow the job's `url`."""
        source = file_body(request)

        def store() -> Response:
            job = _job(request, services.start(self.key.institution, source, actor=self.key.actor))
            return Response(job, HTTPStatus.ACCEPTED, headers={"Location": job["url"]})

        return once(self, source.digest.encode(), store)


class OneJob(ApiView):
    scopes = {"GET": Scope.BATCHES}

    @extend_schema(
        operation_id="get_job", tags=["batches"], summary="Follow a batch", responses=JobSerializer
    )
    def get(self, request: Request, id: int) -> Response:
        """Ask every few seconds until `state` is `succeeded` or `failed`."""
        return Response(_job(request, _batch(self, id)))


class ResultQuery(serializers.Serializer):
    format = serializers.ChoiceField(services.FORMATS, default="json")


class JobResult(ApiView):
    scopes = {"GET": Scope.BATCHES}
    queries = {"GET": ResultQuery}

    @extend_schema(
        operation_id="get_job_result",
        tags=["batches"],
        summary="Fetch a batch's results",
        responses={
            (200, "application/json"): {"oneOf": [{"type": "array", "items": OUTCOME}, OUTCOME]},
            **downloads(services.FORMATS),
            409: None,
        },
    )
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """In the file's order and the upload's language. JSON is a list unless the file was one object."""
        batch = _batch(self, id)
        if not batch.job.succeeded:
            detail = msg("There are no results until the job has succeeded.")
            raise Refusal(HTTPStatus.CONFLICT, "job_failed" if batch.job.failed else "not_finished", detail)
        return services.result_file(batch, self.query["format"])
