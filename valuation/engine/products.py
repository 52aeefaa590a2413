"""The loans that the trade knows by name. A product is a kind of line together with some of its terms."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from core.messages import Message, msg
from valuation.engine.vocabulary import words


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class Product:
    """A loan that is known by name, such as F5.

    `terms` are part of what the name means. `usual_terms` adds those that hold unless others are given.
    `as_new` is the kind of line when the loan is called new. `caution` is the warning to give if the type of
    rate is assumed.
    """

    label: Message
    spellings: tuple[str, ...]
    kind: str = "mortgage_loan"
    terms: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    as_new: str | None = None
    is_cash_loan: bool = False
    reset_years: int | None = None
    usual_rate_type: str | None = None
    caution: Message | None = None

    def usual_terms(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Return the terms that are not given, but that nearly all such Danish mortgage-bank loans have."""
        if self.kind != "mortgage_loan":
            return {}
        usual: dict[str, Any] = {"rate_type": self.usual_rate_type} if self.usual_rate_type else {}
        rate_type = given.get("rate_type") or self.usual_rate_type or "fixed"
        if rate_type == "adjustable":
            usual["callable"] = False
        elif rate_type == "fixed" and given.get("amortisation") not in ("bullet", "land_improvement"):
            usual |= {"amortisation": "annuity", "callable": True}
        return {name: value for name, value in usual.items() if name not in given}


def _adjustable(label: Message, spellings: tuple[str, ...], years: int | None = None) -> Product:
    terms = {"rate_type": "adjustable"}
    return Product(label=label, spellings=spellings, terms=terms, as_new="new_cash_loan", reset_years=years)


def _floating(label: Message, spellings: str, rate_type: str = "variable") -> Product:
    return Product(
        label=label, spellings=words(spellings), terms={"rate_type": rate_type}, as_new="new_bond_loan"
    )


PRODUCTS = {
    "bond_loan": Product(
        label=msg("Bond loan"), spellings=words("obligationslån; obl.lån"), as_new="new_bond_loan"
    ),
    "cash_loan": Product(
        label=msg("Cash loan"),
        spellings=words("kontantlån; kont.lån"),
        as_new="new_cash_loan",
        is_cash_loan=True,
    ),
    "fixed_rate_loan": Product(
        label=msg("Fixed-rate loan"),
        spellings=words("fastforrentet lån; fastrentelån"),
        terms={"rate_type": "fixed"},
    ),
    **{
        f"f{years}": _adjustable(
            msg("F{years}", years=years),
            tuple(f"F{years}{ending}" for ending in ("", "-lån", "K", "T")),
            years,
        )
        for years in range(1, 11)
    },
    "adjustable_rate_loan": _adjustable(
        msg("Adjustable-rate loan"),
        words(
            "rentetilpasningslån; flexlån; tilpasningslån; RTL; RT-lån; F-lån; P-lån; T-lån; FlexLån K; "
            "FlexLån T"
        ),
    ),
    "f_kort": _floating(msg("F-kort"), "F-kort; F-kort-lån"),
    "flexkort": _floating(msg("FlexKort"), "FlexKort"),
    "floating_rate_loan": _floating(
        msg("Floating-rate loan"),
        "variabelt forrentet lån; Kort Rente; RT-Kort; CIBOR-lån; CIBOR3; CIBOR6; CITA-lån; CITA6; "
        "Euribor-lån; pengemarkedslån",
    ),
    "capped_loan": _floating(
        msg("Capped loan"),
        "renteloftlån; lån med renteloft; renteloftslån; garantilån; RenteMax; FlexGaranti; RenteDyk",
        "capped",
    ),
    "boligx": Product(
        label=msg("BoligXlån"),
        spellings=words("BoligXlån; BoligX"),
        usual_rate_type="adjustable",
        caution=msg(
            "A BoligXlån can have an adjustable rate, or a variable rate with or without a cap. It is read "
            "as adjustable. Enter the type of rate.",
            code="rate_type_assumed",
        ),
    ),
    "mixed_loan": Product(
        label=msg("Mixed loan"),
        spellings=("mixlån",),
        terms={"amortisation": "mixed"},
        as_new="new_bond_loan",
    ),
    "land_improvement_loan": Product(
        label=msg("Land improvement loan"),
        spellings=("grundforbedringslån",),
        terms={"amortisation": "land_improvement"},
    ),
    "sellers_mortgage": Product(
        label=msg("Seller's mortgage"),
        spellings=words("sælgerpantebrev; sælgerpant; sælgerfinansiering; pantebrev til sælger; sælgerlån"),
        kind="private_mortgage",
        as_new="private_mortgage",
    ),
}

# What a mortgage-bank loan is called when only its type of rate is known.
BY_RATE_TYPE = {
    "fixed": "fixed_rate_loan",
    "adjustable": "adjustable_rate_loan",
    "variable": "floating_rate_loan",
    "capped": "capped_loan",
}
