"""Checks a program's arguments as the same values are checked in a sheet in JSON."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from core.errors import InputError, Problem
from core.messages import msg
from valuation.engine.field_types import Field, Type
from valuation.engine.values import json_reader, shown

Number = Decimal | int | float | str


def checked(name: str, kind: Type, value: object) -> Any:
    """Give the value in its exact form. A fault is put on the argument `name`."""
    # A float that was worked out has noise in its last digits, which the readers would refuse.
    plain = f"{value:.6f}" if isinstance(value, float) and kind is not Type.AMOUNT else value
    try:
        return json_reader(Field(kind, msg("Value")))(plain)
    except InputError as error:
        raise error.at(field=name) from None


def one_of(name: str, value: Any, choices: Collection[object]) -> Any:
    if value not in list(choices):
        reason = msg("“{value}” is not one of: {choices}.", value=shown(value), choices=list(choices))
        raise InputError(Problem(reason, code="invalid_choice", field=name))
    return value
