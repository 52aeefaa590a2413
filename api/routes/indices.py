"""The bond indices."""

from datetime import date

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.protocol.fields import Day, DecimalText, sentences
from api.protocol.problems import not_found
from api.protocol.views import ApiView
from api.routes.bond_shapes import figure
from core.errors import InputError
from core.messages import msg
from portfolios.engine.membership import Index
from portfolios.indices import services
from portfolios.indices.wording import NOT_NYKREDITS

INDICES = [index.value for index in Index]
_NAME = OpenApiParameter("name", location=OpenApiParameter.PATH, enum=INDICES)


class IndexQuery(serializers.Serializer):
    to = Day(required=False, help_text="Default: the last day with prices.")

    def get_fields(self) -> dict[str, serializers.Field]:
        first = Day(required=False, help_text="The index is 100 on this day. Default: the first with prices.")
        return {"from": first} | super().get_fields()


class IndexDaySerializer(serializers.Serializer):
    date = Day()
    value = DecimalText()
    return_pct = figure("Since the trading day before.")
    duration = figure("Option-adjusted, in years. Null until it has been worked out.")
    oas_bp = figure("The members' mean, by market value.")
    member_count = serializers.IntegerField(help_text="At the close.")
    carried_prices = serializers.IntegerField(help_text="Members with no price that day.")
    estimated_drawings = serializers.IntegerField(help_text="Members whose drawing is not published.")
    notes = sentences("What stands in for missing data, and what to beware of.")


class IndexValuesSerializer(serializers.Serializer):
    index = serializers.CharField()
    notes = sentences("About the period as a whole.")
    days = IndexDaySerializer(many=True, help_text="Every trading day, oldest first.")


class IndexMemberSerializer(serializers.Serializer):
    isin = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    nominal = DecimalText(help_text="Net of announced prepayments.")
    price = DecimalText()
    weight_pct = DecimalText(help_text="By nominal amount times clean price.")
    reason = serializers.CharField()


class RebalancingSerializer(serializers.Serializer):
    date = Day()
    members = IndexMemberSerializer(many=True, help_text="The largest first.")
    left_out = IndexMemberSerializer(
        many=True, help_text="Quoted series of its kinds. Empty for a sub-index."
    )


class MembersQuery(serializers.Serializer):
    date = Day(required=False, help_text="Gives the last rebalancing on or before it. Default: the newest.")


def _index(name: str) -> Index:
    try:
        return services.parse_index(name)
    except InputError as error:
        raise not_found(error.problems[0].message) from None


class Values(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": IndexQuery}

    @extend_schema(
        operation_id="get_index",
        tags=["bonds"],
        summary="Fetch an index's daily values",
        parameters=[_NAME],
        responses=IndexValuesSerializer,
    )
    def get(self, request: Request, name: str) -> Response:
        """Value, duration and OAS. The indices follow Nykredit's description, and are not Nykredit's."""
        index, (first, last) = _index(name), services.span() or (date(1950, 1, 1), date(2200, 1, 1))
        first = self.query.get("from", min(first, self.query.get("to", first)))
        period = services.period(index, first, self.query.get("to", max(first, last)))
        days = [one.as_row() for one in period.values]
        return Response(
            IndexValuesSerializer(
                {"index": index, "notes": [NOT_NYKREDITS, *period.notes], "days": days}
            ).data
        )


class Members(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": MembersQuery}

    @extend_schema(
        operation_id="get_index_members",
        tags=["bonds"],
        summary="Fetch an index's members",
        parameters=[_NAME],
        responses=RebalancingSerializer,
    )
    def get(self, request: Request, name: str) -> Response:
        """As chosen at a rebalancing, each with its reason."""
        found = services.members(_index(name), self.query.get("date", date.max))
        if found is None:
            raise not_found(msg("The index has no rebalancing on or before that day."))
        return Response(RebalancingSerializer(found).data)
