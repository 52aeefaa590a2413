"""The weight of what ranks before a new loan, and the room that is left for it (III)."""

from decimal import ROUND_DOWN, Decimal

from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter
from valuation.engine import limits
from valuation.engine.allowance import allowance_for
from valuation.engine.basis import Basis
from valuation.engine.lines import Judged, judge_lines, usable
from valuation.engine.parameters import ASSOCIATION_ALLOWANCE
from valuation.engine.placing import Placed
from valuation.engine.property_types import RO, SDO
from valuation.engine.remarks import remarks
from valuation.engine.results import (
    PAR,
    SAFE,
    WHOLE,
    ZERO,
    Limit,
    LineResult,
    Result,
    cut_at_oere,
    whole_kroner,
)
from valuation.engine.rules import LINE_KINDS
from valuation.engine.rules.verdict import Price, TwoPrices
from valuation.engine.sheet import Sheet

_NO_CLAUSE = Placed(
    msg(
        "No forced-sale clause is stated, so the mortgage weighs its full debt.", code="no_forced_sale_clause"
    ),
    "forced_sale_clause",
)
_AGREED_IN_A_SALE = Placed(
    msg(
        "An agreed redemption price belongs to a sale (I). It is used, but check that it still holds.",
        code="price_agreed_in_a_sale",
    ),
    "favourable_price",
)
_ORDINARY_TERM = msg("That limit holds for a term of at most 30 years, with at most 10 interest-only.")
_NO_VALUE = Placed(
    msg(
        "The largest principal needs an assessed value, so the new loan's price was not used.",
        code="field_not_used",
    ),
    "new_loan_price",
)


def _at_least_nominal(entry: Judged, price: Price) -> Price:
    clause = entry.line.forced_sale_clause
    if price.value >= PAR:
        return price
    if clause:
        entry.explanation.append(
            msg("It has a forced-sale clause, so it may weigh less than its debt (III).")
        )
        return price
    if clause is None:
        entry.warnings.append(_NO_CLAUSE)
    entry.explanation.append(
        msg(
            "Without a forced-sale clause it weighs at least its debt: the price is 100, not "
            "{price:price} (III).",
            price=price.value,
        )
    )
    return Price(PAR, price.table)


def _weigh(entry: Judged) -> LineResult:
    name, price = WHOLE, entry.verdict.price
    if isinstance(price, TwoPrices):
        entry.explanation.append(msg("As a prior charge, all of it counts as safe (III)."))
        name, price = SAFE, usable(price.safe, entry)
    entry.use(price)
    if entry.verdict.private and price is not None:
        price = _at_least_nominal(entry, price)
    if entry.line.favourable_price is not None:
        entry.warnings.append(_AGREED_IN_A_SALE)
    return entry.result(entry.part(name, entry.amount, price))


def _weigh_association(entry: Judged, allowance_left: Decimal | None) -> LineResult:
    """Weigh a charge to an owners' association, less what earlier charges have left of the allowance.

    `allowance_left` is in kroner. It is None where the new loan's funding gives no allowance.
    """
    counted = entry.amount - min(entry.amount, allowance_left or ZERO)
    entry.explanation.append(
        msg("The new loan is SDO- or SDRO-funded, and so gets no allowance.")
        if allowance_left is None
        else msg(
            "Of the allowance, {left:amount} kr is left for this charge of {debt:amount} kr, "
            "so {counted:amount} kr counts.",
            left=allowance_left,
            debt=entry.amount,
            counted=counted,
        )
    )
    result = entry.result(entry.part(WHOLE, counted, Price(PAR)))
    return result._replace(allowance=entry.amount - counted or None)


def _explain_room(
    sheet: Sheet, parts: list[limits.Measured], limit: Limit, weight: Decimal, room: Decimal
) -> list[Message]:
    steps = [part.explanation for part in parts]
    if len(parts) > 1:
        steps.append(msg("The two parts' limits add up to {limit:amount} kr.", limit=limit.amount))
    is_ordinary = any(p.kind.if_long_sdo_loan and p.parameter is p.kind.lending_limit for p in parts)
    if is_ordinary and sheet.funding != RO:
        steps.append(_ORDINARY_TERM)
    steps.append(
        msg(
            "Room for a new loan: {limit:amount} − {weight:amount} = {room:amount} kr.",
            limit=limit.amount,
            weight=weight,
            room=room,
        )
        if room
        else msg("The prior charges fill the lending limit, so there is no room for a new loan.")
    )
    return steps


def _largest_principal(room: Decimal, price: Decimal) -> tuple[Decimal, Message]:
    """Find the largest principal, in kroner, of a new bond loan that is sold at `price` per 100.

    The room limits the new loan's cash proceeds before costs (BEK 416/2017 § 23).
    """
    exact = room * PAR / price
    principal = exact.quantize(Decimal(1), ROUND_DOWN)
    return principal, msg(
        "Largest principal of a new bond loan: {room:amount} / {price:price} × 100 = {exact:amount}, rounded "
        "down to {principal:amount} kr.",
        room=room,
        price=price,
        exact=cut_at_oere(exact),
        principal=principal,
    )


def value_prior_charges(sheet: Sheet, basis: Basis, judged: list[Judged] | None = None) -> Result:
    judged = judged or judge_lines(sheet, basis)
    used: list[tuple[Parameter, DatedValue]] = []
    allowance_left = None
    first_charge = next((entry for entry in judged if LINE_KINDS[entry.line.kind].gets_allowance), None)
    if first_charge and (allowance := allowance_for(sheet, basis)):
        used.append((ASSOCIATION_ALLOWANCE, allowance.in_force))
        first_charge.explanation.append(allowance.explanation)
        first_charge.warnings += allowance.warnings
        allowance_left = allowance.in_force.value

    lines = []
    for entry in judged:
        if not LINE_KINDS[entry.line.kind].gets_allowance:
            lines.append(_weigh(entry))
            continue
        lines.append(_weigh_association(entry, allowance_left))
        if allowance_left:
            allowance_left = max(ZERO, allowance_left - entry.amount)

    weight = sum([line.cash_value for line in lines], ZERO)
    explanation = [
        msg(
            "The offer is made on {day:date}. The tables used are in force from {valid_from:date} (III).",
            day=sheet.date,
            valid_from=basis.edition.valid_from,
        ),
        msg(
            "The prior charges weigh the sum of the lines, each in whole kroner: {total:amount} kr.",
            total=weight,
        ),
    ]
    warnings, reservations = remarks(sheet, basis, judged)
    warnings += limits.funding_cautions(sheet, basis)
    limit = room = principal = None
    if sheet.assessed_value is not None:
        parts = limits.lending_limits(sheet, sheet.assessed_value, basis, sheet.funding or SDO)
        used += limits.parameters_used(parts)
        limit = limits.together(parts)
        limit = limit._replace(amount=whole_kroner(limit.amount))
        room = max(ZERO, limit.amount - weight)
        explanation += _explain_room(sheet, parts, limit, weight, room)
        if sheet.new_loan_price is not None:
            principal, why = _largest_principal(room, sheet.new_loan_price)
            explanation.append(why)
    elif sheet.new_loan_price is not None:
        warnings.append(_NO_VALUE)
    nominal = sum([entry.nominal for entry in judged], ZERO)
    return Result(
        sheet,
        cash_value=weight,
        nominal_price=nominal,
        edition=basis.edition,
        lines=lines,
        limit=limit,
        room=room,
        explanation=explanation,
        warnings=warnings,
        reservations=reservations,
        parameters=used,
        max_principal=principal,
    )
