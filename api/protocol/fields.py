"""Numbers, dates and addresses as the API writes and reads them."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

DECIMAL_PATTERN = r"^-?[0-9]{1,20}(\.[0-9]{1,20})?$"


def decimal_text(number: Decimal | float | int | str) -> str:
    """Write a number without an exponent. A float's last digits are noise, so it is rounded to eight."""
    exact = Decimal(f"{number:.8f}").normalize() if isinstance(number, float) else Decimal(number)
    return f"{exact:zf}"


@extend_schema_field({"type": "string", "format": "decimal", "pattern": DECIMAL_PATTERN, "example": "100"})
class DecimalText(serializers.Field):
    default_error_messages = {"invalid": _("Write a plain decimal number, such as 6.25.")}

    def to_representation(self, value: Any) -> str:
        return decimal_text(value)

    def to_internal_value(self, data: str) -> Decimal:
        if not re.fullmatch(DECIMAL_PATTERN, data):
            self.fail("invalid")
        return Decimal(data)


class Day(serializers.DateField):
    default_error_messages = {"invalid": _("Write a date from 1950 to 2200 as YYYY-MM-DD.")}

    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if day.isoformat() != value or not 1950 <= day.year <= 2200:
            self.fail("invalid")
        return day


class Moment(serializers.DateTimeField):
    """Written in UTC with a Z, since a plus sign does not survive being pasted into an address."""

    default_error_messages = {"invalid": _("Write a time with its zone, such as 2026-10-02T09:30:00Z.")}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(default_timezone=UTC, **kwargs)

    def to_internal_value(self, value: Any) -> datetime:
        # A space before the offset is a plus sign that was not escaped.
        text = re.sub(r"(?<=:\d\d) (?=\d\d:\d\d$)|(?<=\d{3}) (?=\d\d:\d\d$)", "+", value)
        if not re.fullmatch(r"\d{4}-\d\d-\d\d[Tt][0-9:.]+([Zz]|[+-]\d\d:\d\d)", text):
            self.fail("invalid")
        return super().to_internal_value(text.upper())


class Flag(serializers.BooleanField):
    TRUE_VALUES = {"true", True}
    FALSE_VALUES = {"false", False}


@extend_schema_field(OpenApiTypes.URI)
class Address(serializers.Field):
    """The absolute address of a named route, with this field's value as its argument."""

    def __init__(self, route: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.route = route

    def to_representation(self, value: Any) -> str:
        return self.context["request"].build_absolute_uri(reverse(self.route, args=[value]))


def sentences(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)
