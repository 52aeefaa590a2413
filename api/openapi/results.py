"""The shape of what `valuation.engine.output` writes. The tests hold every answer against it."""

from rest_framework import serializers

from api.protocol.fields import Day, DecimalText, sentences


def extra_columns() -> serializers.Field:
    help_text = "Only in a batch whose file has other columns than a sheet's: their text, by header."
    return serializers.DictField(
        child=serializers.CharField(allow_blank=True), required=False, help_text=help_text
    )


class EditionUsedSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    valid_from = Day()
    extraordinary = serializers.BooleanField()
    digest = serializers.CharField()
    made_up = serializers.BooleanField(help_text="True for demo tables, which must not be lent against.")


class PartSerializer(serializers.Serializer):
    part = serializers.ChoiceField(["whole", "safe", "unsafe"])
    amount = DecimalText()
    table = serializers.CharField(allow_null=True)
    price = DecimalText(allow_null=True, help_text="Null where the amount counts as it stands.")
    cash_value = DecimalText()


# Fields that are not required came after release 1.0.0, whose stored results lack them.
class LineResultSerializer(serializers.Serializer):
    line = serializers.IntegerField(help_text="Its place in the sheet, from 1.")
    kind = serializers.CharField()
    product = serializers.CharField(allow_null=True, required=False)
    name = serializers.CharField(required=False, help_text="What to call the line, such as “F5, 1 %”.")
    label = serializers.CharField(allow_blank=True)  # type: ignore[assignment]
    section = serializers.CharField(allow_blank=True, help_text="The section of the rules that was applied.")
    currency = serializers.CharField()
    debt = DecimalText(help_text="In the line's currency.")
    bond_debt = DecimalText(allow_null=True)
    coupon = DecimalText(allow_null=True)
    remaining_months = serializers.IntegerField(allow_null=True)
    nominal = DecimalText(help_text="In kroner.")
    allowance = DecimalText(
        allow_null=True,
        required=False,
        help_text="What does not count of a charge to an owners' association.",
    )
    cash_value = DecimalText(help_text="In kroner.")
    parts = PartSerializer(many=True)
    explanation = sentences("How the line was valued.")


class LimitSerializer(serializers.Serializer):
    per_cent = DecimalText()
    of_value = DecimalText()
    amount = DecimalText()


class ParameterUsedSerializer(serializers.Serializer):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = DecimalText()
    valid_from = Day(allow_null=True)


class WarningSerializer(serializers.Serializer):
    # Not a choice: a client made from this schema must be able to read a code that is added later.
    code = serializers.CharField(help_text="The kind of warning, for programs. It keeps its meaning.")
    detail = serializers.CharField(help_text="The warning without its line's number, for people.")
    line = serializers.IntegerField(allow_null=True, help_text="The sheet's line, from 1.")
    field = serializers.CharField(allow_null=True, help_text="The field or parameter to check.")


def warning_details() -> serializers.Field:
    help_text = "One for each of `warnings`, in the same order. Results stored by release 1.0.0 lack it."
    return WarningSerializer(many=True, required=False, help_text=help_text)


class ResultSerializer(serializers.Serializer):
    reference = serializers.CharField(allow_blank=True)
    purpose = serializers.CharField()
    date = Day()
    property_type = serializers.CharField()
    cash_value = DecimalText(help_text="In kroner. For prior charges, their total weight.")
    nominal_price = DecimalText()
    edition = EditionUsedSerializer(allow_null=True, help_text="Null where the contract states a cash price.")
    limit = LimitSerializer(
        allow_null=True, help_text="The safe limit, or for prior charges the lending limit."
    )
    room = DecimalText(allow_null=True, help_text="The room for a new loan after prior charges.")
    max_principal = DecimalText(
        allow_null=True, required=False, help_text="The largest new bond loan, if `new_loan_price` is given."
    )
    warnings = sentences("What the officer should see.")
    warning_details = warning_details()
    reservations = sentences("What the result is subject to.")
    notes = sentences("What must be said wherever the result is shown.")
    explanation = sentences("How the total was reached.")
    parameters = ParameterUsedSerializer(many=True)
    lines = LineResultSerializer(many=True)
    extra = extra_columns()
