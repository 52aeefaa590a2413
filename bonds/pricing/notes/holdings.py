"""What one original share has become through the calculation agent's adjustments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum

from bonds.pricing.notes.terms import BasketShare, NoteTerms
from core.errors import InputError, Problem
from core.messages import Message, msg


class Action(StrEnum):
    RATIO = "ratio"  # a split, a rights issue, an extraordinary dividend
    REPLACEMENT = "replacement"  # a merger, a takeover, a delisting
    LIQUIDATION = "liquidation"


@dataclass(frozen=True, slots=True)
class Adjustment:
    """From `effective` on, one `share` counts as `ratio` shares: of `new_share`, if replaced."""

    share: str
    effective: date
    action: Action
    ratio: Decimal = Decimal(1)
    new_share: str = ""
    new_name: str = ""

    def describe(self, name: str) -> Message:
        """Describe the adjustment in a sentence. `name` is that of the adjusted share."""
        values = {"day": self.effective, "name": name, "ratio": self.ratio}
        if self.action == Action.LIQUIDATION:
            return msg("From {day:date}, {name} is liquidated and counts as 0.", **values)
        if self.action == Action.REPLACEMENT:
            new = self.new_name or self.new_share
            return msg(
                "From {day:date}, one {name} is replaced by {ratio:number} of {new}.", new=new, **values
            )
        return msg("From {day:date}, one {name} counts as {ratio:number}.", **values)


@dataclass(frozen=True, slots=True)
class Holding:
    """`units` of the share `isin`. A liquidated share has no units."""

    isin: str
    name: str
    units: Decimal = Decimal(1)
    adjustments: tuple[Adjustment, ...] = ()

    def after(self, adjustment: Adjustment) -> "Holding":
        adjusted = replace(self, adjustments=(*self.adjustments, adjustment))
        if adjustment.action == Action.LIQUIDATION:
            return replace(adjusted, units=Decimal(0))
        if adjustment.action == Action.REPLACEMENT:
            adjusted = replace(
                adjusted, isin=adjustment.new_share, name=adjustment.new_name or adjustment.new_share
            )
        return replace(adjusted, units=self.units * adjustment.ratio)


def holding_on(share: BasketShare, adjustments: Iterable[Adjustment], day: date) -> Holding:
    holding, since = Holding(share.isin, share.name), date.min
    for adjustment in sorted(adjustments, key=lambda adjustment: adjustment.effective):
        # A replacement's ratio is in the new shares as they are that day, after their own event.
        if holding.units and adjustment.share == holding.isin and since < adjustment.effective <= day:
            holding, since = holding.after(adjustment), adjustment.effective
    return holding


def check_adjustments(terms: NoteTerms, adjustments: Sequence[Adjustment]) -> None:
    """Refuse an adjustment that would change nothing, as it is most likely mistyped."""
    used = {a for share in terms.shares for a in holding_on(share, adjustments, date.max).adjustments}
    problems = [
        Problem(
            msg(
                "{share} is not in the basket of {note} on {day:date}, so it cannot be adjusted then.",
                share=adjustment.share,
                note=terms.isin,
                day=adjustment.effective,
            ),
            code="not_in_basket",
        )
        for adjustment in adjustments
        if adjustment not in used
    ]
    if problems:
        raise InputError(*problems)
