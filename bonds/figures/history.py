"""From the history of prepayments, imported or observed, to an estimated parameter set."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby

from bonds.conventions.cashflows import cash_flow
from bonds.conventions.terms import Kind, Terms
from bonds.figures import observed, parameter_sets
from bonds.figures.market import Market
from bonds.figures.models import ParameterSet, Prepayment
from bonds.models import Series
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.estimation import Observation, estimate
from bonds.pricing.gains import CallableBond
from bonds.pricing.outlook import ObservedRates, borrower_groups, outlook
from bonds.pricing.prepayment import BorrowerGroup
from bonds.pricing.sweep import notice_dates
from bonds.services.market import debtors_on, published_flows_on, series_among
from core.errors import InputError
from core.messages import Message, msg

JOB = "figures.estimate"
_FRESH_CURVE = timedelta(days=31)
_FRESH_DEBTORS = timedelta(days=184)
_MOST_REASONS, _MOST_POINTS = 20, 1500


def estimated_set(
    name: str, currency: str, valid_from: date, progress: Callable[[int, int], None] = lambda *_: None
) -> ParameterSet:
    """Estimate a parameter set from the prepayment history, and return it unsaved.

    It uses the term dates up to `valid_from`, and the costs of the set in force then.
    """
    parameter_sets.check_name(name)
    base = Market(currency, valid_from).parameter_set
    series = Series.objects.filter(currency=currency, kind=Kind.FIXED, callable=True)
    terms = {one.isin: one.terms for one in series}
    known = Prepayment.objects.filter(isin__in=series.values("isin"), date__lte=valid_from)

    def notice(record: Prepayment) -> tuple[date, int]:
        return record.date, terms[record.isin].notice_months

    imported = list(known.order_by("isin", "loan_size"))
    # What the issuer has published for a term goes before what its debtor distributions imply.
    covered = {(record.isin, record.date) for record in imported}
    derived = [one for one in observed.as_history(series, valid_from) if (one.isin, one.date) not in covered]
    records = sorted(imported + derived, key=notice)
    used, observations, left_out = [], [], []
    for (term_date, notice_months), of_day in groupby(records, notice):
        day = _NoticeDay(term_date, notice_months, list(of_day), base)
        for record in day.records:
            try:
                observations.append(day.observation(record, terms[record.isin]))
                used.append(record)
            except InputError as error:
                reason = error.problems[0].message
                left_out.append(
                    msg("{isin}, {day:date}: {reason}", isin=record.isin, day=term_date, reason=reason)
                )
        progress(len(used) + len(left_out), len(records))
    # The bands of one series are left out for the same reason.
    reasons = list(dict.fromkeys(left_out))[:_MOST_REASONS]
    if not used:
        nothing = msg(
            "There are no usable prepayments of {currency} callables up to {day:date}.",
            currency=currency,
            day=valid_from,
        )
        raise InputError(nothing, *reasons)
    weights = [record.outstanding or 0.0 for record in used]
    if all(weights):
        observations = [replace(o, weight=weight) for o, weight in zip(observations, weights, strict=True)]
    found = estimate(observations, base.parameters)
    new = ParameterSet.of(
        found.parameters,
        _source(used, base),
        name=name,
        currency=currency,
        valid_from=valid_from,
        stand_in_loan_size=base.stand_in_loan_size,
    )
    points = [[fitted, o.prepayment_rate] for fitted, o in zip(found.fitted_rates, observations, strict=True)]
    new.estimate = {
        "standard_errors": found.standard_errors,
        "rms_error": found.rms_error,
        "weighted": all(weights),
        "points": points[:: len(points) // _MOST_POINTS + 1],
        "left_out": len(left_out),
        "reasons": [reason.to_json() for reason in reasons],
    }
    return new


def _source(used: Sequence[Prepayment], base: ParameterSet) -> Message:
    return msg(
        "Estimated from {count:number} observations of {series:number} series, from {first:date} to "
        "{last:date}. Tax, costs, the spread and all that has no standard error are from “{base}”.",
        count=len(used),
        series=len({record.isin for record in used}),
        first=used[0].date,
        last=used[-1].date,
        base=base.title,
    )


class _NoticeDay:
    """The market as borrowers saw it when they gave notice for one term date."""

    def __init__(
        self, term_date: date, notice_months: int, records: list[Prepayment], base: ParameterSet
    ) -> None:
        self.records, self._parameters = records, base.parameters
        [self._day] = notice_dates((term_date,), notice_months)
        self._market = Market(base.currency, self._day)
        isins = {record.isin for record in records}
        self._debtors = debtors_on(self._day, isins)
        self._published = published_flows_on(self._day, series_among(isins))

    def observation(self, record: Prepayment, terms: Terms) -> Observation:
        flow = cash_flow(terms, self._day, published=self._published.get(record.isin))
        debtors = self._debtors.get(record.isin)
        if record.loan_size:
            cash_rate = None if record.cash_rate_pct is None else record.cash_rate_pct / 100
            groups: tuple[BorrowerGroup, ...] = (BorrowerGroup(1.0, record.loan_size, cash_rate),)
        elif debtors and self._day - debtors.as_of <= _FRESH_DEBTORS:
            groups = borrower_groups(debtors, flow.coupon_pct)
        else:
            raise InputError(
                msg("There is no loan size, and no debtor distribution from the half-year before.")
            )
        bond = CallableBond(flow, groups, float(terms.call_price), terms.notice_months)
        rates: ObservedRates | ZeroCurve
        if record.refinancing_rate_pct is not None and record.slope_pct is not None:
            rates = ObservedRates(record.refinancing_rate_pct / 100, record.slope_pct / 100)
        elif self._day - self._market.curve.date <= _FRESH_CURVE:
            rates = self._market.curve.zero_curve
        else:
            raise InputError(
                msg("There is no refinancing rate, and no curve from the month before the notice date.")
            )
        parameters = self._parameters
        if isinstance(rates, ZeroCurve) and (new_loan := self._market.new_loan):
            parameters = replace(parameters, refinancing_spread=new_loan.spread)
        ahead = outlook(bond, self._day, parameters, rates, not_before=record.date)
        if ahead is None or ahead.term_date != record.date:
            raise InputError(msg("That is not a term date on which the series can be prepaid."))
        return Observation(
            record.prepaid_pct / 100,
            ahead.years_left,
            ahead.slope,
            gains=tuple(group.gain for group in ahead.groups),
            loan_sizes=tuple(group.loan_size for group in ahead.groups),
            group_weights=tuple(group.weight for group in ahead.groups),
        )
