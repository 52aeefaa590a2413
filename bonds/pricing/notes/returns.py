"""What an investor who subscribes and holds to maturity earns, after premium and commission."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from bonds.pricing.curves import years_between
from bonds.pricing.notes.redemption import redemption_amount, to_cents
from bonds.pricing.notes.terms import NoteTerms
from core.errors import InputError, Problem
from core.messages import msg


class Channel(StrEnum):
    """How the notes were subscribed, which decides the least commission."""

    CUSTODY = "custody"
    ACCOUNT = "account"
    ONLINE = "online"


@dataclass(frozen=True, slots=True)
class InvestorReturn:
    """An investor's result before tax. `break_even_pct` is None if no basket return covers the costs."""

    nominal: Decimal
    premium: Decimal
    commission: Decimal
    paid: Decimal
    repaid: Decimal
    gain: Decimal
    return_pct: Decimal
    yearly_return_pct: Decimal
    break_even_pct: Decimal | None


def least_commission(terms: NoteTerms, channel: Channel) -> Decimal:
    return {
        Channel.CUSTODY: terms.minimum_commission_custody,
        Channel.ACCOUNT: terms.minimum_commission_account,
        Channel.ONLINE: terms.minimum_commission_online,
    }[channel]


def investor_return(
    terms: NoteTerms, notes: int, channel: Channel, basket_return_pct: Decimal
) -> InvestorReturn:
    if notes < 1:
        raise InputError(Problem(msg("This must be above zero."), field="notes"))
    nominal = terms.nominal * notes
    placed = to_cents(nominal * terms.issue_price / 100)
    commission = to_cents(max(placed * terms.commission_pct / 100, least_commission(terms, channel)))
    paid = placed + commission
    repaid = redemption_amount(terms, basket_return_pct) * notes
    years = Decimal(years_between(terms.issue_date, terms.maturity))
    break_even = max((paid / nominal - 1) / terms.participation * 100, Decimal(0))
    return InvestorReturn(
        nominal=nominal,
        premium=placed - nominal,
        commission=commission,
        paid=paid,
        repaid=repaid,
        gain=repaid - paid,
        return_pct=(repaid / paid - 1) * 100,
        yearly_return_pct=((repaid / paid) ** (1 / years) - 1) * 100,
        break_even_pct=break_even if break_even <= terms.cap_pct else None,
    )
