"""A note's basket as it stood on a day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from django.db.models import Max, QuerySet

from bonds.models import Quote
from bonds.notes.models import Note, ShareDay
from bonds.pricing.notes.observations import History, SharePrice
from bonds.pricing.notes.redemption import Basket, observe_basket
from core.messages import Message, msg

# A split of 3 for 2 or more moves the price at least this much overnight.
_SUSPECT_MOVE = Decimal("1.45")
_OVERNIGHT = timedelta(days=7)
_LOOK_BACK = timedelta(days=31)


@dataclass(frozen=True, slots=True)
class Standing:
    note: Note
    history: History
    basket: Basket

    @property
    def cautions(self) -> list[Message]:
        notes = [*self._unexplained_jumps(), *self.basket.terms.cautions]
        if self.note.indicative:
            message = msg(
                "The participation of {participation:number} is indicative. "
                "Import the one that the issuer set.",
                participation=self.note.participation,
            )
            notes.append(message)
        return notes

    def _unexplained_jumps(self) -> Iterator[Message]:
        """Warn of large overnight moves, which may be a split that is missing or entered upside down."""
        history = self.history
        days = sorted({day for _, day in history.prices})
        for result in self.basket.shares:
            holdings = [
                (day, history.holding(result.share, day)) for day in days if day <= result.ends[-1].day
            ]
            values = [
                (day, price * holding.units)
                for day, holding in holdings
                if holding.units and (price := history.prices.get((holding.isin, day), SharePrice()).usable)
            ]
            for (before, old), (day, new) in pairwise(values):
                if day - before <= _OVERNIGHT and max(old / new, new / old) >= _SUSPECT_MOVE:
                    yield msg(
                        "{name} moved from {old:2f} to {new:2f} on {day:date}, adjustments included. If that "
                        "was a corporate action, check the agent's adjustment.",
                        name=result.share.name,
                        old=old,
                        new=new,
                        day=day,
                    )


def standing_on(note: Note, day: date) -> Standing:
    terms = note.terms
    rows = _share_days(note).filter(date__range=(min(day, terms.start_dates[0]) - _LOOK_BACK, day))
    fields = rows.values_list("share", "date", "close", "disrupted", "agent_price", named=True)
    history = History(
        day,
        {(row.share, row.date): SharePrice(row.close, row.disrupted, row.agent_price) for row in fields},
        tuple(one.adjustment for one in note.adjustments.all()),
    )
    return Standing(note, history, observe_basket(terms, history))


def newest_day(note: Note, today: date) -> date:
    """Return the last day with a share price, so that the figures and their inputs belong together."""
    if today >= note.maturity:
        return note.maturity
    return _share_days(note).filter(date__lte=today).aggregate(day=Max("date"))["day"] or today


def newest_quote(note: Note, day: date) -> Quote | None:
    return Quote.objects.filter(isin=note.isin, date__lte=day).order_by("-date").first()


def _share_days(note: Note) -> QuerySet[ShareDay]:
    isins = [*(isin for isin, *_ in note.shares), *(one.new_share for one in note.adjustments.all())]
    return ShareDay.objects.filter(share__in=isins)
