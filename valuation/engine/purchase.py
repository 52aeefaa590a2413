"""The cash value of a purchase sum (II and V)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from core.errors import InputError
from core.messages import Message, msg
from valuation.engine import limits
from valuation.engine.basis import Basis
from valuation.engine.lines import Judged, judge_lines, usable
from valuation.engine.parameters import SAFE_LIMITS
from valuation.engine.remarks import remarks
from valuation.engine.results import PAR, SAFE, UNSAFE, WHOLE, ZERO, Limit, LineResult, Result, cut_at_oere
from valuation.engine.rules import LINE_KINDS
from valuation.engine.rules.verdict import Price, TwoPrices
from valuation.engine.sheet import Sheet
from valuation.engine.split import Mortgage, PriceNeededError, Split, Straddle, find_split


def _fraction(price: Price | InputError) -> Decimal | None:
    return None if isinstance(price, InputError) else price.value / PAR


def _explain_formula(
    mortgage: Mortgage, straddle: Straddle, share: Decimal, assessed_limit: Decimal | None
) -> list[Message]:
    figures = {
        "g": share,
        "F": straddle.ahead,
        "E": straddle.behind,
        "P": mortgage.debt,
        "kA": mortgage.safe_price,
        "kB": mortgage.unsafe_price,
        "exact": cut_at_oere(straddle.exact_safe_debt),
        "safe": straddle.safe_debt,
    }
    if assessed_limit is None:
        steps = [
            msg(
                "The limit runs through this mortgage (V). Before it ranks a cash value of F = {F:amount}, "
                "and after it E = {E:amount}. Its debt is P = {P:amount}, its prices are kA = {kA:price} and "
                "kB = {kB:price}, and the limit is g = {g:price}.",
                **figures,
            ),
            msg(
                "Safe debt = (g × (F + E + kB × P) − F) / (kB × g + kA × (1 − g)) = "
                "({g:price} × ({F:amount} + {E:amount} + {kB:price} × {P:amount}) − {F:amount}) / "
                "({kB:price} × {g:price} + {kA:price} × (1 − {g:price})) = {exact:2f}, "
                "rounded to {safe:amount} kr.",
                **figures,
            ),
        ]
    else:
        steps = [
            msg(
                "The limit runs through this mortgage. Before it ranks a cash value of F = {F:amount}.",
                **figures,
            ),
            msg(
                "Safe debt = (limit − F) / kA = ({limit:amount} − {F:amount}) / {kA:price} = {exact:2f}, "
                "rounded to {safe:amount} kr.",
                limit=assessed_limit,
                **figures,
            ),
        ]
    rest = mortgage.debt - straddle.safe_debt
    return [*steps, msg("Unsafe debt = {P:amount} − {safe:amount} = {rest:amount} kr.", rest=rest, **figures)]


def _value_mortgage(
    entry: Judged,
    prices: TwoPrices,
    mortgage: Mortgage,
    place: int,
    split: Split,
    share: Decimal,
    assessed_limit: Decimal | None,
) -> LineResult:
    if place == split.wholly_safe and split.straddle:
        safe, unsafe = usable(prices.safe, entry), usable(prices.unsafe, entry)
        entry.use(safe)
        entry.use(unsafe)
        entry.explanation.append(partial(_explain_formula, mortgage, split.straddle, share, assessed_limit))
        safe_debt = split.straddle.safe_debt
        return entry.result(
            entry.part(SAFE, safe_debt, safe), entry.part(UNSAFE, entry.amount - safe_debt, unsafe)
        )
    name, found = (SAFE, prices.safe) if place < split.wholly_safe else (UNSAFE, prices.unsafe)
    price = usable(found, entry)
    entry.use(price)
    return entry.result(entry.part(name, entry.amount, price))


def _explain_side(side: str, start: Decimal, reached: Decimal, limit: Decimal) -> Iterator[Message]:
    if side == SAFE:
        yield msg(
            "With all that ranks before it, it reaches {reached:amount} kr. The limit is {limit:amount} kr, "
            "so all of it is safe.",
            reached=reached,
            limit=limit,
        )
    else:
        yield msg(
            "What ranks before it is worth {start:amount} kr. The limit is {limit:amount} kr, "
            "so all of it is unsafe.",
            start=start,
            limit=limit,
        )


def _explain_sides(ranked: list[Judged], results: dict[int, LineResult], limit: Decimal) -> None:
    """Say, for each private mortgage that is not split, why it lies on its side of the limit."""
    reached = ZERO
    for entry in ranked:
        result = results[entry.number]
        start, reached = reached, reached + result.cash_value
        side = result.parts[0].part
        if side != WHOLE and len(result.parts) == 1:
            entry.explanation.insert(-1, partial(_explain_side, side, start, reached, limit))


def value_purchase(sheet: Sheet, basis: Basis, judged: list[Judged] | None = None) -> Result:
    judged = judged or judge_lines(sheet, basis)
    ranked = sorted(judged, key=lambda entry: LINE_KINDS[entry.line.kind].ranks_last)
    parameter = SAFE_LIMITS[sheet.property_type]
    in_force = basis.parameters.on(parameter, sheet.date)
    share = in_force.value / PAR
    parts = [] if sheet.assessed_value is None else limits.safe_limits(sheet, sheet.assessed_value, basis)
    assessed_limit = limits.together(parts).amount if parts else None

    results: dict[int, LineResult] = {}
    private: list[tuple[Judged, TwoPrices]] = []
    mortgages: list[Mortgage] = []
    between = ZERO
    for entry in ranked:
        price = entry.verdict.price
        if isinstance(price, TwoPrices):
            private.append((entry, price))
            mortgages.append(Mortgage(between, entry.amount, _fraction(price.safe), _fraction(price.unsafe)))
            between = ZERO
            continue
        entry.use(price)
        result = results[entry.number] = entry.result(entry.part(WHOLE, entry.amount, price))
        between += result.cash_value

    try:
        # An assessed value gives a limit in kroner, all of which is safe.
        split = find_split(mortgages, between, Decimal(1) if parts else share, assessed_limit)
    except PriceNeededError as needed:
        entry, prices = private[needed.index]
        usable(prices.safe if needed.safe else prices.unsafe, entry)
        raise
    for place, (entry, prices) in enumerate(private):
        results[entry.number] = _value_mortgage(
            entry, prices, mortgages[place], place, split, share, assessed_limit
        )

    lines = [results[entry.number] for entry in judged]
    cash_value = sum([line.cash_value for line in lines], ZERO)
    limit = limits.together(parts) if parts else Limit(in_force.value, cash_value, share * cash_value)
    only_mortgage_is_split = len(private) == 1 and split.straddle is not None
    if private and not only_mortgage_is_split:
        _explain_sides(ranked, results, limit.amount)
    warnings, reservations = remarks(sheet, basis, judged)
    return Result(
        sheet,
        cash_value,
        nominal_price=sum([entry.nominal for entry in judged], ZERO),
        edition=basis.edition,
        lines=lines,
        limit=limit,
        explanation=[partial(_explain_total, sheet, basis, limit, cash_value, parts)],
        warnings=warnings,
        reservations=reservations,
        parameters=limits.parameters_used(parts) if parts else ((parameter, in_force),),
    )


def _explain_total(
    sheet: Sheet, basis: Basis, limit: Limit, cash_value: Decimal, parts: list[limits.Measured]
) -> Iterator[Message]:
    yield msg(
        "The buyer signed on {day:date}. The tables used are in force from {valid_from:date} (II).",
        day=sheet.date,
        valid_from=basis.edition.valid_from,
    )
    yield msg(
        "The cash value is the sum of the lines, each in whole kroner: {total:amount} kr.", total=cash_value
    )
    if len(parts) > 1:
        yield from (part.explanation for part in parts)
        yield msg("The two parts' limits add up to {limit:amount} kr.", limit=limit.amount)
        return
    yield msg(
        "Private mortgages are safe within {per_cent:rate} % of {what}, {value:amount} kr: "
        "that is {limit:amount} kr (II.B.1).",
        per_cent=limit.per_cent,
        what=msg("the assessed value") if parts else msg("the cash value"),
        value=limit.of_value,
        limit=limit.amount,
    )
