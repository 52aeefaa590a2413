"""For each missing krone table: which sheets cannot be valued, and which estimates could fill it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from core.messages import Message, msg
from tables.engine.building import RATE_SERIES, U_TERM_YEARS
from tables.engine.catalogue import COUPON_STEP, KINDS, KRONER, TERMS_YEARS, Group
from tables.engine.comparison import Tables
from tables.engine.filling import quoted_coupons
from tables.engine.table import Table

STOPS = {
    "A": msg(
        "Sheets with a callable fixed-rate annuity loan, or with a safe private mortgage of that kind. That "
        "is most sheets."
    ),
    "B": msg(
        "Sheets with a callable serial loan, a land improvement loan or a safe private serial mortgage."
    ),
    "IK": msg(
        "Sheets with a non-callable annuity or serial loan, or with a safe fixed-rate private mortgage that "
        "cannot be redeemed at par."
    ),
    "S": msg("Sheets with a callable bullet loan, or with a safe private bullet mortgage redeemable at par."),
    "SIK": msg(
        "Sheets with an adjustable-rate loan (F1 to F10) or another non-callable bullet loan, or with a safe "
        "private bullet mortgage that cannot be redeemed at par."
    ),
    "C": msg("Purchases where a private mortgage is wholly or partly unsafe, except on farms."),
    "CL": msg("Purchases of farms where a private mortgage is wholly or partly unsafe."),
    "U": msg("Sheets with a perpetual loan."),
    "AB-I": msg("Sheets with a safe private index mortgage."),
    "C-I": msg("Purchases where a private index mortgage is wholly or partly unsafe."),
}

# A coupon, where the table has a rate for each, and an effective rate in per cent.
Estimate = tuple[Decimal | None, Decimal]
# Chooses one coupon from a column's rates by coupon.
_Pick = Callable[[dict[Decimal, Decimal]], Decimal]


@dataclass(frozen=True)
class Gap:
    name: str
    # The averages that would fill it, for these terms. A table that is priced by a market rate has none.
    group: Group | None
    terms: tuple[int, ...]
    fixed_coupon: Decimal | None
    suggested: Mapping[int, Estimate]
    basis: Message | None

    @property
    def title(self) -> Message:
        return KINDS[self.name].title

    @property
    def stops(self) -> Message:
        return STOPS[self.name]

    @property
    def series(self) -> str | None:
        return RATE_SERIES.get(self.name)


def gaps(tables: Tables, u_coupon: Decimal) -> list[Gap]:
    present = {name: table for (name, currency), table in tables.items() if currency == KRONER}
    return [_gap(name, present, u_coupon) for name in KINDS if name not in present]


def _gap(name: str, present: Mapping[str, Table], u_coupon: Decimal) -> Gap:
    group = KINDS[name].group
    if name == "U":
        by_term = _picked(present.get("A"), lambda rates: min(rates, key=lambda c: abs(c - u_coupon)))
        term = min(by_term, key=lambda term: abs(term - U_TERM_YEARS), default=None)
        suggested = {U_TERM_YEARS: (u_coupon, by_term[term][1])} if term else {}
        basis = msg("Table A's rate for the coupon and term that come nearest.") if term else None
        return Gap(name, Group.CALLABLE, (U_TERM_YEARS,), u_coupon, suggested, basis)
    if group is None:
        return Gap(name, None, (), None, {}, None)
    return Gap(name, group, TERMS_YEARS, None, *_suggestion(name, present))


def _suggestion(name: str, present: Mapping[str, Table]) -> tuple[Mapping[int, Estimate], Message | None]:
    twin = {"A": "S", "B": "S", "S": "A", "IK": "SIK", "SIK": "IK"}[name]
    if found := _picked(present.get(twin), _nearest_under_par):
        basis = msg("The rates behind table {table}, one for each term.", table=twin)
    elif name in ("IK", "SIK") and (found := _picked(present.get("A"), min)):
        basis = msg(
            "Table A's rates for its lowest coupons, where the right to redeem at par is worth least."
        )
    else:
        return {}, None
    if name == "IK":
        return {term: (None, rate) for term, (_, rate) in found.items()}, basis
    if name == "SIK":
        # At a coupon near the rate, so that the table's rows do not begin under the official range.
        near_par = {t: (max(round(r / COUPON_STEP), 1) * COUPON_STEP, r) for t, (_, r) in found.items()}
        return near_par, basis
    return found, basis


def _picked(table: Table | None, pick: _Pick) -> dict[int, Estimate]:
    """Return one rate for each of the table's terms that has any."""
    found: dict[int, Estimate] = {}
    rates = table.rates if table else {}
    for term in TERMS_YEARS:
        if (None, term) in rates:
            found[term] = None, rates[None, term]
        elif quoted := quoted_coupons(rates, term):
            coupon = pick(quoted)
            found[term] = coupon, quoted[coupon]
    return found


def _nearest_under_par(rates: dict[Decimal, Decimal]) -> Decimal:
    """Return the coupon that is nearest its own effective rate, preferring those priced at or under par."""
    under_par = [coupon for coupon, rate in rates.items() if rate >= coupon]
    return min(under_par or rates, key=lambda coupon: abs(rates[coupon] - coupon))
