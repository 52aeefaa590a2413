"""The redemption amount, share by share."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from bonds.pricing.notes.holdings import check_adjustments
from bonds.pricing.notes.observations import History, Observation, Status, observe
from bonds.pricing.notes.terms import BasketShare, NoteTerms
from core.errors import InputError, Problem
from core.messages import msg


@dataclass(frozen=True, slots=True)
class ShareResult:
    """One share's prices and return. Each figure is None until all the prices behind it are known."""

    share: BasketShare
    weight: Decimal
    cap_pct: Decimal
    starts: tuple[Observation, ...]
    ends: tuple[Observation, ...]

    @property
    def observations(self) -> tuple[Observation, ...]:
        return self.starts + self.ends

    @property
    def weight_pct(self) -> Decimal:
        return self.weight * 100

    @property
    def starts_known(self) -> int:
        return sum(observation.price is not None for observation in self.starts)

    @property
    def ends_known(self) -> int:
        return sum(observation.price is not None for observation in self.ends)

    @property
    def start_price(self) -> Decimal | None:
        return _mean(self.starts)

    @property
    def end_price(self) -> Decimal | None:
        return _mean(self.ends)

    @property
    def return_pct(self) -> Decimal | None:
        start, end = self.start_price, self.end_price
        return None if not start or end is None else (end / start - 1) * 100

    @property
    def counted_pct(self) -> Decimal | None:
        """Return the return after the cap. There is no floor on a single share."""
        return None if self.return_pct is None else min(self.return_pct, self.cap_pct)

    @property
    def capped(self) -> bool:
        return self.counted_pct == self.cap_pct

    @property
    def contribution_pct(self) -> Decimal | None:
        return None if self.counted_pct is None else self.weight * self.counted_pct


@dataclass(frozen=True, slots=True)
class Basket:
    terms: NoteTerms
    shares: tuple[ShareResult, ...]

    @property
    def problems(self) -> list[Problem]:
        """Return the prices that should be known by now but are missing."""
        problems = [
            Problem(observation.problem, code="missing_price")
            for result in self.shares
            for observation in result.observations
            if observation.problem
        ]
        for result in self.shares:
            if result.start_price == 0:
                message = msg(
                    "{name} was liquidated by the first start date and has no start price. Import the "
                    "agent's replacement instead.",
                    name=result.share.name,
                )
                problems.append(Problem(message, code="no_start_price"))
        return problems

    @property
    def return_pct(self) -> Decimal | None:
        parts = [result.contribution_pct for result in self.shares]
        return None if None in parts else sum(filter(None, parts), Decimal(0))

    @property
    def redemption(self) -> Decimal | None:
        """Return the amount that one note repays, or None until the basket's return is known."""
        return None if self.return_pct is None else redemption_amount(self.terms, self.return_pct)

    @property
    def open_shares(self) -> dict[str, str]:
        """Return the names, by ISIN, of the shares that have a price still to come."""
        return {
            observation.holding.isin: observation.holding.name
            for result in self.shares
            for observation in result.observations
            if observation.status == Status.PENDING
        }

    def require_complete(self) -> None:
        if problems := self.problems:
            raise InputError(*problems)


def observe_basket(terms: NoteTerms, history: History) -> Basket:
    check_adjustments(terms, history.adjustments)
    return Basket(
        terms,
        tuple(
            ShareResult(
                share,
                weight,
                terms.cap_pct,
                tuple(observe(terms, share, day, history) for day in terms.start_dates),
                tuple(observe(terms, share, day, history) for day in terms.end_dates),
            )
            for share, weight in zip(terms.shares, terms.weights, strict=True)
        ),
    )


def redemption_amount(terms: NoteTerms, basket_return_pct: Decimal) -> Decimal:
    """Return what one note repays on a basket return in per cent, which cannot be above the shares' cap."""
    counted = min(max(basket_return_pct, Decimal(0)), terms.cap_pct)
    return to_cents(terms.nominal * (1 + terms.participation * counted / 100))


def to_cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def _mean(observations: Sequence[Observation]) -> Decimal | None:
    values = [observation.value for observation in observations]
    return None if None in values else sum(filter(None, values), Decimal(0)) / len(values)
