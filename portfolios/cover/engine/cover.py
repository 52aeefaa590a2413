"""The tests of a centre's cover: its size, its reserves and its liquidity."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

from core.messages import Message, msg
from portfolios.cover.engine import parameters
from portfolios.cover.engine.outcomes import Outcome, whole
from portfolios.cover.engine.pool import Pool
from portfolios.cover.engine.positions import RESERVES, SAFE_RESERVES, SWAPS, Role


def cover_tests(pool: Pool) -> Iterator[Outcome]:
    yield _cover(pool)
    if not pool.is_commercial_bank:
        yield _mandatory(pool)
    if pool.centre.bond_type != "ro":
        yield _supplementary(pool)
    yield _credit_institutions(pool)
    yield _safe_reserves(pool)
    if pool.share(parameters.NOMINAL_EXCESS):
        yield _nominal_cover(pool)
    if days := int(pool.basis.value_of(parameters.BUFFER_DAYS)):
        yield _liquidity_buffer(pool, days)


def _cover(pool: Pool) -> Outcome:
    steps = [
        msg(
            "The cover is {loans:amount} kr of eligible loans, {reserves:amount} kr of reserves and "
            "{swaps:amount} kr of swaps. It must exceed the bonds' market value of {bonds:amount} kr.",
            loans=whole(pool.loans.eligible),
            reserves=whole(pool.reserves),
            swaps=whole(pool.cover - pool.loans.eligible - pool.reserves),
            bonds=whole(pool.bonds),
        )
    ]
    if amount := whole(pool.loans.repriced_by):
        steps.append(
            msg(
                "The loans count at the same prices as the bonds here, which changes their eligible part by "
                "{amount:amount} kr.",
                amount=amount,
            )
        )
    if pool.loans.without_price:
        amount = whole(pool.loans.without_price)
        steps.append(
            msg("Loans of {amount:amount} kr have no price, and count at their nominal.", amount=amount)
        )
    if whole(pool.excess_claims):
        steps.append(
            msg(
                "{amount:amount} kr of claims on credit institutions are over their limit, and do not count.",
                amount=whole(pool.excess_claims),
            )
        )
    return Outcome(
        "cover",
        msg("Cover for the bonds"),
        pool.bonds,
        pool.cover,
        steps,
        pool.gaps_in_cover(),
        must_exceed=True,
    )


def _mandatory(pool: Pool) -> Outcome:
    step = msg(
        "{share:number} % of risk-weighted assets of {assets:amount} kr. Loans on housing weigh "
        "{residential:number} %, and other loans {commercial:number} %.",
        share=pool.basis.value_of(parameters.MANDATORY),
        assets=whole(pool.risk_weighted_assets),
        residential=pool.centre.residential_weight_pct,
        commercial=pool.centre.commercial_weight_pct,
    )
    label = msg("Mandatory overcollateralisation")
    return Outcome(
        "mandatory", label, pool.mandatory, pool.overcollateralisation, [step], pool.gaps_in_cover()
    )


def _supplementary(pool: Pool) -> Outcome:
    step = msg(
        "The loans' shortfalls are held against the reserves. What those leave uncovered is the need for "
        "junior bonds."
    )
    label = msg("Supplementary collateral")
    return Outcome(
        "supplementary_collateral", label, pool.loans.shortfall, pool.reserves, [step], pool.gaps()
    )


def _credit_institutions(pool: Pool) -> Outcome:
    step = msg(
        "At most {share:number} % of the bonds' nominal of {nominal:amount} kr, and for SDO only. A breach "
        "is cured by moving the excess to other assets.",
        share=pool.basis.value_of(parameters.CREDIT_INSTITUTIONS),
        nominal=whole(pool.nominal({Role.ISSUED_BOND})),
    )
    claims, label = pool.market_value({Role.CREDIT_INSTITUTION}), msg("Claims on credit institutions")
    return Outcome("credit_institutions", label, claims, pool.allowed_claims, [step], pool.gaps())


def _safe_reserves(pool: Pool) -> Outcome:
    share, reserves = pool.share(parameters.SAFE_RESERVES), pool.market_value(RESERVES)
    step = msg(
        "At least {share:number} % of the reserves of {reserves:amount} kr must be government bonds, covered "
        "bonds or central bank deposits. New capital is taken to be placed in those.",
        share=pool.basis.value_of(parameters.SAFE_RESERVES),
        reserves=whole(reserves),
    )
    safe, label = pool.market_value(SAFE_RESERVES), msg("Safe reserves")
    return Outcome("safe_reserves", label, share * reserves, safe, [step], pool.gaps(), cure_rate=1 - share)


def _nominal_cover(pool: Pool) -> Outcome:
    bonds = pool.nominal({Role.ISSUED_BOND})
    claims = min(pool.nominal({Role.CREDIT_INSTITUTION}), pool.allowed_claims)
    cover = pool.loans.eligible_nominal + pool.nominal(RESERVES - {Role.CREDIT_INSTITUTION}) + claims
    step = msg(
        "The nominal of eligible loans and reserves must be {share:number} % above the bonds' nominal of "
        "{nominal:amount} kr. This limit is not confirmed.",
        share=pool.basis.value_of(parameters.NOMINAL_EXCESS),
        nominal=whole(bonds),
    )
    needed = bonds * (1 + pool.share(parameters.NOMINAL_EXCESS))
    return Outcome("nominal_cover", parameters.NOMINAL_EXCESS.label, needed, cover, [step], pool.gaps())


def is_match_funded(pool: Pool) -> bool:
    """Return whether each paper's loans equal its issued bonds to the krone, and there are no swaps."""
    net: Counter[object] = Counter()
    for one in pool.among({Role.LOANS, Role.ISSUED_BOND}):
        net[one.position.terms] += round(one.position.sign * one.indexed_nominal * 100)
    return not pool.among(SWAPS) and all(abs(oere) < 100 for oere in net.values())


def _liquidity_buffer(pool: Pool, days: int) -> Outcome:
    label, liquid, today = msg("Liquidity buffer"), pool.market_value(SAFE_RESERVES), pool.basis.date
    if is_match_funded(pool):
        step = msg("The centre is match-funded, so it needs no liquidity buffer.")
        return Outcome("liquidity_buffer", label, 0.0, liquid, [step], pool.gaps())
    outflow, day = pool.largest_outflow(today, today + timedelta(days))
    step = msg("Safe reserves must cover the largest cumulative net outflow within {days} days.", days=days)
    worst = [Message("{day:date}", day=day)] if day else []
    gaps = pool.gaps(pool.among(set(Role) - RESERVES))
    return Outcome("liquidity_buffer", label, outflow, liquid, [step], gaps, worst=worst)
