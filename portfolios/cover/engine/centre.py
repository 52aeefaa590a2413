"""A capital centre: who issues from it, what kind of bond, and under which balance principle."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from core.errors import InputError, Problem
from core.intake.text import name_key
from core.messages import msg

MORTGAGE_BANK, COMMERCIAL_BANK = "mortgage", "commercial"
GENERAL, SPECIFIC = "general", "specific"
ISSUER_TYPES = {MORTGAGE_BANK: msg("Mortgage bank"), COMMERCIAL_BANK: msg("Commercial bank")}
BOND_TYPES = {"sdo": "SDO", "sdro": "SDRO", "ro": "RO"}
PRINCIPLES = {GENERAL: msg("The general balance principle"), SPECIFIC: msg("The specific balance principle")}
RESIDENTIAL_WEIGHT_PCT, COMMERCIAL_WEIGHT_PCT = Decimal(50), Decimal(100)
MAX_NAME = 100
NO_CENTRE = ""

_WORD_FOR_CENTRE = re.compile("^(?:(?:[ck]apital)?cent(?:er|re)|kc)(?=.)")


@dataclass(frozen=True)
class Centre:
    """A capital centre's settings. Without a `capital_base` in kroner, its overcollateralisation is used."""

    name: str
    issuer_type: str = MORTGAGE_BANK
    bond_type: str = "sdo"
    principle: str = GENERAL
    residential_weight_pct: Decimal = RESIDENTIAL_WEIGHT_PCT
    commercial_weight_pct: Decimal = COMMERCIAL_WEIGHT_PCT
    capital_base: Decimal | None = None
    margin_pct: Decimal = Decimal(0)  # what the borrowers pay a year on top of their interest, on average

    def check(self) -> None:
        problems = [
            Problem(msg("A risk weight is from 2 to 150 per cent."), "out_of_range", name)
            for name in ("residential_weight_pct", "commercial_weight_pct")
            if not 2 <= getattr(self, name) <= 150
        ]
        if self.capital_base is not None and not 0 < self.capital_base <= 10**13:
            problems.append(Problem(msg("The capital base must be above 0."), "out_of_range", "capital_base"))
        if not 0 <= self.margin_pct <= 5:
            problems.append(Problem(msg("The margin is from 0 to 5 per cent."), "out_of_range", "margin_pct"))
        if self.issuer_type == COMMERCIAL_BANK and self.bond_type != "sdo":
            problems.append(Problem(msg("A commercial bank can issue only SDO."), field="bond_type"))
        if problems:
            raise InputError(*problems)


class CentreNames:
    """Maps every spelling of a centre's name to one name. “E” is also “Kapitalcenter E” and “KC E”."""

    def __init__(self, known: Iterable[str] = (), default: str = NO_CENTRE) -> None:
        self._names = {self.key(name): name for name in known}
        self._default: str = default and self(default)

    @staticmethod
    def key(name: str) -> str:
        return _WORD_FOR_CENTRE.sub("", name_key(name))

    def __call__(self, written: str | None) -> str:
        return self._names.setdefault(self.key(written), written) if written else self._default
