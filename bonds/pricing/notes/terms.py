"""What a capped equity-basket note promises."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from bonds.conventions.schedule import TWO_DAY_SETTLEMENT_FROM
from bonds.pricing.notes.exchanges import EXCHANGES
from core.calendars import Calendar
from core.errors import InputError, Problem
from core.messages import Message, msg


@dataclass(frozen=True, slots=True)
class BasketShare:
    """A share in a note's basket. Weights are relative, so that three equal shares need no rounded thirds."""

    isin: str
    name: str
    weight: Decimal = Decimal(1)


@dataclass(frozen=True, slots=True, kw_only=True)
class NoteTerms:
    """A note that repays `nominal × (1 + participation × max(0, Σ weight × min(end/start − 1, cap)))`.

    A share's start and end are its mean prices over `start_dates` and `end_dates`.
    """

    isin: str
    name: str
    currency: str
    nominal: Decimal
    issue_price: Decimal
    issue_date: date
    maturity: date
    participation: Decimal
    cap_pct: Decimal
    shares: tuple[BasketShare, ...]
    start_dates: tuple[date, ...]
    end_dates: tuple[date, ...]
    exchange: str = "XSTO"
    postponement_days: int = 8
    participation_is_final: bool = True
    minimum_participation: Decimal | None = None
    commission_pct: Decimal = Decimal(0)
    minimum_commission_custody: Decimal = Decimal(0)
    minimum_commission_account: Decimal = Decimal(0)
    minimum_commission_online: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        if problems := [*self._faulty_amounts(), *self._faulty_basket(), *self._faulty_dates()]:
            raise InputError(*problems)

    @property
    def calendar(self) -> Calendar:
        return EXCHANGES[self.exchange]

    @property
    def weights(self) -> tuple[Decimal, ...]:
        """Return each share's part of the basket."""
        total = sum(share.weight for share in self.shares)
        return tuple(share.weight / total for share in self.shares)

    def settlement(self, trade_date: date) -> date:
        """Return the settlement date.

        A note that is traded before it is issued is paid for on the issue date.
        """
        lag = 2 if trade_date >= TWO_DAY_SETTLEMENT_FROM else 3
        return max(self.calendar.add_days(trade_date, lag), self.issue_date)

    @property
    def cautions(self) -> list[Message]:
        """Return a warning if the participation is so low that the issuer may have cancelled the issue."""
        if not (self.minimum_participation and self.participation < self.minimum_participation):
            return []
        message = msg(
            "The participation of {participation:number} is under {least:number}, at which the issuer may "
            "cancel the issue. Check that it is right, and that the note was issued.",
            participation=self.participation,
            least=self.minimum_participation,
        )
        return [message]

    def _faulty_amounts(self) -> Iterator[Problem]:
        for name in ("nominal", "issue_price", "participation", "cap_pct"):
            if getattr(self, name) <= 0:
                yield Problem(msg("This must be above zero."), field=name.removesuffix("_pct"))

    def _faulty_basket(self) -> Iterator[Problem]:
        isins = [share.isin for share in self.shares]
        if not isins or len(set(isins)) < len(isins):
            yield Problem(msg("A basket needs at least one share, and each only once."), field="share")
        if any(share.weight <= 0 for share in self.shares):
            yield Problem(msg("This must be above zero."), field="weight")
        if self.exchange not in EXCHANGES:
            message = msg(
                "The trading days of {exchange} are not known. Use one of {known}.",
                exchange=self.exchange,
                known=sorted(EXCHANGES),
            )
            yield Problem(message, field="exchange")

    def _faulty_dates(self) -> Iterator[Problem]:
        dates = [*self.start_dates, *self.end_dates]
        if not (self.start_dates and self.end_dates) or dates != sorted(set(dates)):
            message = msg("The start dates and then the end dates must rise, with at least one of each.")
            yield Problem(message, field="end_dates")
        elif self.maturity < dates[-1] or self.maturity <= self.issue_date:
            message = msg("The note must be repaid after it is issued, and not before its last end date.")
            yield Problem(message, field="maturity")
