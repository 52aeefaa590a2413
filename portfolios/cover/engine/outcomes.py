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
    """`risk` must stay within `limit`. In a test of cover, they are what is needed and what there is.

    `gaps` names what the figures leave out. `cure_rate` is how much headroom a krone of capital buys;
    it is None where no capital cures a breach.
    """

    name: str
    label: Message
    risk: float
    limit: float
    explanation: Sequence[Message]
    gaps: Sequence[Message]
    cure_rate: float | None = 1.0
    owed_first: float = 0.0  # capital that must come in before any more of it buys headroom
    must_exceed: bool = False
    worst: Sequence[Message] = ()

    def to_json(self) -> dict[str, Any]:
        over = round(self.risk - self.limit, 2) + 0.01 * self.must_exceed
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
