"""The schema's examples, all from the rules' worked example. The tests send them, and compare the answers."""

from typing import Any

from drf_spectacular.utils import OpenApiExample

_EXISTING_LOAN = {"kind": "mortgage_loan", "debt": "512217", "bond_debt": "607449", "coupon": "6"}
_EXISTING_TERMS = {"remaining_months": 330, "amortisation": "annuity", "callable": True}

PURCHASE = {
    "reference": "worked-example",
    "date": "2009-10-12",
    "property_type": "dwelling",
    "lines": [
        _EXISTING_LOAN | _EXISTING_TERMS,
        {"kind": "new_cash_loan", "debt": "90000"},
        {"kind": "private_mortgage", "debt": "200000", "coupon": "8"}
        | {"remaining_months": 120, "amortisation": "annuity", "redeemable_at_par": True},
        {"kind": "down_payment", "debt": "70000"},
    ],
}
PRIOR_CHARGES = {
    "date": "2009-10-12",
    "property_type": "dwelling",
    "purpose": "prior_charges",
    "assessed_value": "1000000",
    "lines": [_EXISTING_LOAN | _EXISTING_TERMS],
}
PRICE_QUERY = {"date": "2009-10-12", "table": "A", "coupon": "6", "months": 330}

# Stands for text that is left out, and for what differs between installations.
ETC = "…"
_EDITION = {"id": 1, "valid_from": "2009-10-07", "extraordinary": False, "digest": ETC, "made_up": False}

PRICE: dict[str, Any] = {
    **{"price": "83.15", "table": "A", "currency": "DKK", "coupon": "6", "months": 330},
    **{"edition": _EDITION, "explanation": [ETC], "warnings": [], "warning_details": [], "notes": []},
}
PRIOR_CHARGES_RESULT = {
    **{"reference": "", "purpose": "prior_charges", "date": "2009-10-12", "property_type": "dwelling"},
    **{"cash_value": "505094", "nominal_price": "512217", "edition": _EDITION},
    **{"limit": {"per_cent": "80", "of_value": "1000000", "amount": "800000"}, "room": "294906"},
    **{"max_principal": None, "warnings": [], "reservations": [], "notes": [], "explanation": [ETC]},
    "warning_details": [],
    "parameters": [{"name": ETC, "label": ETC, "value": "80", "valid_from": None}],
    "lines": [
        {
            **{"line": 1, **_EXISTING_LOAN, "label": "", "section": ETC, "currency": "DKK"},
            **{"remaining_months": 330, "nominal": "512217", "cash_value": "505094", "explanation": [ETC]},
            **{"product": None, "name": "Existing mortgage-bank loan, 6 %", "allowance": None},
            "parts": [
                {"part": "whole", "amount": "607449", "table": "A", "price": "83.15", "cash_value": "505094"}
            ],
        }
    ],
}
REFUSAL = {
    **{"type": "about:blank", "title": "Bad Request", "status": 400, "code": "invalid_input", "detail": ETC},
    "errors": [{"code": "unknown_field", "detail": ETC, "row": None, "line": 1, "field": "curency"}],
}

SHEETS = [
    OpenApiExample("Purchase sum", PURCHASE, summary="The rules' worked example", request_only=True),
    OpenApiExample("Prior charges", PRIOR_CHARGES, summary="The room for a new loan", request_only=True),
]


SHEET_LISTS = [OpenApiExample("Two sheets", [PURCHASE, PRIOR_CHARGES], request_only=True)]
ISIN, ISIN_NAME = "DK0009753469", "A callable annuity"


def answer(name: str, value: dict[str, Any]) -> OpenApiExample:
    return OpenApiExample(name, value, response_only=True)
