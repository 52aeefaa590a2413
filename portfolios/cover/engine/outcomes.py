"""What one test of a capital centre finds. Amounts are in kroner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from core.messages import Message, msg

PASSED, BREACHED, INCOMPLETE = "passed", "breached", "incomplete"
STATES = {PASSED: msg("Passed"), BREACHED: msg("Breached"), INCOMPLETE: msg("Incomplete")}
_MOST_GAPS = 10


def whole(amount: float) -> Decimal:
    return Decimal(math.floor(amount + 0.5))


@dataclass(frozen=True)
class Outcome:
    """The result of one test, which is passed if `risk` stays within `limit`.

    In a test of cover, `risk` is what is needed and `limit` is what there is. `gaps` names what the figures
    leave out. `cure_rate` is the kroner of headroom that one krone of new capital gives. It is None where no
    capital cures a breach.
    """

    name: str
    label: Message
    risk: float
    limit: float
    explanation: Sequence[Message]
    gaps: Sequence[Message]
    cure_rate: float | None = 1.0
    owed_first: float = 0.0  # capital that is needed before further capital gives headroom
    must_exceed: bool = False
    worst: Sequence[Message] = ()

    def to_json(self) -> dict[str, Any]:
        over = round(self.risk - self.limit, 2)
        if self.must_exceed:
            over += 0.01  # the limit must be at least one øre above the risk
        cure = Decimal(0) if over <= 0 else None
        if over > 0 and self.cure_rate is not None:
            cure = Decimal(math.ceil(round(over / self.cure_rate + self.owed_first, 2)))
        gaps = list(self.gaps[:_MOST_GAPS])
        if len(self.gaps) > _MOST_GAPS:
            gaps.append(msg("More positions like these: {count:number}.", count=len(self.gaps) - _MOST_GAPS))
        return {
            "test": self.name,
            "label": self.label,
            "state": INCOMPLETE if gaps else BREACHED if over > 0 else PASSED,
            "risk": whole(self.risk),
            "limit": whole(self.limit),
            "headroom": whole(self.limit - self.risk),
            "worst_shock": Message("{shocks}", shocks=list(self.worst)) if self.worst else None,
            "capital_to_cure": None if gaps else cure,
            "explanation": list(self.explanation),
            "gaps": gaps,
        }
