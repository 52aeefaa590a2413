"""`import_data averages`: supplied averages, and the institutions' estimates."""

from dataclasses import replace
from typing import Any

from core.intake.columns import Choice, Column, between
from core.intake.dates import parse_month
from core.intake.numbers import parse_bool, parse_rate
from core.intake.plausible import INTEREST, History
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.slips import latest_in
from core.intake.upserts import upsert
from core.messages import msg
from tables.engine.building import HIGHEST_RATE, LOWEST_RATE
from tables.engine.calendar import Period
from tables.engine.catalogue import Group
from tables.engine.findings import describe_place
from tables.importers import cells
from tables.models import Edition, SuppliedAverage

parse_group = Choice(
    {
        Group.CALLABLE: ["konverterbar", "konverterbare"],
        Group.NONCALLABLE: ["inkonverterbar", "inkonverterbare"],
        Group.CALLABLE_BULLET: ["konverterbar stående", "konverterbare stående"],
        Group.NONCALLABLE_BULLET: ["inkonverterbar stående", "inkonverterbare stående"],
    }
)


@register
class Averages(Importer):
    kind = "averages"
    title = msg("Averages")
    monthly = True
    description = msg(
        "Average effective rates for the month in which an edition takes force. They replace those "
        "computed from quotes. Rows that name a reporter are estimates, and get their plain mean."
    )
    columns = (
        Column("month", parse_month, danish="måned"),
        cells.CURRENCY,
        Column("group", parse_group, danish="gruppe"),
        replace(cells.COUPON, blank=True),
        cells.TERM,
        Column(
            "yield",
            between(parse_rate, LOWEST_RATE, HIGHEST_RATE),
            danish="effektiv rente",
            aliases=("effektivt rentegennemsnit", "rentegennemsnit", "effective rate"),
            plausible=INTEREST,
        ),
        Column("reporter", danish="indberetter", aliases=("institut",), optional=True, default=""),
        Column("extraordinary", parse_bool, danish="ekstraordinær", optional=True, default=False),
    )
    labels = {"yield_percent": msg("effective rate")}
    key = ("month", "extraordinary", "currency", "group", "coupon", "term", "reporter")
    history = History(
        ("currency", "group", "coupon", "term"),
        ("yield",),
        latest_in(SuppliedAverage, **{"yield": "yield_percent"}),
        date="month",
    )

    def check(self, rows: list[Row], run: Run) -> None:
        for row in rows:
            group, coupon = row.values["group"], row.values["coupon"]
            if group.by_coupon and coupon is None:
                run.refuse(msg("The group {group} needs a coupon.", group=group.value), row, "coupon")
            elif coupon is not None and not group.by_coupon:
                message = msg(
                    "The group noncallable has one average for all coupons. Leave the coupon empty."
                )
                run.refuse(message, row, "coupon")

    def store(self, rows: list[Row], run: Run) -> None:
        records = []
        for row in rows:
            values = {
                "reporter": "",
                "extraordinary": False,
                **row.values,
                "group": row.values["group"].value,
            }
            values["yield_percent"] = values.pop("yield")
            records.append(row._replace(values=values))
        touched = upsert(SuppliedAverage, records, run, key=self.key, describe=_describe)
        days = {Period(row.values["month"], row.values["extraordinary"]).valid_from for row in touched}
        built = Edition.objects.filter(valid_from__in=days).values_list("valid_from", flat=True)
        for day in sorted(set(built)):
            run.notice(
                msg("The edition of {day:date} is already built. Build it again to use these.", day=day)
            )


def _describe(values: dict[str, Any]) -> list[object]:
    return [
        Period(values["month"], values["extraordinary"]).valid_from,
        values["currency"],
        Group(values["group"]).label,
        describe_place(values["coupon"], values["term"]),
        values["reporter"] or None,
    ]
