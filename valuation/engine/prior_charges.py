"""The weight of what ranks before a new loan, and the room that is left for it (III)."""

from decimal import Decimal

from dateutil.relativedelta import relativedelta

from core.errors import InputError, Problem
from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter
from valuation.engine import parameters
from valuation.engine.basis import Basis
from valuation.engine.lines import Judged, judge_lines, usable
from valuation.engine.remarks import remarks
from valuation.engine.results import PAR, SAFE, WHOLE, ZERO, Limit, LineResult, Result, whole_kroner
from valuation.engine.rules.verdict import Price, TwoPrices
from valuation.engine.sheet import Sheet

_MISPLACED = {"down_payment": msg("A down payment is not a charge on the property.")}
_NEW_LOANS = ("new_cash_loan", "new_bond_loan", "new_index_loan")
_LONGEST_TERM_YEARS = 30
_LONGEST_INTEREST_ONLY_YEARS = 10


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
        entry.warnings.append(msg("No forced-sale clause is stated, so the mortgage weighs its full debt."))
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
    if entry.line.kind in _NEW_LOANS:
        entry.warnings.append(
            msg("It is counted as a new loan. Once paid out, it weighs as an existing one.")
        )
    return entry.result(entry.part(name, entry.amount, price))


def _weigh_association(entry: Judged, allowance_left: Decimal | None) -> LineResult:
    """The allowance is used up from the top. It is None where the new loan's funding gives none."""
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
    return entry.result(entry.part(WHOLE, counted, Price(PAR)))


def _allowance(sheet: Sheet, basis: Basis, first_charge: Judged) -> DatedValue | None:
    if sheet.funding is None:
        reason = msg("State the new loan's funding: only RO loans get the allowance for association charges.")
        raise InputError(Problem(reason, code="missing", field="funding"))
    if sheet.funding != "ro":
        return None
    allowance = basis.parameters.on(parameters.ASSOCIATION_ALLOWANCE, sheet.date)
    if allowance.valid_from < sheet.date - relativedelta(years=1):
        first_charge.warnings.append(
            msg(
                "The allowance of {amount:amount} kr dates from {day:date}. It is indexed yearly, "
                "so a newer one should be entered.",
                amount=allowance.value,
                day=allowance.valid_from,
            )
        )
    return allowance


def _lending_limit(sheet: Sheet) -> Parameter:
    kind = sheet.property_type
    long_loan = (sheet.new_loan_years or 0) > _LONGEST_TERM_YEARS or (
        sheet.new_loan_interest_only_years or 0
    ) > _LONGEST_INTEREST_ONLY_YEARS
    if kind == "dwelling" and long_loan:
        return parameters.LONG_LOAN_LIMIT
    if kind == "holiday_home" and sheet.commercially_let:
        return parameters.LET_HOLIDAY_HOME_LIMIT
    if kind in ("commercial", "farm") and sheet.extra_collateral:
        return parameters.EXTRA_COLLATERAL_LIMIT
    return parameters.LENDING_LIMITS[kind]


def _explain_room(parameter: Parameter, limit: Limit, weight: Decimal, room: Decimal) -> list[Message]:
    steps = [
        msg(
            "{label}: {per_cent:rate} % of the assessed value, {value:amount} kr, is {limit:amount} kr.",
            label=parameter.label,
            per_cent=limit.per_cent,
            value=limit.of_value,
            limit=limit.amount,
        )
    ]
    if parameter is parameters.LENDING_LIMITS["dwelling"]:
        steps.append(msg("That limit holds for a term of at most 30 years, with at most 10 interest-only."))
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


def value_prior_charges(sheet: Sheet, basis: Basis) -> Result:
    judged = judge_lines(sheet, basis, _MISPLACED)
    used: list[tuple[Parameter, DatedValue]] = []
    allowance_left = None
    first_charge = next((entry for entry in judged if entry.line.kind == "association_charge"), None)
    if first_charge and (allowance := _allowance(sheet, basis, first_charge)):
        used.append((parameters.ASSOCIATION_ALLOWANCE, allowance))
        allowance_left = allowance.value

    lines = []
    for entry in judged:
        if entry.line.kind != "association_charge":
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
    limit = room = None
    if sheet.assessed_value is not None:
        parameter = _lending_limit(sheet)
        in_force = basis.parameters.on(parameter, sheet.date)
        used.append((parameter, in_force))
        ceiling = whole_kroner(in_force.value * sheet.assessed_value / PAR)
        limit, room = Limit(in_force.value, sheet.assessed_value, ceiling), max(ZERO, ceiling - weight)
        explanation += _explain_room(parameter, limit, weight, room)
    nominal = sum([entry.nominal for entry in judged], ZERO)
    return Result(
        sheet,
        weight,
        nominal,
        basis.edition,
        lines,
        limit,
        room,
        explanation,
        *remarks(sheet, basis, judged),
        used,
    )
