"""An institution's holdings of bonds. The figures have the names that `portfolio` gives them."""

from http import HTTPStatus
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi.operations import IDEMPOTENCY, file_request
from api.protocol.bodies import file_body
from api.protocol.fields import Address, Day, DecimalText, Moment, sentences
from api.protocol.idempotency import once
from api.protocol.paging import PageQuery, page_of, paginate
from api.protocol.views import ApiView
from api.routes.bond_shapes import figure
from api.routes.bonds import BondQuery, trade_date
from api.routes.indices import INDICES
from bonds.models import Quote
from core.errors import InputError
from portfolios.engine.collateral import NATIONALBANKEN
from portfolios.engine.membership import Index
from portfolios.holdings import services
from portfolios.holdings.forms import parse_isins
from portfolios.holdings.models import Portfolio
from portfolios.holdings.report import Question, report


def _by_year(help_text: str, **options: Any) -> serializers.DictField:
    return serializers.DictField(child=DecimalText(), help_text=help_text, **options)


class PortfolioSummarySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    url = Address("api:portfolio", source="id")
    name = serializers.CharField(allow_blank=True)
    uploaded_at = Moment()
    notices = sentences("Remarks on how the file was read.")


class _HeldSerializer(serializers.Serializer):
    market_value = figure(
        "Price and accrued interest on settlement. All amounts but `nominal` are in kroner."
    )
    collateral_value = figure("If pledged on the trade date.")
    opening_value = figure("The market value on the day `from`.")
    return_pct = figure("If bought on the day `from` and held, with coupons and drawings kept as cash.")
    coupon_return_pct = figure("The part of it that is interest.")
    drawings_return_pct = figure("The part that is gain or loss on what was drawn.")
    price_return_pct = figure("The part that is the change in the price of the rest.")
    oabpv_kr = figure("The loss if all rates rise one percentage point.")
    oac_kr = figure("Option-adjusted convexity.")
    oa_duration = figure("Option-adjusted duration in years.")
    oas_bp = figure("Option-adjusted spread in basis points.")
    key_rates_kr = _by_year("`oabpv_kr` by key rate, in years.", allow_null=True)
    notes = sentences("Why a figure is missing, and what to beware of.")


class HoldingSerializer(_HeldSerializer):
    isin = serializers.CharField()
    name = serializers.CharField(allow_null=True, help_text="Null if the series is not in the register.")
    currency = serializers.CharField(allow_null=True)
    nominal = DecimalText()
    price = figure("The latest clean price on or before the trade date.")
    price_date = Day(allow_null=True)
    accrued = figure("Accrued interest per 100.")
    haircut_pct = figure("By the years to final maturity.")


class HedgeBondSerializer(serializers.Serializer):
    isin = serializers.CharField()
    name = serializers.CharField()
    nominal = DecimalText(help_text="Negative for a sale.")
    notes = sentences("What to beware of.")


class HedgeSerializer(serializers.Serializer):
    bonds = HedgeBondSerializer(many=True)
    remaining_oabpv_kr = DecimalText()
    remaining_key_rates_kr = _by_year("By key rate, in years.")
    notes = sentences("What to beware of.")


class IndexComparisonSerializer(serializers.Serializer):
    index = serializers.CharField()
    return_pct = figure("The index's.")
    excess_return_pct = figure("The portfolio's `reinvested_return_pct` less the index's return.")
    oa_duration = figure("The index's on the trade date.")
    oas_bp = figure("The index's on the trade date.")


class PortfolioSerializer(PortfolioSummarySerializer, _HeldSerializer):
    date = Day()
    reinvested_return_pct = figure("With all cash reinvested pro rata, as in an index.")
    bank = serializers.CharField(help_text="Whose haircuts are used.")
    expected_payments = _by_year("By calendar year.")
    hedge = HedgeSerializer(allow_null=True)
    comparison = IndexComparisonSerializer(allow_null=True)
    left_out = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="The ISINs missing from `market_value`, `collateral_value`, `oabpv_kr` and `return_pct`.",
    )
    holdings = HoldingSerializer(many=True)

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {"from": Day(allow_null=True)}


PortfolioPage = page_of(PortfolioSummarySerializer)


class NameQuery(serializers.Serializer):
    name = serializers.CharField(required=False, max_length=200, help_text="Default: the file's name.")


class PortfolioQuery(BondQuery):
    index = serializers.ChoiceField(INDICES, required=False, help_text="The index to compare with.")
    bank = serializers.CharField(default=NATIONALBANKEN, help_text="Whose haircuts to use.")
    hedge = serializers.CharField(required=False, max_length=500, help_text="ISINs, with commas between.")

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            "from": Day(required=False, help_text="Gives the return from this day.")
        }


class Portfolios(ApiView):
    scopes = {"GET": Scope.HOLDINGS, "POST": Scope.HOLDINGS}
    queries = {"GET": PageQuery, "POST": NameQuery}
    parser_classes = [MultiPartParser]

    @extend_schema(operation_id="list_portfolios", summary="List the portfolios", responses=PortfolioPage)
    def get(self, request: Request) -> Response:
        """The institution's holdings of bonds, newest first."""
        page = paginate(self, services.portfolios_of(self.key.institution).defer("holdings"), "-id")
        return Response(PortfolioPage(page, context={"request": request}).data)

    @extend_schema(
        operation_id="create_portfolio",
        summary="Send a file of holdings",
        parameters=IDEMPOTENCY,
        request=file_request("CSV or XLSX with the columns isin and nominal."),
        responses={201: PortfolioSummarySerializer},
    )
    def post(self, request: Request) -> Response:
        """Send the file as the form field `file`, or as the whole body. The figures are at its `url`."""
        source = file_body(request, "holdings")

        def store() -> Response:
            kept = services.keep(
                self.key.institution, source, self.query.get("name", ""), actor=self.key.actor
            )
            answer = PortfolioSummarySerializer(kept, context={"request": request}).data
            return Response(answer, HTTPStatus.CREATED, headers={"Location": answer["url"]})

        return once(self, source.digest.encode(), store)


class OnePortfolio(ApiView):
    scopes = {"GET": Scope.HOLDINGS, "DELETE": Scope.HOLDINGS}
    queries = {"GET": PortfolioQuery}

    def _portfolio(self, pk: int) -> Portfolio:
        return get_object_or_404(services.portfolios_of(self.key.institution), pk=pk)

    @extend_schema(operation_id="get_portfolio", summary="Value a portfolio", responses=PortfolioSerializer)
    def get(self, request: Request, id: int) -> Response:
        """Value, risk, collateral value, return and hedge. `left_out` names what each total lacks."""
        portfolio, query = self._portfolio(id), self.query
        try:
            hedges = parse_isins(query.get("hedge", ""))
        except InputError as error:
            raise error.at(field="hedge") from None
        index = Index(query["index"]) if "index" in query else None
        question = Question(
            trade_date(self, Quote.objects.all()), query.get("from"), query["bank"], hedges, index
        )
        summary = {name: getattr(portfolio, name) for name in ("id", "name", "uploaded_at", "notices")}
        figures = report(portfolio.nominals, question).figures
        return Response(PortfolioSerializer(summary | figures, context={"request": request}).data)

    @extend_schema(operation_id="delete_portfolio", summary="Delete a portfolio", responses={204: None})
    def delete(self, request: Request, id: int) -> Response:
        """For good."""
        services.delete(self._portfolio(id), actor=self.key.actor)
        return Response(status=HTTPStatus.NO_CONTENT)
