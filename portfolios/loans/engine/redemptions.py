"""A loan is redeemed by buying its bonds or, if they are callable, by giving notice."""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from dateutil.relativedelta import relativedelta

from bonds.conventions.schedule import Schedule
from bonds.conventions.terms import NOTICE_MONTHS, PAR
from core.messages import Message, msg
from portfolios.loans.engine.plans import rounded

NEW_YEAR = datetime.date(2000, 1, 1)
_DAY = datetime.timedelta(days=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    """The borrower's right to repay. The money earns `deposit_rate_pct` until the term date."""

    coupon_pct: Decimal
    deposit_rate_pct: Decimal = Decimal(0)
    price: Decimal = PAR
    notice_months: int = NOTICE_MONTHS
    schedule: Schedule = Schedule(NEW_YEAR, 4)  # noqa: RUF009
    maturity: datetime.date | None = None


class Notice(NamedTuple):
    """A redemption by notice. `amount` is the bond debt at `price`; `cost` adds the interest difference."""

    term_date: datetime.date
    months: Decimal
    price: Decimal
    amount: Decimal
    interest_difference: Decimal
    cost: Decimal


@dataclass(frozen=True, slots=True)
class Redemption:
    """The cost of redeeming a loan, in whole kroner. `total` is the cheaper way plus the fees."""

    way: Literal["buying", "notice"]
    buying: Decimal
    notice: Notice | None
    fees: Decimal
    total: Decimal
    over_bond_debt: Decimal
    explanation: tuple[Message, ...]
    warnings: tuple[Message, ...]


def interest_difference(
    debt: Decimal, coupon_pct: Decimal, deposit_rate_pct: Decimal, months: Decimal
) -> Decimal:
    """Give the coupon that runs until the term date, less what the money earns meanwhile."""
    return rounded(debt * (coupon_pct - deposit_rate_pct) / 100 * months / 12)


def _months_until(day: datetime.date, term_date: datetime.date) -> Decimal:
    """Count whole months back from the term date, and the days left as a share of their month."""
    months = Schedule(term_date, 12)
    return rounded(Decimal(-months.position(day)), 4)


def by_notice(bond_debt: Decimal, day: datetime.date, call: Call) -> Notice:
    """Give notice on `day`, for the first term date that lies at least the notice period ahead."""
    earliest = day + relativedelta(months=call.notice_months)
    term_date = call.schedule.date_of(call.schedule.number_after(earliest - _DAY))
    price = call.price
    if call.maturity and term_date >= call.maturity:
        term_date, price = call.maturity, PAR
    months = _months_until(day, term_date)
    amount = rounded(bond_debt * price / PAR)
    difference = interest_difference(bond_debt, call.coupon_pct, call.deposit_rate_pct, months)
    return Notice(term_date, months, price, amount, difference, amount + difference)


def redemption(
    bond_debt: Decimal, price: Decimal, day: datetime.date, call: Call | None, fees: Decimal = Decimal(0)
) -> Redemption:
    """Find the cheaper way to redeem on `day`. `call` is None for a non-callable loan."""
    buying = rounded(bond_debt * price / PAR)
    steps = [
        msg(
            "Buying the bonds costs {bond_debt:amount} × {price:price} / 100 = {cost:amount}.",
            bond_debt=bond_debt,
            price=price,
            cost=buying,
        )
    ]
    notice, warnings = None, []
    if call:
        notice = by_notice(bond_debt, day, call)
        steps += _about_notice(bond_debt, day, call, notice)
        if day + relativedelta(months=call.notice_months) == notice.term_date:
            warnings.append(
                msg(
                    "This is the very last day for notice for {term_date:date}. Ask the lender whether its "
                    "own deadline has passed.",
                    term_date=notice.term_date,
                    code="last_day_for_notice",
                )
            )
    else:
        steps.append(msg("The loan is not callable, so it cannot be redeemed by notice."))
    cost = min(buying, notice.cost) if notice else buying
    total = rounded(cost + fees)
    steps.append(
        msg(
            "The lowest cost is {cost:amount}. With fees of {fees:amount} it comes to {total:amount}. The "
            "interest up to {day:date} is owed either way, and is not included.",
            cost=cost,
            fees=fees,
            total=total,
            day=day,
        )
    )
    return Redemption(
        way="buying" if cost == buying else "notice",
        buying=buying,
        notice=notice,
        fees=fees,
        total=total,
        over_bond_debt=rounded(total - bond_debt),
        explanation=tuple(steps),
        warnings=tuple(warnings),
    )


def _about_notice(bond_debt: Decimal, day: datetime.date, call: Call, notice: Notice) -> list[Message]:
    return [
        msg(
            "With {notice_months} months' notice from {day:date}, the bonds can first be repaid on "
            "{term_date:date}, in {months:number} months.",
            notice_months=call.notice_months,
            day=day,
            term_date=notice.term_date,
            months=notice.months,
        ),
        msg(
            "The interest difference is {bond_debt:amount} × (the coupon {coupon:rate} % − the deposit rate "
            "{deposit:rate} %) × {months:number} / 12 = {difference:amount}.",
            bond_debt=bond_debt,
            coupon=call.coupon_pct,
            deposit=call.deposit_rate_pct,
            months=notice.months,
            difference=notice.interest_difference,
        ),
        msg(
            "Notice costs {amount:amount} at a price of {price:price}, and {cost:amount} with the interest "
            "difference.",
            price=notice.price,
            amount=notice.amount,
            cost=notice.cost,
        ),
    ]
