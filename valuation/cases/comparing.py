"""Compares one sheet's results under two editions, line by line."""

import dataclasses
from decimal import Decimal
from typing import Any, NamedTuple

from core.messages import Message, msg
from tables.engine.edition import EditionTables
from tables.models import Edition
from valuation.display.statement import ResultJson, line_name, main_figures
from valuation.engine.results import Result
from valuation.engine.sheet import Sheet
from valuation.engine.valuing import value_against
from valuation.services import Valuer


class Side(NamedTuple):
    parts: list[dict[str, Any]]
    value: Decimal


class Compared(NamedTuple):
    name: Message | str
    first: Side
    second: Side

    @property
    def change(self) -> Decimal:
        return self.second.value - self.first.value


def value_under(sheet: Sheet, edition: EditionTables) -> Result:
    """Value the sheet under the edition. It was chosen on purpose, so no warning says it is out of date."""
    basis = Valuer(edition_on=lambda day: edition).basis(sheet)
    return value_against(sheet, dataclasses.replace(basis, warnings=()))


def compared_lines(first: ResultJson, second: ResultJson) -> list[Compared]:
    return [
        Compared(
            f"{pair[0]['line']}. {line_name(pair[0])}",
            *(Side(line["parts"], Decimal(line["cash_value"])) for line in pair),
        )
        for pair in zip(first["lines"], second["lines"], strict=True)
    ]


def compared_totals(first: ResultJson, second: ResultJson) -> list[Compared]:
    pairs = zip(main_figures(first), main_figures(second), strict=True)
    return [Compared(a.label, Side([], Decimal(a.value)), Side([], Decimal(b.value))) for a, b in pairs]


def edition_choices() -> list[tuple[int, Message]]:
    """Return the id and the title of every published edition, newest first."""
    rows = Edition.objects.published().values_list("id", "valid_from", "extraordinary", "successor")
    choices = []
    for number, day, extraordinary, successor in rows:
        title = Edition(valid_from=day, extraordinary=extraordinary).title
        choices.append((number, msg("{title} (superseded)", title=title) if successor else title))
    return choices
