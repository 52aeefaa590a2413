"""The general balance principle: risks within shares of the overcollateralisation (§§ 7–12)."""

from collections.abc import Iterator, Sequence

from dateutil.relativedelta import relativedelta

from core.messages import Message, msg
from portfolios.cover.engine import parameters, risks, shocks
from portfolios.cover.engine.outcomes import Outcome, whole
from portfolios.cover.engine.pool import Pool
from portfolios.cover.engine.positions import Held, Role


def general_tests(pool: Pool) -> Iterator[Outcome]:
    balanced = [one for one in pool.held if not pool.is_own_security(one)]
    for name, shares, own in (
        ("rates", parameters.RATES, shocks.SMALL),
        ("severe_rates", parameters.SEVERE_RATES, shocks.LARGE + shocks.TWISTS),
        ("volatility", parameters.VOLATILITY, shocks.VOLATILITIES),
    ):
        yield _within_shares(pool, name, shares, risks.largest_loss(balanced, own, offset=True), balanced)
    yield from _currencies(pool)
    yield _interest(pool)
    yield _present_value(pool)


def _within_shares(
    pool: Pool, name: str, shares: parameters.Shares, risk: risks.Risk, held: Sequence[Held]
) -> Outcome:
    of_excess = shares.of_excess
    if pool.is_commercial_bank and shares.of_commercial_bank:
        of_excess = shares.of_commercial_bank
    limit = pool.share(shares.of_mandatory) * pool.mandatory + pool.share(of_excess) * pool.excess
    per_cent, excess = pool.basis.value_of(of_excess), whole(pool.excess)
    step: Message = msg(
        "The limit is {of_mandatory:number} % of the mandatory overcollateralisation of {mandatory:amount} "
        "kr and {of_excess:number} % of the excess of {excess:amount} kr.",
        of_mandatory=pool.basis.value_of(shares.of_mandatory),
        mandatory=whole(pool.mandatory),
        of_excess=per_cent,
        excess=excess,
    )
    if pool.is_commercial_bank:
        step = msg(
            "The limit is {share:number} % of the overcollateralisation of {excess:amount} kr.",
            share=per_cent,
            excess=excess,
        )
    return Outcome(
        name,
        shares.label,
        risk.amount,
        limit,
        [*risk.explanation, step],
        pool.gaps_in_cover(held),
        cure_rate=pool.share(of_excess),
        owed_first=max(pool.mandatory - pool.overcollateralisation, 0.0),
        worst=risk.worst,
    )


def _currencies(pool: Pool) -> Iterator[Outcome]:
    """Yield the tests of currency risk.

    A mortgage bank has one limit for euro and one for the rest. A commercial bank has one for all.
    """
    foreign = [one for one in pool.held if one.currency != risks.KRONER]
    groups = {"currencies": (parameters.CURRENCIES, foreign)}
    if not pool.is_commercial_bank:
        groups = {
            "euro": (parameters.EURO, [one for one in foreign if one.currency == risks.EURO]),
            "currencies": (
                parameters.CURRENCIES._replace(label=msg("Currency risk outside euro")),
                [one for one in foreign if one.currency != risks.EURO],
            ),
        }
    for name, (shares, held) in groups.items():
        risk = risks.currency_loss(risks.foreign_positions(held), pool.basis.date)
        yield _within_shares(pool, name, shares, risk, held)


def _interest(pool: Pool) -> Outcome:
    end = pool.basis.date + relativedelta(years=1)
    amounts = [
        amount
        for one in pool.held
        for paid in one.valued.payments
        if paid.date <= end
        for amount in (one.kroner(paid.interest), -one.kroner(paid.interest_paid))
    ]
    amounts.append(pool.nominal({Role.LOANS}) * float(pool.centre.margin_pct) / 100)
    step = msg(
        "Interest received, with a margin of {margin:number} % on the loans, must exceed interest paid until "
        "{day:date}. A breach is cured by more income, and not by a set amount of capital.",
        margin=pool.centre.margin_pct,
        day=end,
    )
    return _in_and_out(pool, "interest", msg("Interest over 12 months"), amounts, step, cure_rate=None)


def _present_value(pool: Pool) -> Outcome:
    step = msg("The present value of all payments in must exceed that of all payments out.")
    values = [one.value_in(shocks.BASE) for one in pool.held]
    return _in_and_out(pool, "present_value", msg("Present value"), values, step, cure_rate=1.0)


def _in_and_out(
    pool: Pool, name: str, label: Message, amounts: list[float], step: Message, cure_rate: float | None
) -> Outcome:
    out, coming = -sum(min(amount, 0.0) for amount in amounts), sum(max(amount, 0.0) for amount in amounts)
    return Outcome(name, label, out, coming, [step], pool.gaps(pool.held), cure_rate, must_exceed=True)
