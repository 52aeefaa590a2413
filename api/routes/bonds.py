"""The bond register: terms, quotes, cash flows and key figures."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.forms import model_to_dict
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from api.models import Scope
from api.protocol.fields import Day, Flag
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.problems import not_found
from api.protocol.views import ApiView
from api.routes.bond_shapes import RECENT_QUOTES, BondSerializer, BondSummarySerializer, QuoteSerializer
from bonds.conventions.cashflows import CashFlow
from bonds.models import Fixing, Quote, Series
from bonds.models.series import KINDS
from bonds.services import register
from bonds.services.key_figures import price_rows
from core.messages import msg

BondPage = page_of(BondSummarySerializer)
QuotePage = page_of(QuoteSerializer)

_ISIN = OpenApiParameter(
    "isin", location=OpenApiParameter.PATH, examples=[OpenApiExample("A callable annuity", "DK0009753469")]
)


class BondQuery(serializers.Serializer):
    date = Day(required=False, help_text="The trade date. Default: the latest day with a quote, up to today.")


class BondsQuery(BondQuery, PageQuery):
    currency = serializers.RegexField("^[A-Z]{3}$", required=False, trim_whitespace=False)
    kind = serializers.ChoiceField(list(KINDS), required=False)
    callable = Flag(required=False)


def _trade_date(view: ApiView, quotes: QuerySet[Quote]) -> date:
    if "date" in view.query:
        return view.query["date"]
    today = timezone.localdate()
    return quotes.filter(date__lte=today).order_by("-date").values_list("date", flat=True).first() or today


def _series(isin: str) -> Series:
    found = Series.objects.filter(isin=isin.upper()).first() if isin.isalnum() else None
    if found is None:
        raise not_found(msg("The register has no series with that ISIN."))
    return found


def _with_figures(series: list[Series], day: date) -> list[dict[str, Any]]:
    figures = {row["isin"]: row for row in price_rows(day, [one.isin for one in series])}
    return [model_to_dict(one) | {"trade_date": day, "figures": figures[one.isin]} for one in series]


def _payments(flow: CashFlow) -> list[dict[str, Any]]:
    names = ("date", "outstanding", "interest", "repayment", "payment")
    rows = zip(flow.dates, flow.outstanding, flow.interest, flow.repayment, flow.payment, strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


class Bonds(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": BondsQuery}

    @extend_schema(operation_id="list_bonds", summary="List the series", responses=BondPage)
    def get(self, request: Request) -> Response:
        """Those that have not matured by the trade date, by ISIN, each with its terms and key figures."""
        day = _trade_date(self, Quote.objects.all())
        filters = {name: self.query[name] for name in ("currency", "kind", "callable") if name in self.query}
        page = paginate(self, Series.objects.filter(**filters).exclude(maturity__lte=day), "isin")
        page["results"] = _with_figures(page["results"], day)
        # Quotes that arrive between two pages must not move the trade date.
        page["next"] = page["next"] and replace_query_param(page["next"], "date", day.isoformat())
        return Response(BondPage(page, context={"request": request}).data)


class OneBond(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": BondQuery}

    @extend_schema(
        operation_id="get_bond", summary="Fetch a series", parameters=[_ISIN], responses=BondSerializer
    )
    def get(self, request: Request, isin: str) -> Response:
        """Its terms, key figures, scheduled cash flow, latest quotes and coupon fixings."""
        series = _series(isin)
        quotes = Quote.objects.filter(isin=series.isin)
        day = _trade_date(self, quotes)
        [bond] = _with_figures([series], day)
        [position] = register.positions(day, [series.isin])
        bond |= {
            "cash_flow": _payments(position.flow) if position.flow else [],
            "quotes": quotes.filter(date__lte=day).order_by("-date")[:RECENT_QUOTES],
            "fixings": Fixing.objects.filter(isin=series.isin).order_by("-valid_from"),
        }
        return Response(BondSerializer(bond, context={"request": request}).data)


class Quotes(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": PageQuery}

    @extend_schema(
        operation_id="list_quotes", summary="List a series' quotes", parameters=[_ISIN], responses=QuotePage
    )
    def get(self, request: Request, isin: str) -> Response:
        """Newest first."""
        return Response(
            QuotePage(paginate(self, Quote.objects.filter(isin=_series(isin).isin), "-date")).data
        )
