"""The coupon and the remaining term at which a loan's price is looked up in a table (II.B, IV)."""

from decimal import ROUND_HALF_UP, Decimal

from core.errors import InputError, Problem
from core.messages import Message, msg
from tables.engine.terms import remaining_term
from valuation.engine.loan_fields import LOAN_FIELDS, given
from valuation.engine.sheet import Line

Explained = tuple[Message, ...]

_TERM_IS_STATED = msg("The remaining term is stated, so it is not worked out from the payment.")


def table_coupon(line: Line) -> tuple[Decimal, Explained]:
    coupon = given(line.coupon, "coupon")
    if line.highest_coupon is None:
        return coupon, ()
    highest = max(coupon, line.highest_coupon)
    why = msg(
        "A stepped loan counts at its highest remaining coupon, {coupon:rate} % (II.B).", coupon=highest
    )
    return highest, (why,)


def table_months(line: Line, debt: Decimal, helper_table: str = "D") -> tuple[int, Explained]:
    """Return the remaining term in months, as given or else worked out from what is paid on `debt`."""
    months, free = line.remaining_months, line.interest_only_months
    if months is None:
        return _unknown_term(line, debt, helper_table)
    stated = () if line.annual_payment is None and line.last_instalment is None else (_TERM_IS_STATED,)
    if not free:
        return months, stated
    if free > months:
        reason = msg("The interest-only period is longer than the remaining term that it is part of.")
        raise InputError(Problem(reason, field="interest_only_months"))
    why = msg(
        "The {free} interest-only months count within the whole remaining term of {months} months (II.B).",
        free=free,
        months=months,
    )
    return months, (*stated, why)


def _unknown_term(line: Line, debt: Decimal, helper_table: str) -> tuple[int, Explained]:
    if line.last_instalment is None and line.annual_payment is None:
        raise InputError(LOAN_FIELDS["remaining_months"].missing("remaining_months"))
    field = "annual_payment" if line.last_instalment is None else "last_instalment"
    try:
        if line.interest_only_months:
            raise InputError(msg("An interest-only loan's payment does not show its term. Enter the term."))
        if line.last_instalment is not None and line.annual_payment is not None:
            raise InputError(msg("Give the yearly payment or the last instalment, not both."))
        if not debt or not (line.last_instalment or line.annual_payment):
            raise InputError(msg("The term cannot be worked out from an amount of 0."))
        if line.last_instalment is not None:
            months, why = _from_instalment(debt, line.last_instalment)
        else:
            months, why = _from_payment(line, debt, helper_table)
    except InputError as error:
        raise error.at(field=field) from None
    return months, why


def _from_instalment(debt: Decimal, instalment: Decimal) -> tuple[int, Explained]:
    months = int((debt * 12 / (2 * instalment)).quantize(Decimal(1), ROUND_HALF_UP))
    why = msg(
        "Remaining term (IV): {debt:amount} / (2 × {instalment:amount}) = {years:4f} "
        "years, or {months} months.",
        debt=debt,
        instalment=instalment,
        years=debt / (2 * instalment),
        months=months,
    )
    return months, (why,)


def _from_payment(line: Line, debt: Decimal, helper_table: str) -> tuple[int, Explained]:
    if line.amortisation not in (None, "annuity"):
        raise InputError(msg("Only an annuity's term follows from its yearly payment. Enter the term."))
    payment = given(line.annual_payment, "annual_payment")
    per_cent = payment * 100 / debt
    term = remaining_term(helper_table, given(line.coupon, "coupon"), per_cent)
    why = msg(
        "The yearly payment is {payment:amount} / {debt:amount} = {per_cent:4f} % of the debt.",
        payment=payment,
        debt=debt,
        per_cent=per_cent,
    )
    return term.months, (why, *term.explanation)
