"""The engine's values as bytes and back. Only the listed types are read, so stored bytes never run code.

A field that is added to one of them needs a default, or what was stored before cannot be read.
"""

import dataclasses
import io
import json
import zipfile
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from core.errors import Problem
from core.messages import Message
from core.parameters.dated import DatedValue, ParameterValues
from portfolios.cover.balancing import Plan
from portfolios.cover.engine.book import Book, Coded, Lending, Paper
from portfolios.cover.engine.centre import Centre
from portfolios.cover.engine.loans import Basis, Dated, Listed, Measured
from portfolios.cover.engine.positions import Payment, Position, Role, Swap, Valued
from portfolios.cover.repricing import Request

_RECORDS: Iterable[Any] = (
    *(Book, Coded, Lending, Paper, Measured, Dated, Problem),
    *(Plan, Centre, Position, Swap, Request, Valued, Payment),
    *(Basis, Listed, ParameterValues, DatedValue),
)
_READERS: dict[str, Any] = {
    **{kind.__name__: lambda fields, kind=kind: kind(**fields) for kind in _RECORDS},
    "Decimal": Decimal,
    "date": date.fromisoformat,
    "Role": Role,
    "Message": lambda text: Message.from_json(json.loads(text)),
}
_INDEX = "index.json"


def to_json(value: Any, arrays: list[Any] | None = None) -> Any:
    """Return the value in a form that JSON can hold, and append its NumPy arrays to `arrays`.

    A value of a type that JSON lacks becomes {"$type": what it holds}.
    """
    match value:
        case Role() | Decimal() | date():
            return {f"${type(value).__name__}": str(value)}
        case Message():
            return {"$Message": json.dumps(value.to_json())}
        case np.ndarray() if arrays is not None:
            arrays.append(value)
            return {"$array": len(arrays) - 1}
        case dict():
            return {name: to_json(item, arrays) for name, item in value.items()}
        case tuple() if hasattr(value, "_asdict"):
            return {f"${type(value).__name__}": to_json(value._asdict(), arrays)}
        case list() | tuple():
            return [item if type(item) is str else to_json(item, arrays) for item in value]
        case _ if dataclasses.is_dataclass(value):
            fields = {
                field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.init
            }
            return {f"${type(value).__name__}": to_json(fields, arrays)}
    return value


def from_json(text: str | bytes, readers: dict[str, Any] = _READERS) -> Any:
    def restored(found: dict[str, Any]) -> Any:
        name = next(iter(found), "")
        return readers[name[1:]](found[name]) if name.startswith("$") else found

    return json.loads(text, object_hook=restored)


def pack(value: Any) -> bytes:
    arrays: list[Any] = []
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_INDEX, json.dumps(to_json(value, arrays)))
        for number, array in enumerate(arrays):
            with archive.open(str(number), "w") as member:
                np.save(member, array, allow_pickle=False)
    return stream.getvalue()


def unpack(packed: bytes | memoryview) -> Any:
    with zipfile.ZipFile(io.BytesIO(packed)) as archive:

        def array(number: int) -> Any:
            return np.load(io.BytesIO(archive.read(str(number))), allow_pickle=False)

        return from_json(archive.read(_INDEX), _READERS | {"array": array})
