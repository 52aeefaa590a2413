"""The bond register: terms, quotes, cash flows and key figures."""

from datetime import date
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.forms import model_to_dict
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from api.models import Scope
from api.openapi import examples
from api.protocol.fields import Day, Flag
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.problems import not_found
from api.protocol.views import ApiView
from api.routes.bond_shapes import RECENT_QUOTES, BondSerializer, BondSummarySerializer, QuoteSerializer
from bonds.figures import columns
from bonds.figures import services as modelling
from bonds.figures.models import Figures
from bonds.models import Fixing, Quote, Series
from bonds.models.series import KINDS
from bonds.notes.models import Note
from bonds.services import indexed, register
from bonds.services.key_figures import KeyFigures, figures_row, key_figures
from bonds.services.register import Position
from core.messages import msg

Listed = TypeVar("Listed", Series, Note)

BondPage = page_of(BondSummarySerializer)
QuotePage = page_of(QuoteSerializer)

_NOT_REPRICED = msg("No model figures are stored for this date. The series' own address works them out.")
_ISIN = OpenApiParameter(
    "isin", location=OpenApiParameter.PATH, examples=[OpenApiExample(examples.ISIN_NAME, examples.ISIN)]
)


class BondQuery(serializers.Serializer):
    date = Day(required=False, help_text="The trade date. Default: the latest day with a quote, up to today.")


class BondsQuery(BondQuery, PageQuery):
    currency = serializers.RegexField("^[A-Z]{3}$", required=False, trim_whitespace=False)
    kind = serializers.ChoiceField(list(KINDS), required=False)
    callable = Flag(required=False)


def trade_date(view: ApiView, quotes: QuerySet[Quote]) -> date:
    if "date" in view.query:
        return view.query["date"]
    today = timezone.localdate()
    return quotes.filter(date__lte=today).order_by("-date").values_list("date", flat=True).first() or today


def by_isin(model: type[Listed], isin: str) -> Listed:
    found = model.objects.filter(isin=isin.upper()).first() if isin.isalnum() else None
    if found is None:
        raise not_found(
            msg("There is nothing here with that ISIN. Bonds are under bonds/, notes under notes/.")
        )
    return found


def _described(series: Series, day: date, plain: KeyFigures, modelled: Figures | None) -> dict[str, Any]:
    row = figures_row(plain)
    more = columns.as_row(modelled) if modelled else {"notes": [_NOT_REPRICED]}
    notes = dict.fromkeys([*row["notes"], *more["notes"]])
    return model_to_dict(series) | {"trade_date": day, "figures": row | more | {"notes": notes}}


def _payments(position: Position) -> list[dict[str, Any]]:
    if (flow := position.flow) is None:
        return []
    names = ("date", "outstanding", "interest", "repayment", "payment", "indexed_payment")
    in_money = (indexed.payment(position, *due) for due in zip(flow.dates, flow.payment, strict=True))
    rows = zip(
        flow.dates, flow.outstanding, flow.interest, flow.repayment, flow.payment, in_money, strict=True
    )
    return [dict(zip(names, row, strict=True)) for row in rows]


class Bonds(ApiView):
    scopes = {"GET": Scope.BONDS}
    queries = {"GET": BondsQuery}

    @extend_schema(operation_id="list_bonds", summary="List the series", responses=BondPage)
    def get(self, request: Request) -> Response:
        """Those that have not matured by the trade date, by ISIN, each with its terms and key figures."""
        day = trade_date(self, Quote.objects.all())
        filters = {name: self.query[name] for name in ("currency", "kind", "callable") if name in self.query}
        page = paginate(self, Series.objects.filter(**filters).exclude(maturity__lte=day), "isin")
        series = {one.isin: one for one in page["results"]}
        positions = register.positions(day, series)
        stored = modelling.stored_figures_on(day, positions)
        plain = {figures.position.terms.isin: figures for figures in key_figures(positions, day)}
        page["results"] = [
            _described(one, day, plain[isin], stored.get(isin)) for isin, one in series.items()
        ]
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
        series = by_isin(Series, isin)
        quotes = Quote.objects.filter(isin=series.isin)
        day = trade_date(self, quotes)
        [position] = register.positions(day, [series.isin])
        [plain] = key_figures([position], day)
        modelled = modelling.figures_on(day, [position])[series.isin]
        bond = _described(series, day, plain, modelled) | {
            "expected_cash_flow": columns.expected_cash_flow(position, modelled) or [],
            "cash_flow": _payments(position),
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
            QuotePage(paginate(self, Quote.objects.filter(isin=by_isin(Series, isin).isin), "-date")).data
        )
