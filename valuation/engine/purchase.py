"""The cash value of a purchase sum (II and V)."""

from collections.abc import Iterator
from decimal import Decimal

from core.errors import InputError
from core.messages import Message, msg
from valuation.engine.basis import Basis
from valuation.engine.lines import Judged, judge_lines, usable
from valuation.engine.parameters import SAFE_LIMITS
from valuation.engine.remarks import remarks
from valuation.engine.results import PAR, SAFE, UNSAFE, WHOLE, ZERO, Limit, LineResult, Result, cut_at_oere
from valuation.engine.rules.verdict import Price, TwoPrices
from valuation.engine.sheet import Sheet
from valuation.engine.split import Mortgage, PriceNeededError, Split, Straddle, find_split

_MISPLACED = {
    "association_charge": msg("A charge to an owners' association is no part of a purchase sum."),
}
_OWNERS_MORTGAGE = msg(
    "An owner's mortgage is counted at 100. In a purchase sum, enter the debt that it secures."
)


def _fraction(price: Price | InputError) -> Decimal | None:
    return None if isinstance(price, InputError) else price.value / PAR


def _explain_formula(mortgage: Mortgage, straddle: Straddle, share: Decimal, sheet: Sheet) -> list[Message]:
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
    if sheet.assessed_value is None:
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
                "Safe debt = (g × assessed value − F) / kA = ({g:price} × {value:amount} − {F:amount}) / "
                "{kA:price} = {exact:2f}, rounded to {safe:amount} kr.",
                value=sheet.assessed_value,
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
    sheet: Sheet,
) -> LineResult:
    if place == split.wholly_safe and split.straddle:
        safe, unsafe = usable(prices.safe, entry), usable(prices.unsafe, entry)
        entry.use(safe)
        entry.use(unsafe)
        entry.explanation.append((_explain_formula, mortgage, split.straddle, share, sheet))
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
            entry.explanation.insert(-1, (_explain_side, side, start, reached, limit))


def value_purchase(sheet: Sheet, basis: Basis) -> Result:
    judged = judge_lines(sheet, basis, _MISPLACED)
    ranked = sorted(judged, key=lambda entry: entry.line.kind == "down_payment")
    parameter = SAFE_LIMITS[sheet.property_type]
    in_force = basis.parameters.on(parameter, sheet.date)
    share = in_force.value / PAR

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
        if entry.line.kind == "owners_mortgage":
            entry.warnings.append(_OWNERS_MORTGAGE)
        entry.use(price)
        result = results[entry.number] = entry.result(entry.part(WHOLE, entry.amount, price))
        between += result.cash_value

    try:
        split = find_split(mortgages, between, share, sheet.assessed_value)
    except PriceNeededError as needed:
        entry, prices = private[needed.index]
        usable(prices.safe if needed.safe else prices.unsafe, entry)
        raise
    for place, (entry, prices) in enumerate(private):
        results[entry.number] = _value_mortgage(entry, prices, mortgages[place], place, split, share, sheet)

    lines = [results[entry.number] for entry in judged]
    cash_value = sum([line.cash_value for line in lines], ZERO)
    of_value = cash_value if sheet.assessed_value is None else sheet.assessed_value
    limit = Limit(in_force.value, of_value, share * of_value)
    if len(private) > (split.straddle is not None):
        _explain_sides(ranked, results, limit.amount)
    return Result(
        sheet,
        cash_value,
        sum([entry.nominal for entry in judged], ZERO),
        basis.edition,
        lines,
        limit,
        None,
        [(_explain_total, sheet, basis, limit, cash_value)],
        *remarks(sheet, basis, judged),
        ((parameter, in_force),),
    )


def _explain_total(sheet: Sheet, basis: Basis, limit: Limit, cash_value: Decimal) -> tuple[Message, ...]:
    return (
        msg(
            "The buyer signed on {day:date}. The tables used are in force from {valid_from:date} (II).",
            day=sheet.date,
            valid_from=basis.edition.valid_from,
        ),
        msg(
            "The cash value is the sum of the lines, each in whole kroner: {total:amount} kr.",
            total=cash_value,
        ),
        msg(
            "Private mortgages are safe within {per_cent:rate} % of {what}, {value:amount} kr: "
            "that is {limit:amount} kr (II.B.1).",
            per_cent=limit.per_cent,
            what=msg("the cash value") if sheet.assessed_value is None else msg("the assessed value"),
            value=limit.of_value,
            limit=limit.amount,
        ),
    )
