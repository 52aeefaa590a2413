from decimal import Decimal
from typing import Any

from django.db import models

DECIMALS = 8


class NumberField(models.DecimalField):
    """A price or rate that comes back as it was given, without the column's trailing zeros."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("max_digits", 15)
        kwargs.setdefault("decimal_places", DECIMALS)
        super().__init__(*args, **kwargs)

    def from_db_value(self, value: Decimal | None, *_: Any) -> Decimal | None:
        if value is None:
            return None
        whole = int(value)
        return Decimal(whole) if whole == value else value.normalize()
