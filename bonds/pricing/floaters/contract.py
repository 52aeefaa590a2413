"""A floater's or ratchet's remaining life, as events in the order in which they are decided."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise

import numpy as np

from bonds.conventions.cashflows import CashFlow, Purchase, cash_flow, cash_flows
from bonds.conventions.fixing import Coupon, fixing_terms, observation_days, reset_after
from bonds.conventions.terms import Terms
from bonds.pricing.arrays import Floats, floats
from bonds.pricing.curves import years_between
from bonds.pricing.floaters.references import reference_instrument
from core.calendars import DANISH
from core.errors import InputError, Problem
from core.messages import msg

SPOT_DAYS = 2  # from a rate's fixing to the start of the deposit or swap that it is quoted for


@dataclass(frozen=True, eq=False)
class FloatingBond:
    """A floater or ratchet on a trade date.

    `coupon` is the one in force on settlement, and `flow` is computed at it. `observed` has the daily
    reference rates so far, in per cent.
    """

    terms: Terms
    flow: CashFlow
    coupon: Coupon
    next_coupon: Coupon | None = None
    observed: Mapping[date, Decimal] = field(default_factory=dict)

    @property
    def locked(self) -> bool:
        return any(coupon and coupon.locked for coupon in (self.coupon, self.next_coupon))


@dataclass(frozen=True, slots=True, eq=False)
class Fixing:
    """A future fixing, whose reference is `known_part + open_share ×` a deposit's or swap's par rate."""

    years: float
    leg_years: Floats  # its start, then each payment
    leg_accruals: Floats
    known_part: float
    open_share: float
    averaging_years: float
    """The mean over its open days varies as a rate fixed this much earlier than `years` would."""
    added: float = 0.0
    """What the terms add to a successor rate. It is in `known_part` too."""

    def reference(self, zero_bonds: Floats) -> Floats:
        """Return the reference, from the prices of zero-coupon bonds to `leg_years` on the first axis."""
        par_rate = (zero_bonds[0] - zero_bonds[-1]) / (self.leg_accruals @ zero_bonds[1:])
        return floats(self.known_part + self.open_share * par_rate)


@dataclass(frozen=True, slots=True)
class Payment:
    """Interest at one coupon for a term or part of it; with the last part comes the repayment.

    A coupon is fixed some days before the old one ends. What is then still to be paid at the old
    coupon is certain, so it is booked at the fixing, and one coupon at a time is enough.
    """

    years: float
    term: int
    accrual_years: float
    repays: bool
    known_coupon: float | None


@dataclass(frozen=True, slots=True)
class Call:
    years: float
    term: int


Event = Fixing | Payment | Call


class Contract:
    """The payments, fixings and calls that a bond has left.

    Times are years from the trade date, and rates are fractions.
    """

    def __init__(self, bond: FloatingBond, today: date) -> None:
        self.bond, self.today, self.terms = bond, today, bond.terms
        self.fixing_terms = fixing_terms(bond.terms)
        self.settlement_years = years_between(today, bond.flow.settlement)
        self.term_years = floats([years_between(today, day) for day in bond.flow.dates])
        # Sorting is stable: at one time a payment comes before the call and the fixing that follow it.
        self.events: list[Event] = sorted(self._events(), key=lambda event: event.years)
        self.fixings = [event for event in self.events if isinstance(event, Fixing)]
        known = (event.known_coupon for event in self.events if isinstance(event, Payment))
        # The one in force, then the next if it has been fixed.
        self.known_coupons = list(dict.fromkeys(coupon for coupon in known if coupon is not None))

    def formula(self, reference: Floats) -> Floats:
        """Return the coupon before any cap, floor or ratchet."""
        return (reference + float(self.fixing_terms.spread_pct) / 100) * float(self.fixing_terms.factor)

    def added_on(self, day: date) -> float:
        """Return what the terms add to a successor rate that is observed on `day`."""
        return float(self.fixing_terms.observed_on(day).added_pct) / 100

    def repayment_shares(self, coupons: Floats) -> Floats:
        """Return the share of the debt repaid on each term (rows), with the annuity redone at each coupon.

        The register's flow, generic or published, is scaled by how the generic loans respond.
        """
        given = _shares(self.bond.flow, len(self.term_years))
        coupons_pct = (self.bond.flow.coupon_pct, *(coupons * 100).tolist())
        flows = cash_flows([Purchase(self.terms, self.today, coupon_pct) for coupon_pct in coupons_pct])
        now, *others = (_shares(flow, len(given)) for flow in flows)
        response = np.divide(others, now, out=np.ones((len(others), len(now))), where=now > 0)
        shares = np.minimum(given * response, 1.0)
        shares[:, -1] = 1
        return floats(shares.T)

    def _events(self) -> Iterator[Event]:
        flow, per_year = self.bond.flow, self.terms.terms_per_year
        last = len(flow.dates) - 1
        # At a coupon of 1 % the first interest per 100 is the period's length in years, odd or not.
        first_length = cash_flow(self.terms, self.today, coupon_pct=1).interest[0] * per_year
        periods = [*self._coupon_periods(flow.first_number - first_length), (last + flow.first_number, None)]
        for (start, coupon), (end, following) in pairwise(periods):
            if isinstance(coupon, Fixing):
                yield coupon
            booked_by = following.years if isinstance(following, Fixing) else np.inf
            first_term = max(int(np.floor(start)) + 1, flow.first_number)
            for number in range(first_term, max(int(np.ceil(end)), first_term) + 1):
                term = number - flow.first_number
                due = float(self.term_years[term])
                length = min(number, end) - (max(number - 1, start) if term else start)
                known = coupon if isinstance(coupon, float) else None
                yield Payment(min(due, booked_by), term, length / per_year, number <= end, known)
                if self.terms.callable and number <= end and flow.drawn_terms <= term < last:
                    yield Call(due, term)

    def _coupon_periods(self, start: float) -> Iterator[tuple[float, float | Fixing]]:
        """Yield where each coupon starts on the scale of term numbers, and the coupon or its fixing."""
        bond, flow = self.bond, self.bond.flow
        known: Coupon = bond.coupon
        yield start, float(known.coupon_pct) / 100
        reset = reset_after(self.fixing_terms, flow.settlement)
        while reset < flow.dates[-1] and not known.locked:
            position = max(flow.schedule.position(reset), start)
            if bond.next_coupon and bond.next_coupon.valid_from == reset:
                known = bond.next_coupon
                yield position, float(known.coupon_pct) / 100
            else:
                yield position, self._fixing(reset)
            reset = reset_after(self.fixing_terms, reset)

    def _fixing(self, reset: date) -> Fixing:
        """Describe the fixing for a reset. The days still to be observed are treated as their middle day."""
        days, observed = observation_days(self.fixing_terms, reset), self.bond.observed
        if days[-1] < self.today:
            message = msg(
                "The coupon of {isin} from {reset:date} has been fixed, but is not known here. Import "
                "{reference} up to {day:date}, or the published coupon.",
                isin=self.terms.isin,
                reset=reset,
                reference=", ".join(self.fixing_terms.references(days)),
                day=days[-1],
            )
            raise InputError(Problem(message, code="missing_fixing"))
        seen = [day for day in days if day <= self.today and day in observed]
        to_come = [day for day in days if day > self.today] or [self.today]
        middle, open_share = to_come[len(to_come) // 2], 1 - len(seen) / len(days)
        start, added = DANISH.add_days(middle, SPOT_DAYS), self.added_on(middle)
        payments, accruals = reference_instrument(self.terms, middle).fixed_leg(start)
        years = floats([years_between(self.today, day) for day in to_come])
        return Fixing(
            years=float(years.mean()),
            leg_years=years_between(self.today, start) + np.r_[0.0, payments],
            leg_accruals=accruals,
            known_part=sum(float(observed[day]) for day in seen) / 100 / len(days) + open_share * added,
            open_share=open_share,
            averaging_years=float(years.mean() - np.minimum.outer(years, years).mean()),
            added=added,
        )


def _shares(flow: CashFlow | Problem, terms: int) -> Floats:
    if isinstance(flow, Problem):
        raise InputError(flow)
    shares = np.zeros(terms)
    shares[: len(flow.years)] = (flow.repayment / flow.outstanding)[:terms]
    return shares
