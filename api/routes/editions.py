"""Published editions. Drafts never come this way."""

from typing import Any

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone, translation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi.operations import downloads
from api.protocol import listings
from api.protocol.caching import CONDITIONAL, NOT_MODIFIED, unless_unchanged
from api.protocol.fields import Address, Day, DecimalText, Moment, sentences
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.problems import not_found
from api.protocol.views import ApiView
from core.errors import InputError
from core.spreadsheets import download
from tables import editions, exports
from tables.engine.calendar import next_ordinary
from tables.engine.table import Step
from tables.models import Edition

OVERDUE = "Edition-Overdue-Since"


class _EditionFacts(serializers.Serializer):
    id = serializers.IntegerField()
    valid_from = Day(help_text="In force from this day until the next edition's.")
    extraordinary = serializers.BooleanField()
    origin = serializers.CharField(help_text="`built` here, or `imported` as officially published.")
    made_up = serializers.BooleanField(help_text="True for demo tables, which must not be lent against.")
    euro_rate = DecimalText(allow_null=True, help_text="The fixed rate, in kroner per 100 euro.")
    digest = serializers.CharField(help_text="SHA-256 of the contents.")
    published_at = Moment()
    supersedes = serializers.IntegerField(
        source="supersedes_id", allow_null=True, help_text="The edition that this one corrects."
    )
    superseded_by = serializers.IntegerField(
        source="superseded_by.pk", allow_null=True, help_text="The correction to use instead of this one."
    )
    reason = serializers.CharField(allow_blank=True, help_text="Why this correction was made.")


class EditionSummarySerializer(_EditionFacts):
    changed_at = Moment(help_text="When it was superseded or, if it is not, published.")
    url = Address("api:edition", source="pk", help_text="Where its prices are.")


class CellSerializer(serializers.Serializer):
    valid_from = Day()
    table = serializers.CharField()
    currency = serializers.CharField()
    coupon = DecimalText()
    term = serializers.IntegerField(allow_null=True, help_text="In years. Null in one-column tables.")
    price = DecimalText()
    step = serializers.CharField(help_text=f"What made the cell: {', '.join(f'`{step}`' for step in Step)}.")


class TermRowSerializer(serializers.Serializer):
    coupon = DecimalText()
    years = serializers.ListField(child=DecimalText(allow_null=True), help_text="One for each payment.")


class TermTableSerializer(serializers.Serializer):
    payments = serializers.ListField(child=DecimalText(), help_text="Yearly, in per cent of the debt.")
    rows = TermRowSerializer(many=True)


class EditionSerializer(_EditionFacts):
    """The same document as `export_tables --format json` writes."""

    status = serializers.CharField(help_text="Always `published`.")
    caveats = sentences("What must be said wherever these tables are shown.")
    cells = CellSerializer(many=True)
    term_tables = serializers.DictField(
        child=TermTableSerializer(), help_text="Tables D and D-I: the years left on an annuity."
    )


EditionPage = page_of(
    EditionSummarySerializer,
    next_poll=serializers.URLField(
        allow_null=True, help_text="On the last page: where to ask next time for what has changed since."
    ),
)


class EditionsQuery(PageQuery):
    format = serializers.ChoiceField(
        ["json", *listings.FORMATS],
        default="json",
        help_text="A file lists the same editions, without prices. Its next page is in the `Link` header.",
    )
    changed_since = Moment(
        required=False,
        help_text="Only those published or superseded after this time. Pass the latest `changed_at` that "
        "you have seen, not a time from your own clock; `next_poll` does so for you.",
    )


class FormatQuery(serializers.Serializer):
    format = serializers.ChoiceField(exports.FORMATS, default="json", help_text="`xml` is e-nettet's.")


class InForceQuery(FormatQuery):
    date = Day(required=False, help_text="Default: today in Copenhagen.")


_EDITION_RESPONSES: dict[Any, Any] = {
    (200, "application/json"): EditionSerializer,
    **downloads(exports.FORMATS),
    **NOT_MODIFIED,
    404: None,
}


class Editions(ApiView):
    scopes = {"GET": Scope.TABLES}
    queries = {"GET": EditionsQuery}

    @extend_schema(
        operation_id="list_editions",
        summary="List the published editions",
        parameters=CONDITIONAL,
        responses={(200, "application/json"): EditionPage, **downloads(listings.FORMATS), **NOT_MODIFIED},
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Superseded ones too, in the order in which they were published or superseded."""
        since = self.query.get("changed_since")
        rows = Edition.objects.changed_since(since) if since else Edition.objects.published()
        page = paginate(self, rows, "changed_at", "id")
        latest = page["results"][-1].changed_at if page["results"] else since
        poll = reverse("api:editions", query=latest and {"changed_since": Moment().to_representation(latest)})
        page["next_poll"] = None if page["next"] else request.build_absolute_uri(poll)
        data = EditionPage(page, context={"request": request}).data
        file_format = self.query["format"]

        def answer() -> HttpResponseBase:
            if file_format == "json":
                return Response(data)
            return listings.page_file(data, EditionSummarySerializer, "editions", "edition", file_format)

        return unless_unchanged(request, (data, file_format), answer)


def _edition_response(view: ApiView, edition: Edition) -> HttpResponseBase:
    file_format = view.query["format"]

    def answer() -> HttpResponse:
        content = exports.export(edition, file_format)
        if file_format == "json":
            return HttpResponse(content, content_type="application/json")
        return download(content, exports.file_name(edition, file_format))

    state = (edition.pk, edition.digest, edition.superseded_at, file_format, translation.get_language())
    return unless_unchanged(view.request, state, answer)


class OneEdition(ApiView):
    scopes = {"GET": Scope.TABLES}
    queries = {"GET": FormatQuery}

    @extend_schema(
        operation_id="get_edition",
        summary="Fetch an edition",
        parameters=CONDITIONAL,
        responses=_EDITION_RESPONSES,
    )
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """Its prices never change. If it has been corrected, `superseded_by` says by which."""
        return _edition_response(self, get_object_or_404(Edition.objects.published(), pk=id))


class EditionInForce(ApiView):
    scopes = {"GET": Scope.TABLES}
    queries = {"GET": InForceQuery}

    @extend_schema(
        operation_id="get_edition_in_force",
        summary="Fetch the edition in force on a day",
        parameters=[
            *CONDITIONAL,
            OpenApiParameter(
                OVERDUE,
                OpenApiTypes.DATE,
                OpenApiParameter.HEADER,
                response=[200, 304],
                description="Present if a newer edition should have replaced this one: the day it was due.",
            ),
        ],
        responses=_EDITION_RESPONSES,
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Where an edition has been corrected, this gives the correction."""
        day = self.query.get("date") or timezone.localdate()
        try:
            edition = editions.edition_on(day)
        except InputError as error:
            raise not_found(error.problems[0].message, error.problems[0].code) from error
        response = _edition_response(self, edition)
        if editions.staleness(edition, day):
            response[OVERDUE] = next_ordinary(edition.valid_from).isoformat()
        return response
