"""What the API tells of a bond series. The names are those of the `bonds` file and of `price_bonds`."""

from rest_framework import serializers

from api.protocol.fields import Address, Day, DecimalText, sentences
from bonds.catalogue import MODELLED, Place, all_figures, shown_in
from bonds.figures import pricers

RECENT_QUOTES = 30


def figure(help_text: str) -> DecimalText:
    return DecimalText(allow_null=True, help_text=help_text)


class CommonFiguresSerializer(serializers.Serializer):
    price = figure("The latest clean price on or before the trade date.")
    price_date = Day(allow_null=True)
    settlement = Day(allow_null=True)
    accrued = figure("Accrued interest per 100.")
    key_rate_durations = serializers.DictField(child=DecimalText(), allow_null=True, help_text="By years.")
    curve_date = Day(allow_null=True)
    notes = sentences("Why a figure is missing, and what to beware of.")

    def get_fields(self) -> dict[str, serializers.Field]:
        shared = shown_in(Place.NOTES, MODELLED)
        return super().get_fields() | {one.name: figure(one.description) for one in shared}


class KeyFiguresSerializer(CommonFiguresSerializer):
    """Null where an input is missing; `notes` says which."""

    coupon = figure("The coupon in force on settlement.")
    ex_drawing = serializers.BooleanField(allow_null=True, help_text="Bought without the next repayment.")
    cash_flow = serializers.CharField(allow_null=True, help_text="`published` by the issuer, or `generic`.")
    next_prepayment_date = Day(allow_null=True)
    debtors_date = Day(allow_null=True, help_text="The date of the debtor distribution that was used.")
    calibration = serializers.CharField(allow_null=True, help_text="Identifies the rate model's calibration.")
    prepayment_parameters = serializers.CharField(allow_null=True, help_text="The name of the set used.")
    refinancing_spread = figure("What a new callable loan costs over the curve, in points.")
    refinancing_isin = serializers.CharField(
        allow_null=True, help_text="The series that the spread was read from. Null where it is the set's."
    )
    index_factor = figure("An index-linked series' indexed debt per 1 of nominal debt, on settlement.")
    indexed_accrued = figure("Accrued interest per 100 nominal, indexed.")
    indexed_amount = figure("Price and accrued interest per 100 nominal, indexed.")
    indexed_outstanding = figure("The quote's outstanding amount, indexed.")

    def get_fields(self) -> dict[str, serializers.Field]:
        # `yield` is a Python keyword, and each pricer declares the figures that its kind alone has.
        extras = {name: figure(f"{extra.label.text}.") for name, extra in pricers.all_extras().items()}
        declared = {one.name: figure(one.description) for one in all_figures()}
        return (
            {"yield": figure("Effective rate in per cent a year.")} | super().get_fields() | declared | extras
        )


class BondSummarySerializer(serializers.Serializer):
    isin = serializers.CharField()
    url = Address("api:bond", source="isin")
    name = serializers.CharField()
    issuer = serializers.CharField(allow_blank=True)
    currency = serializers.CharField()
    kind = serializers.CharField(help_text="`fixed`, `floater`, `ratchet` or `index`.")
    amortisation = serializers.CharField(help_text="`annuity`, `serial`, `bullet` or `perpetual`.")
    callable = serializers.BooleanField()
    call_price = DecimalText()
    notice_months = serializers.IntegerField(help_text="The notice that a borrower must give.")
    coupon = DecimalText(help_text="For a floater, its first coupon.")
    terms_per_year = serializers.IntegerField()
    maturity = Day(allow_null=True)
    loan_years = DecimalText(allow_null=True)
    interest_only_years = DecimalText()
    opens = Day(allow_null=True)
    closes = Day(allow_null=True)
    average_maturity = Day(allow_null=True, help_text="Null unless the terms state one.")
    reference = serializers.CharField(allow_blank=True, help_text="A floater's reference rate.")
    successor = serializers.CharField(allow_blank=True, help_text="The rate that takes over from it, if any.")
    successor_from = Day(allow_null=True, help_text="The first day on which the successor is observed.")
    successor_spread = DecimalText(help_text="Points that are added to the successor.")
    spread = DecimalText()
    factor = serializers.CharField(help_text="`1` or `365/360`.")
    cap = DecimalText(allow_null=True)
    floor = DecimalText(allow_null=True)
    locks_at_cap = serializers.BooleanField()
    inferred = serializers.ListField(
        child=serializers.CharField(), help_text="The fields that are inferred from a price list, not stated."
    )
    trade_date = Day(help_text="The day that the figures are for.")
    figures = KeyFiguresSerializer()


class PaymentSerializer(serializers.Serializer):
    """Per 100 bought on the trade date."""

    date = Day()
    outstanding = DecimalText(help_text="Just before the payment.")
    interest = DecimalText()
    repayment = DecimalText()
    payment = DecimalText()
    indexed_payment = figure("For an index-linked series: at the date's index factor, or the last known.")


class ExpectedPaymentSerializer(serializers.Serializer):
    """Per 100 bought on the trade date."""

    date = Day()
    interest = DecimalText()
    repayment = DecimalText()
    prepayment = DecimalText()


class QuoteSerializer(serializers.Serializer):
    date = Day()
    price = DecimalText()
    outstanding = DecimalText(allow_null=True)
    given_yield = DecimalText(allow_null=True, help_text="The yield that came with the quote, if any.")


class FixingSerializer(serializers.Serializer):
    valid_from = Day()
    valid_to = Day(allow_null=True)
    coupon = DecimalText(source="coupon_pct")
    origin = serializers.CharField(source="source", help_text="`computed`, `published` or `terms`.")
    cap_reached = serializers.BooleanField()
    locked = serializers.BooleanField()


class BondSerializer(BondSummarySerializer):
    cash_flow = PaymentSerializer(
        many=True, help_text="Without prepayments, and a floater's at the coupon in force."
    )
    expected_cash_flow = ExpectedPaymentSerializer(
        many=True, help_text="By the model, with prepayments and future coupons. Empty without a model price."
    )
    quotes = QuoteSerializer(
        many=True, help_text=f"The latest {RECENT_QUOTES} by the trade date, newest first."
    )
    fixings = FixingSerializer(many=True, help_text="A floater's coupons, newest first.")
