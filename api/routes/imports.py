"""Market data and official tables, sent by a lender's own systems."""

from http import HTTPStatus

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi.operations import IDEMPOTENCY, file_request
from api.protocol.bodies import file_body
from api.protocol.fields import Day, Flag, sentences
from api.protocol.idempotency import once
from api.protocol.views import ApiView
from core.errors import InputError
from core.feeds.deliveries import kind_of, report_refusal
from core.intake.registry import importers
from core.intake.services import import_file


class ImportQuery(serializers.Serializer):
    kind = serializers.ChoiceField([], required=False, help_text="By default it is recognised from the file.")
    date = Day(required=False, help_text="For a file that has no date of its own.")
    create_series = Flag(
        default=False, help_text="With `quotes`: register the series that the list describes."
    )
    dry_run = Flag(default=False, help_text="Check the file and count, but store nothing.")

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        assert isinstance(fields["kind"], serializers.ChoiceField)
        fields["kind"].choices = list(importers())
        return fields


class ImportSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Null after a dry run.")
    kind = serializers.CharField()
    digest = serializers.CharField(help_text="The file's SHA-256.")
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    notices = sentences("Remarks on how the file was read.")


class Imports(ApiView):
    scopes = {"POST": Scope.IMPORTS}
    queries = {"POST": ImportQuery}
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="create_import",
        summary="Import a file of market data or tables",
        parameters=IDEMPOTENCY,
        request=file_request("CSV, XLSX, XML or JSON, recognised by its content."),
        responses={200: ImportSerializer, 201: ImportSerializer},
    )
    def post(self, request: Request) -> Response:
        """All of the file is stored, or none of it. Tables become a draft, which a person must publish.

        Send the file as the form field `file`, or as the whole body. A dry run is answered with 200.
        """
        options = dict(self.query)
        kind = options.pop("kind", "")

        def store() -> Response:
            done = import_file(kind or kind_of(source), source, actor=self.key.actor, **options)
            if done.pk is None:
                return Response(ImportSerializer(done).data)
            page = request.build_absolute_uri(done.get_absolute_url())
            return Response(ImportSerializer(done).data, HTTPStatus.CREATED, headers={"Location": page})

        try:
            source = file_body(request, "data")
            return store() if options["dry_run"] else once(self, source.digest.encode(), store)
        except InputError as error:
            if not options["dry_run"]:
                report_refusal(self.key.actor, kind, error)
            raise
