"""`haircuts`: what a central bank takes off the value of pledged bonds, by their years to maturity."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from core.intake.columns import Column, between, parse_currency
from core.intake.dates import parse_file_date
from core.intake.numbers import parse_rate
from core.intake.plausible import YEARS, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import Message, msg
from portfolios.holdings.haircuts import parse_bank
from portfolios.holdings.models import HaircutSchedule

_SCHEDULE = ("valid_from", "bank", "currency")
_parse_years = between(parse_rate, 0, 1000)
_YEARS = Plausible(Unit.PLAIN, 0, 100, counts=YEARS)


@register
class HaircutSchedules(Importer):
    kind, title = "haircuts", msg("Haircuts")
    description = msg(
        "A central bank's haircuts by years to maturity. A file replaces each of its schedules whole."
    )
    key = (*_SCHEDULE, "from_years")
    date_column = "valid_from"
    labels = {"bands": msg("Haircuts")}
    columns = (
        Column("valid_from", parse_file_date, danish="gyldig fra", aliases=("gælder fra", "dato", "date")),
        Column("bank", parse_bank, danish="centralbank", aliases=("central bank",)),
        Column("currency", parse_currency, danish="valuta"),
        Column("from_years", _parse_years, danish="fra år", aliases=("restløbetid fra",), plausible=_YEARS),
        Column(
            "to_years",
            _parse_years,
            danish="til år",
            aliases=("restløbetid til",),
            optional=True,
            plausible=_YEARS,
        ),
        Column(
            "haircut",
            between(parse_rate, 0, 100),
            aliases=("fradrag", "kursfradrag"),
            plausible=Plausible(Unit.PER_CENT, 0, 60, fractions_under=Decimal("0.2")),
        ),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        for bands in _schedules(rows):
            for row, following in zip_longest(bands, bands[1:]):
                low, high = row.values["from_years"], row.values.get("to_years")
                limit = following.values["from_years"] if following else None
                if high is not None and high <= low:
                    run.refuse(msg("A band must end after it begins."), row, "to_years")
                elif high is not None and limit is not None and high > limit:
                    message = msg("The band overlaps the one from {years:number} years.", years=limit)
                    run.refuse(message, row, "to_years")
                elif high is not None and limit is not None and high < limit:
                    run.remark(_gap(high, limit), row, "to_years")
            if lowest := bands[0].values["from_years"]:
                run.remark(_gap(0, lowest), bands[0], "from_years")

    def store(self, rows: list[Row], run: Run) -> None:
        schedules = [
            Row(
                own[0].number,
                {name: own[0].values[name] for name in _SCHEDULE} | {"bands": list(_bands(own))},
            )
            for own in _schedules(rows)
        ]
        upsert(HaircutSchedule, schedules, run, key=_SCHEDULE, words={"bands": _in_words})
        run.link = "holdings:list"


def _gap(low: Any, high: Any) -> Message:
    return msg(
        "Bonds with {low:number} to {high:number} years left get no collateral value.", low=low, high=high
    )


def _schedules(rows: list[Row]) -> list[list[Row]]:
    by_schedule = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.values["from_years"]):
        by_schedule[tuple(row.values[name] for name in _SCHEDULE)].append(row)
    return list(by_schedule.values())


def _bands(rows: list[Row]) -> Iterator[list[Any]]:
    """Yield a schedule's bands as they are stored. A band with no end runs up to the next band."""
    for row, following in zip_longest(rows, rows[1:]):
        high = row.values.get("to_years") or (following and following.values["from_years"])
        yield [
            float(row.values["from_years"]),
            high and float(high),
            f"{row.values['haircut'].normalize():f}",
        ]


def _in_words(bands: list[list[Any]]) -> Message:
    each = [msg("{cut:number} % from {years:number} years", cut=cut, years=low) for low, _, cut in bands]
    return Message("{bands}", bands=each)
