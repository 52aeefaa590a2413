"""Equity-linked notes. Their terms have little in common with a bond's, so they have routes of their own."""

from datetime import date
from typing import Any

from django.forms import model_to_dict
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.protocol.fields import Address, Day, DecimalText
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.views import ApiView
from api.routes.bond_shapes import CommonFiguresSerializer, figure
from api.routes.bonds import BondQuery, by_isin, trade_date
from bonds.models import Quote
from bonds.notes.models import Note
from bonds.notes.services import rows
from bonds.notes.services.valuations import valuation_on


class NoteSummarySerializer(serializers.Serializer):
    isin = serializers.CharField()
    url = Address("api:note", source="isin")
    name = serializers.CharField()
    issuer = serializers.CharField(allow_blank=True)
    currency = serializers.CharField()
    nominal = DecimalText(help_text="Of one note.")
    issue_price = DecimalText()
    issue_date = Day()
    maturity = Day()
    participation = DecimalText()
    indicative = serializers.BooleanField(help_text="The issuer has yet to set the participation.")
    cap = DecimalText()


class ShareSerializer(serializers.Serializer):
    isin = serializers.CharField()
    name = serializers.CharField()
    weight = DecimalText()


class Rounded(DecimalText):
    """For a product or quotient, which has more decimals than the API gives."""

    def to_representation(self, value: Any) -> str:
        return super().to_representation(float(value))


class ObservationSerializer(serializers.Serializer):
    listed = Day(help_text="The date in the terms.")
    day = Day(help_text="The day that counts, after any postponement.")
    status = serializers.CharField(help_text="`close`, `agent`, `liquidated`, `pending` or `missing`.")
    isin = serializers.CharField(source="holding.isin", help_text="The share, or what has replaced it.")
    units = Rounded(source="holding.units", help_text="How many one original share has become.")
    price = figure("Of one such share.")


class ShareResultSerializer(serializers.Serializer):
    """A figure is null until all the prices behind it are known."""

    isin = serializers.CharField(source="share.isin")
    start_price = Rounded(allow_null=True, help_text="The mean over the start dates.")
    end_price = Rounded(allow_null=True, help_text="The mean over the end dates.")
    return_pct = Rounded(allow_null=True, help_text="Before the cap.")
    counted_pct = Rounded(allow_null=True, help_text="After the cap.")
    starts = ObservationSerializer(many=True)
    ends = ObservationSerializer(many=True)


class NoteFiguresSerializer(CommonFiguresSerializer):
    """Per 100. Null where an input is missing; `notes` says which."""

    standard_error = figure("Of the simulated model price.")
    bond_part = figure("The value of the guaranteed repayment.")
    option_part = figure("The value of the return on the basket.")
    expected_redemption = figure("By the model.")
    redemption = figure("For one note, not per 100, once every price is known.")
    share_delta = figure("Change in price when all the shares rise 1 %.")
    share_vega = figure("Change in price when all their volatilities rise one point.")


class NoteSerializer(NoteSummarySerializer):
    shares = ShareSerializer(many=True, help_text="The basket as issued.")
    start_dates = serializers.ListField(child=Day())
    end_dates = serializers.ListField(child=Day())
    trade_date = Day(help_text="The day that the figures are for.")
    figures = NoteFiguresSerializer()
    basket = ShareResultSerializer(many=True, help_text="Share by share, as known on the trade date.")


NotePage = page_of(NoteSummarySerializer)


def _described(note: Note, day: date) -> dict[str, Any]:
    standing, valuation = valuation_on(note, day)
    return model_to_dict(note) | {
        "shares": note.terms.shares,
        "trade_date": day,
        "figures": rows.as_row(note, standing, valuation),
        "basket": standing.basket.shares if standing else [],
    }


class Notes(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": PageQuery}

    @extend_schema(
        operation_id="list_notes", tags=["bonds"], summary="List the equity-linked notes", responses=NotePage
    )
    def get(self, request: Request) -> Response:
        """By ISIN, repaid ones too."""
        return Response(
            NotePage(paginate(self, Note.objects.all(), "isin"), context={"request": request}).data
        )


class OneNote(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": BondQuery}

    @extend_schema(
        operation_id="get_note",
        tags=["bonds"],
        summary="Fetch an equity-linked note",
        responses=NoteSerializer,
    )
    def get(self, request: Request, isin: str) -> Response:
        """Its terms, its basket, and its value and risk figures."""
        note = by_isin(Note, isin)
        described = _described(note, trade_date(self, Quote.objects.filter(isin=note.isin)))
        return Response(NoteSerializer(described, context={"request": request}).data)
