"""What the API tells of a bond series. The names are those of the `bonds` file and of `price_bonds`."""

from rest_framework import serializers

from api.protocol.fields import Address, Day, DecimalText, sentences

RECENT_QUOTES = 30


def _figure(help_text: str) -> DecimalText:
    return DecimalText(allow_null=True, help_text=help_text)


class KeyFiguresSerializer(serializers.Serializer):
    """Null where an input is missing; `notes` says which."""

    price = _figure("The latest clean price on or before the trade date.")
    price_date = Day(allow_null=True)
    settlement = Day(allow_null=True)
    coupon = _figure("The coupon in force on settlement.")
    accrued = _figure("Accrued interest per 100.")
    duration = _figure("Macaulay duration in years, without prepayments.")
    modified_duration = _figure("Without prepayments.")
    convexity = _figure("Without prepayments.")
    average_life = _figure("In years.")
    ex_drawing = serializers.BooleanField(allow_null=True, help_text="Bought without the next repayment.")
    cash_flow = serializers.CharField(
        allow_null=True, help_text="The issuer's `published` one, or `generic`."
    )
    oas_bp = _figure("Option-adjusted spread in basis points.")
    oabpv = _figure("Option-adjusted price sensitivity to the level of rates.")
    oac = _figure("Option-adjusted convexity.")
    notes = sentences("Why a figure is missing, and what to beware of.")

    def get_fields(self) -> dict[str, serializers.Field]:
        # Declared here, because the name is a Python keyword.
        return {"yield": _figure("Effective rate in per cent a year.")} | super().get_fields()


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
    coupon = DecimalText(help_text="For a floater, its first coupon.")
    terms_per_year = serializers.IntegerField()
    maturity = Day(allow_null=True)
    loan_years = DecimalText(allow_null=True)
    interest_only_years = DecimalText()
    opens = Day(allow_null=True)
    closes = Day(allow_null=True)
    average_maturity = Day(allow_null=True, help_text="Null unless the terms state one.")
    reference = serializers.CharField(allow_blank=True, help_text="A floater's reference rate.")
    spread = DecimalText()
    factor = serializers.CharField(help_text="`1` or `365/360`.")
    cap = DecimalText(allow_null=True)
    floor = DecimalText(allow_null=True)
    locks_at_cap = serializers.BooleanField()
    trade_date = Day(help_text="The day that the figures are for.")
    figures = KeyFiguresSerializer()


class PaymentSerializer(serializers.Serializer):
    """Per 100 bought on the trade date."""

    date = Day()
    outstanding = DecimalText(help_text="Just before the payment.")
    interest = DecimalText()
    repayment = DecimalText()
    payment = DecimalText()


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
    quotes = QuoteSerializer(
        many=True, help_text=f"The latest {RECENT_QUOTES} by the trade date, newest first."
    )
    fixings = FixingSerializer(many=True, help_text="A floater's coupons, newest first.")
