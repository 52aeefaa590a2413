"""The loan calculations behind a line of a sheet."""

from typing import Any, ClassVar

from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.models import Scope
from api.openapi import sheets
from api.openapi.results import WarningSerializer
from api.protocol.bodies import json_body
from api.protocol.fields import Day, DecimalText, sentences
from api.protocol.views import ApiView
from portfolios.loans import services
from portfolios.loans.questions import adjustable_rate, cash_loan, redemption
from portfolios.loans.questions.question import MOST_BONDS, Question
from valuation.engine.output import plain
from valuation.engine.placing import warning_to_json


class LoanAnswerSerializer(serializers.Serializer):
    line = serializers.DictField(help_text="A line for a sheet, with these figures in it.")
    explanation = sentences("How the figures were worked out.")
    warnings = sentences("What the officer should see.")
    warning_details = WarningSerializer(many=True, help_text="One for each of `warnings`, in the same order.")


class LoanPaymentSerializer(serializers.Serializer):
    term = serializers.IntegerField(help_text="From 1.")
    payment = DecimalText()
    interest = DecimalText(help_text="At the cash rate.")
    repayment = DecimalText()
    debt = DecimalText(help_text="After the term.")
    bond_debt = DecimalText(help_text="After the term.")


class CashLoanSerializer(LoanAnswerSerializer):
    """From the payout if `principal` was given, and otherwise from today. `line` always has today's debts."""

    bond_debt = DecimalText()
    price = DecimalText(help_text="The cash debt per 100 of bond debt.")
    payment = DecimalText(help_text="That of the first term.")
    cash_rate = DecimalText(source="cash_rate_pct", help_text="Nominal, in per cent a year.")
    payments = LoanPaymentSerializer(many=True)


class BasketBondSerializer(serializers.Serializer):
    months = serializers.IntegerField(source="bullet.months", help_text="Until the bond matures.")
    coupon = DecimalText(source="bullet.coupon_pct")
    price = DecimalText(source="bullet.price", allow_null=True, help_text="Null if the loan rate was given.")
    payment = DecimalText(help_text="The loan's payment that year. The last holds the remaining debt.")
    nominal = DecimalText()


class BasketSerializer(LoanAnswerSerializer):
    loan_rate = DecimalText(source="loan_rate_pct", help_text="In per cent a year, with no margin.")
    payment = DecimalText(help_text="That of the first year.")
    debt_at_reset = DecimalText()
    bond_debt = DecimalText()
    weighted_coupon = DecimalText(source="weighted_coupon_pct")
    weighted_years = DecimalText()
    weighted_months = serializers.IntegerField()
    bonds = BasketBondSerializer(source="shares", many=True)


class ByNoticeSerializer(serializers.Serializer):
    term_date = Day()
    months = DecimalText(help_text="Until the term date.")
    price = DecimalText(help_text="The call price, or 100 if the series matures on that date.")
    amount = DecimalText(help_text="The bond debt at that price.")
    interest_difference = DecimalText()
    cost = DecimalText(help_text="The sum of those two.")


class LoanRedemptionSerializer(LoanAnswerSerializer):
    way = serializers.ChoiceField(["buying", "notice"], help_text="The cheaper of the two.")
    buying = DecimalText(help_text="The bond debt at the day's price.")
    notice = ByNoticeSerializer(allow_null=True, help_text="Null for a non-callable loan.")
    fees = DecimalText()
    total = DecimalText(help_text="The cheaper way, with the fees.")
    over_bond_debt = DecimalText(help_text="The total less the bond debt.")


class _Calculation(ApiView):
    scopes = {"POST": Scope.CALCULATE}
    question: ClassVar[Question]
    shape: ClassVar[type[LoanAnswerSerializer]]

    def post(self, request: Request) -> Response:
        answer = services.answer(self.question, json_body(request))
        found = {name: getattr(answer.figures, name) for name in answer.figures.__slots__}
        line = {name: plain(value) for name, value in answer.line.items()}
        more = {"line": line, "warning_details": list(map(warning_to_json, answer.warnings))}
        return Response(self.shape(found | answer._asdict() | more).data)


def _route(question: Question, shape: type[LoanAnswerSerializer], example: dict[str, Any]) -> Any:
    more = {}
    if question.bond_fields:
        bond = sheets.object_of("One year's bullet. The first matures first.", question.bond_fields, [])
        more["bonds"] = {"type": "array", "items": bond, "maxItems": MOST_BONDS}
    body = sheets.object_of("An error names the fields that are lacking.", question.fields, [], **more)
    described = extend_schema(
        operation_id=f"work_out_{question.name.replace('-', '_')}",
        tags=["loans"],
        summary=question.title.text,
        description=f"{question.purpose.text} Stores nothing.",
        request={"application/json": body},
        responses=shape,
        examples=[OpenApiExample(question.title.text, example, request_only=True)],
    )
    view: Any = type(shape.__name__, (_Calculation,), {"question": question, "shape": shape})
    return extend_schema_view(post=described)(view).as_view()


CASH_LOAN = {"principal": "1000000", "months": 360, "coupon": "5", "price": "95"}
ADJUSTABLE_RATE = {
    "debt": "1000000",
    "remaining_months": 360,
    "months_to_reset": 36,
    "coupon": "4",
    "bonds": [{"price": "102"}, {"price": "103"}, {"price": "103.5"}],
}
REDEMPTION = {
    "date": "2009-11-01",
    "bond_debt": "1000000",
    "price": "103",
    "callable": True,
    "coupon": "6",
    "deposit_rate": "0.3",
    "fees": "13025",
}

cash_loan_view = _route(cash_loan.QUESTION, CashLoanSerializer, CASH_LOAN)
adjustable_rate_view = _route(adjustable_rate.QUESTION, BasketSerializer, ADJUSTABLE_RATE)
redemption_view = _route(redemption.QUESTION, LoanRedemptionSerializer, REDEMPTION)
