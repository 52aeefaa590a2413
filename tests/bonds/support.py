"""Series and files for the register's tests."""

import json
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import pytest

from bonds.conventions.repayments import cohorts, lending
from bonds.conventions.schedule import Schedule
from bonds.conventions.terms import Terms
from core.errors import InputError
from core.intake.services import import_file
from core.intake.sources import Source
from tests.support import EXAMPLES, run_command

CAPPED, RATCHET, RATCHET_LU = "DK0009279887", "DK0009278996", "LU0395697872"
FOUR_2035 = "DK0009757296"
HEADER = "isin,name,currency,kind,amortisation,callable,coupon,terms_per_year,maturity"


def terms(coupon="4", maturity=date(2035, 10, 1), **others):
    return Terms(isin=FOUR_2035, coupon_pct=Decimal(coupon), maturity=maturity, **others)


class Cohort(NamedTuple):
    weight: float
    first_repayment: int
    last_repayment: int


def loan_cohorts(series):
    columns = (column[0].tolist() for column in cohorts([lending(series, Schedule.of(series))]))
    return tuple(cohort for cohort in map(Cohort, *columns) if cohort.weight)


def load(kind, *lines, encoding="utf-8", **options):
    return import_file(kind, Source(f"{kind}.txt", "\n".join(lines).encode(encoding)), **options)


def faults(kind, *lines, **options):
    with pytest.raises(InputError) as caught:
        load(kind, *lines, **options)
    return caught.value.problems


def said(done):
    return " ".join(map(str, done.notices))


def load_nykredit():
    for kind in ("bonds", "quotes"):
        import_file(kind, EXAMPLES / "nykredit-2009" / f"{kind}.csv")


def load_floaters(*, rates=True):
    import_file("bonds", EXAMPLES / "floaters" / "bonds.csv")
    if rates:
        import_file("rates", EXAMPLES / "floaters" / "made-up-rates.csv")


def priced(day):
    out, _ = run_command("price_bonds", "--date", day, "--format", "json")
    return {row["isin"]: row for row in json.loads(out)}


def debtor_file(*records):
    """Each record is (isin, group, band, bond loans' debt, cash loans' bond debt)."""

    def body(group, bond, cash):
        if group == "C":
            return f"<I><antal_opsagte_laan>9</antal_opsagte_laan><opsagt_beloeb>{bond}</opsagt_beloeb></I>"
        return (
            f"<D><restgaeld_obl>{bond:0>15}</restgaeld_obl><restgaeld_obl_kontant>{cash}</restgaeld_obl_kontant>"
            f"<restgaeld_kontant>{cash}</restgaeld_kontant><kontant_rente>00004.25</kontant_rente>"
            "<antal_obl_laan>12</antal_obl_laan><antal_kontant_laan>9</antal_kontant_laan></D>"
        )

    lines = [
        f"<debitormasse><isin>{isin}</isin><laan_gruppe>{group}</laan_gruppe>"
        f"<restgaeldinterval>{band}</restgaeldinterval>{body(group, bond, cash)}</debitormasse>"
        for isin, group, band, bond, cash in records
    ]
    return "\n".join(["<debitormasser>", *lines, "</debitormasser>"])


def cash_flow_file(isin, payments):
    """Each payment is (term date, repayment, interest)."""
    listed = "".join(
        f"<termin><terminsdato>{day}</terminsdato><afdrag_belob>{repaid}</afdrag_belob>"
        f"<rente_belob>{interest}</rente_belob></termin>"
        for day, repaid, interest in payments
    )
    _, repaid, interest = zip(*payments, strict=True)
    return (
        f"<ydelsesraekker><ydelsesraekke><isin>{isin}</isin>"
        f'<terminer antterm="{len(payments)}">{listed}</terminer>'
        f"<afdragsum>{sum(repaid)}</afdragsum><rentesum>{sum(interest)}</rentesum></ydelsesraekke></ydelsesraekker>"
    )
