"""The specific balance principle (§§ 25–29), and the limit on own securities under either principle."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from core.messages import Message, msg
from core.parameters.dated import Parameter
from portfolios.cover.engine import parameters, risks, shocks
from portfolios.cover.engine.outcomes import Outcome, whole
from portfolios.cover.engine.pool import Pool
from portfolios.cover.engine.positions import RESERVES, SAFE_RESERVES, Held, Role, Valued
from portfolios.cover.engine.shocks import Shock


def specific_tests(pool: Pool) -> Iterator[Outcome]:
    yield _rates(pool)
    yield from _deficits(pool)
    yield from _currencies(pool)
    yield _funded_alike(
        pool, "callable_loans", msg("Callable loans against callable bonds"), lambda v: v.callable
    )
    yield _funded_alike(pool, "index_loans", msg("Index loans against index bonds"), lambda v: v.index_linked)
    yield _options(pool)


def own_securities(pool: Pool) -> Outcome:
    own = [one for one in pool.held if pool.is_own_security(one)]
    risk = risks.largest_loss(own, shocks.SMALL, offset=False)
    return _within_base(
        pool, "own_securities", parameters.OWN_SECURITIES_LABEL, parameters.OWN_SECURITIES, risk, own
    )


def _within_base(
    pool: Pool, name: str, label: Message, limit: Parameter, risk: risks.Risk, held: Sequence[Held]
) -> Outcome:
    stated = pool.centre.capital_base
    base = pool.overcollateralisation if stated is None else float(stated)
    steps = [
        *risk.explanation,
        msg(
            "The limit is {share:number} % of the capital base of {base:amount} kr.",
            share=pool.basis.value_of(limit),
            base=whole(max(base, 0.0)),
        ),
    ]
    if stated is None:
        steps.append(msg("The centre states no capital base, so its overcollateralisation stands for it."))
    share = pool.share(limit)
    return Outcome(
        name,
        label,
        risk.amount,
        share * max(base, 0.0),
        steps,
        pool.gaps_in_cover(held) if stated is None else pool.gaps(held),
        cure_rate=share,
        owed_first=max(-base, 0.0),
        worst=risk.worst,
    )


def _rates(pool: Pool) -> Outcome:
    def loss(one: Held, shock: Shock) -> float:
        if one.valued.has_options and shock in shocks.SMALL:
            return risks.loss_in(one, shocks.FOR_OPTIONS[shocks.SMALL.index(shock)]) / 3
        return risks.loss_in(one, shock)

    balanced = [one for one in pool.held if not pool.is_own_security(one)]
    risk = risks.largest_loss(balanced, shocks.SMALL + shocks.TWISTS, offset=False, loss=loss)
    if any(one.valued.has_options for one in balanced):
        risk.explanation.append(
            msg(
                "In the parallel shocks, a position with an option counts with a third of its loss at 3 "
                "points."
            )
        )
    return _within_base(pool, "rates", parameters.RATES.label, parameters.SPECIFIC_RATES, risk, balanced)


def _deficits(pool: Pool) -> Iterator[Outcome]:
    first, safe = pool.basis.date, pool.market_value(SAFE_RESERVES)
    for name, label, last_year, limit in parameters.DEFICITS:
        last = pool.basis.date + relativedelta(years=last_year) if last_year else date.max - timedelta(1)
        outflow, day = pool.largest_outflow(first, last)
        step = msg(
            "The largest cumulative net outflow is {outflow:amount} kr, and the safe reserves are "
            "{safe:amount} kr.",
            outflow=whole(outflow),
            safe=whole(safe),
        )
        risk = risks.Risk(max(outflow - safe, 0.0), [Message("{day:date}", day=day)] if day else [], [step])
        yield _within_base(pool, name, label, limit, risk, pool.among(set(Role) - RESERVES))
        first = last + timedelta(1)


def _currencies(pool: Pool) -> Iterator[Outcome]:
    foreign = [one for one in pool.held if one.currency != risks.KRONER]
    inside = [one for one in foreign if one.currency in risks.VALUE_AT_RISK_CURRENCIES]
    positions = risks.foreign_positions(inside)
    amount = risks.value_at_risk(positions, pool.fx_history)
    method = msg(
        "It is the loss in ten days at 99 %, from three years' daily rates. The method is not confirmed."
    )
    risk = risks.Risk(amount or 0.0, [], [*risks.told(positions), method])
    label = parameters.VALUE_AT_RISK_LABEL
    outcome = _within_base(pool, "value_at_risk", label, parameters.VALUE_AT_RISK, risk, inside)
    if amount is None:
        short = msg(
            "The value at risk needs at least {count} daily changes in {currencies}. Import more exchange "
            "rates.",
            count=risks.LEAST_DAILY_CHANGES,
            currencies=list(positions),
        )
        outcome = replace(outcome, gaps=[*outcome.gaps, short])
    yield outcome

    outside = [one for one in foreign if one.currency not in risks.VALUE_AT_RISK_CURRENCIES]
    positions = risks.foreign_positions(outside)
    yield Outcome(
        "other_currencies",
        parameters.OTHER_CURRENCY.label,
        max(map(abs, positions.values()), default=0.0),
        float(pool.basis.value_of(parameters.OTHER_CURRENCY)),
        risks.told(positions),
        pool.gaps(outside),
        cure_rate=None,
    )


def _funded_alike(pool: Pool, name: str, label: Message, is_such: Callable[[Valued], bool]) -> Outcome:
    """Test that the nominal of the loans of one kind does not exceed that of the bonds of that kind."""
    loans, bonds = (
        sum(one.nominal for one in pool.among({role}) if is_such(one.valued))
        for role in (Role.LOANS, Role.ISSUED_BOND)
    )
    # A paper's kind is known as soon as it has a name, whether or not a model can price it.
    unknown = [one for one in pool.among({Role.LOANS, Role.ISSUED_BOND}) if not one.valued.name]
    step = msg("Such loans must be funded by bonds of the same kind. Both count at their nominal.")
    return Outcome(name, label, loans, bonds, [step], pool.gaps(unknown), cure_rate=None)


def _options(pool: Pool) -> Outcome:
    years = int(pool.basis.value_of(parameters.OPTION_YEARS))
    last = pool.basis.date + relativedelta(years=years)
    too_long = [one for one in pool.among({Role.OPTION}) if (one.position.terms.maturity or date.max) > last]
    step = msg(
        "A hedging option may run for {years} years at most. Those that run longer count.", years=years
    )
    nominal = sum(one.nominal for one in too_long)
    return Outcome(
        "options", msg("Hedging options that run too long"), nominal, 0.0, [step], pool.gaps(), cure_rate=None
    )
