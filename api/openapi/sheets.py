"""A sheet's schema, made from the very fields that the one reader of sheets reads."""

from collections.abc import Mapping
from typing import Any

from valuation.cases.models import MAX_BFE_LENGTH, MAX_NOTES_LENGTH
from valuation.engine import values
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, Field, Type
from valuation.engine.sheet import LONGEST_TERM_MONTHS, MAX_LINES

SHEET = {"$ref": "#/components/schemas/Sheet"}
CASE = {"$ref": "#/components/schemas/SheetWithAddress"}

_NUMBER = {"type": "string", "format": "decimal", "pattern": r"^-?[0-9]{1,6}(\.[0-9]{1,6})?$"}
_TYPES: dict[Type, dict[str, Any]] = {
    Type.TEXT: {"type": "string", "maxLength": values.MAX_TEXT_LENGTH},
    Type.DATE: {"type": "string", "format": "date"},
    Type.CHOICE: {"type": "string"},
    Type.FLAG: {"type": "boolean"},
    Type.AMOUNT: {"type": "string", "format": "decimal", "pattern": r"^[0-9]{1,12}(\.[0-9]{1,2})?$"},
    Type.MONTHS: {"type": "integer", "minimum": 0, "maximum": LONGEST_TERM_MONTHS},
    Type.ISIN: {"type": "string", "pattern": "^[A-Z]{2}[A-Z0-9]{9}[0-9]$"},
    Type.CURRENCY: {"type": "string", "pattern": "^[A-Z]{3}$"},
    **dict.fromkeys(values.RANGES, _NUMBER),
}


def _property(field: Field) -> dict[str, Any]:
    # The hint on a term is about how to type one in years.
    hint = "In months" if field.type is Type.MONTHS else field.hint
    schema = _TYPES[field.type] | {"description": f"{field.label}. {hint}." if hint else f"{field.label}."}
    return schema | {"enum": list(field.choices)} if field.choices else schema


def object_of(
    description: str, fields: Mapping[str, Field], required: list[str], **more: Any
) -> dict[str, Any]:
    return {
        "type": "object",
        "description": description,
        "properties": {name: _property(field) for name, field in fields.items()} | more,
        **({"required": required} if required else {}),
        "additionalProperties": False,
    }


def add_components(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Add the sheet's schemas to the finished document. The schema generator calls it."""
    lines = {
        "type": "array",
        "items": {"$ref": "#/components/schemas/Line"},
        "maxItems": MAX_LINES,
        "description": "In order of priority.",
    }
    result["components"]["schemas"] |= {
        "Sheet": object_of(
            "A sales sheet, or a list of prior charges. `date` is the day of signature or of the offer. "
            "A JSON number is read as exactly as a decimal string, and null as a field left out.",
            SHEET_FIELDS,
            ["date", "property_type"],
            lines=lines,
        ),
        "SheetWithAddress": object_of(
            "A sheet to be saved as a case.",
            SHEET_FIELDS,
            ["date", "property_type"],
            lines=lines,
            address=_TYPES[Type.TEXT] | {"description": "The property's address."},
            bfe={"type": "string", "maxLength": MAX_BFE_LENGTH, "description": "The property's BFE number."},
            notes={"type": "string", "maxLength": MAX_NOTES_LENGTH, "description": "Shown in the report."},
            reason=_TYPES[Type.TEXT] | {"description": "Why this revision is made."},
        ),
        "Line": object_of(
            "A loan or a payment. Its `kind` decides which other fields it needs; an error names them.",
            LINE_FIELDS,
            ["kind", "debt"],
        ),
    }
    return result
