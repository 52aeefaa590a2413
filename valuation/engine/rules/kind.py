"""What is declared about a kind of line, and the needs that several kinds share."""

import dataclasses
from collections.abc import Callable, Mapping

from core.messages import Message
from tables.engine.edition import EditionTables
from valuation.engine.field_types import Condition, Need
from valuation.engine.rules.verdict import Verdict
from valuation.engine.sheet import KRONER, Line

# A rule gets the line, the edition and the type of property.
Rule = Callable[[Line, EditionTables, str], Verdict]

FIXED: Condition = {"rate_type": (None, "fixed")}


def own_price_needs(when: Condition, *prices: str) -> tuple[Need, ...]:
    """Return the optional fields of a line that is priced from a table.

    They are the officer's own price, for where the table has none, and the lender's figures.
    """
    fields = (*prices, "stated_price_reason", "lenders_table", "lenders_price")
    return tuple(Need(field, when, rare=True) for field in fields)


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class LineKind:
    """The declaration of a kind of line: its names, its rule and the fields that it needs.

    `needs` leaves out the fields that every line has. `refusals` and `cautions` are by the sheet's purpose:
    why the line cannot be in such a sheet, and what to warn of if it is. A coupon over `highest_usual_coupon`
    per cent gets a warning.
    """

    label: Message
    spellings: tuple[str, ...]
    rule: Rule
    needs: tuple[Need, ...] = ()
    debt_label: Message | None = None
    as_new: str | None = None
    is_new: bool = False
    is_split: bool = False
    ranks_last: bool = False
    gets_allowance: bool = False
    highest_usual_coupon: int = 20
    refusals: Mapping[str, Message] = dataclasses.field(default_factory=dict)
    cautions: Mapping[str, Message] = dataclasses.field(default_factory=dict)

    @property
    def all_needs(self) -> tuple[Need, ...]:
        return (
            Need("kind", required=True),
            Need("product"),
            Need("debt", required=True, label=self.debt_label),
            Need("currency", rare=True),
            Need("exchange_rate", unless={"currency": (None, KRONER)}, rare=True),
            Need("label", rare=True),
            *self.needs,
        )
