"""Which price counts for a share on a valuation date, and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum

from bonds.pricing.notes.holdings import Adjustment, Holding, holding_on
from bonds.pricing.notes.terms import BasketShare, NoteTerms
from core.messages import Message, msg


@dataclass(frozen=True, slots=True)
class SharePrice:
    """One share's day. On a disrupted day a close does not count, even where there is one."""

    close: Decimal | None = None
    disrupted: bool = False
    agent_price: Decimal | None = None

    @property
    def usable(self) -> Decimal | None:
        return self.agent_price if self.disrupted else self.close


@dataclass(frozen=True, slots=True)
class History:
    """What is known at the close of `as_of`. Prices are by ISIN and day; later ones are ignored."""

    as_of: date
    prices: Mapping[tuple[str, date], SharePrice]
    adjustments: Sequence[Adjustment] = ()

    def holding(self, share: BasketShare, day: date) -> Holding:
        return holding_on(share, self.adjustments, min(day, self.as_of))


class Status(StrEnum):
    CLOSE = "close"
    AGENT = "agent"
    LIQUIDATED = "liquidated"
    PENDING = "pending"
    MISSING = "missing"


@dataclass(frozen=True, slots=True)
class Observation:
    """One share's price for the date `listed` in the terms.

    `day` is the trading day that counts or, while the observation is pending, the first that can.
    """

    listed: date
    day: date
    holding: Holding
    status: Status
    price: Decimal | None = None
    disrupted_days: int = 0

    @property
    def value(self) -> Decimal | None:
        """Return the price of what one original share has become."""
        return None if self.price is None else self.price * self.holding.units

    @property
    def problem(self) -> Message | None:
        if self.status != Status.MISSING:
            return None
        return msg(
            "{name} ({isin}) has no price that counts on {day:date}. Import the close, or mark the day "
            "as disrupted; on the last day of a postponement, import the agent's price.",
            name=self.holding.name,
            isin=self.holding.isin,
            day=self.day,
        )

    @property
    def remarks(self) -> list[Message]:
        """Return messages on how a market disruption changed this observation."""
        remarks = []
        if self.disrupted_days:
            remarks.append(msg("Postponed; disrupted trading days: {count}.", count=self.disrupted_days))
        if self.status == Status.AGENT:
            remarks.append(msg("It can be postponed no further, so the agent's price counts."))
        return remarks


def observe(terms: NoteTerms, share: BasketShare, listed: date, history: History) -> Observation:
    """Find the price that counts for a listed date, postponing it past disrupted days.

    A day without a price is missing. It is never assumed to be disrupted, as only the agent decides that.
    """
    day = terms.calendar.on_or_after(listed)
    postponed = 0
    while True:
        holding = history.holding(share, day)
        seen = Observation(listed, day, holding, Status.MISSING, disrupted_days=postponed)
        if not holding.units:
            return replace(seen, status=Status.LIQUIDATED, price=Decimal(0))
        if day > history.as_of:
            return replace(seen, status=Status.PENDING)
        price = history.prices.get((holding.isin, day), SharePrice())
        if price.disrupted and postponed < terms.postponement_days:
            day, postponed = terms.calendar.add_days(day, 1), postponed + 1
        elif price.usable is None:
            return seen
        else:
            return replace(seen, status=Status.AGENT if price.disrupted else Status.CLOSE, price=price.usable)
