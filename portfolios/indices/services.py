"""Reading an index: its days, and its members at a rebalancing."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import date

from django.db.models import Max, Min

from bonds.models import Series
from core.calendars import DANISH
from core.errors import InputError, Problem
from core.intake.text import quoted
from core.messages import Message, msg
from portfolios.engine.indices import Gap
from portfolios.engine.membership import Index, explain
from portfolios.indices.changes import behind_since
from portfolios.indices.models import IndexDay, Rebalancing
from portfolios.indices.wording import DESCRIPTIONS, GAPS, NO_MEMBERS, TITLES


def parse_index(text: str) -> Index:
    try:
        return Index(text.strip().lower().replace("−", "-"))
    except ValueError:
        message = msg("“{text}” is not one of: {names}.", text=quoted(text), names=list(Index))
        raise InputError(Problem(message, code="not_a_choice", field="index")) from None


@dataclass(frozen=True, slots=True)
class Value:
    """An index at the close of a trading day."""

    date: date
    value: float
    return_pct: float | None
    stored: IndexDay

    def gap_count(self, name: str) -> int:
        return int(self.stored.gaps[name]["count"]) if name in self.stored.gaps else 0

    @property
    def gap_notes(self) -> list[Message]:
        notes = [] if self.stored.member_count else [NO_MEMBERS]
        for name, stored in sorted(self.stored.gaps.items()):
            gap = Gap(**stored)
            isins = [*gap.first_isins, *["…"] * (gap.count > len(gap.first_isins))]
            notes.append(Message(GAPS[name].day.text, count=gap.count, isins=isins))
        return notes

    @property
    def figure_notes(self) -> list[Message]:
        notes, covered = (
            [Message.from_json(note) for note in self.stored.stored_notes],
            self.stored.covered_pct,
        )
        if covered and covered < 100:
            partly = msg(
                "Duration and OAS cover only {share:1f} % of the market value.", share=covered // 0.1 / 10
            )
            notes.insert(0, partly)
        return notes

    def as_row(self) -> dict[str, object]:
        return {
            "date": self.date,
            "value": self.value,
            "return_pct": self.return_pct,
            "duration": self.stored.duration,
            "oas_bp": self.stored.oas_bp,
            "member_count": self.stored.member_count,
            "carried_prices": self.gap_count("carried"),
            "estimated_drawings": self.gap_count("estimated"),
            "notes": [*self.gap_notes, *self.figure_notes],
        }


@dataclass(frozen=True, slots=True)
class Period:
    """An index over some days, with the value 100 on the first. `notes` is about the period as a whole."""

    index: Index
    values: list[Value]
    notes: list[Message]

    @property
    def title(self) -> Message:
        return TITLES[self.index]

    @property
    def description(self) -> Message:
        return DESCRIPTIONS[self.index]

    @property
    def has_gaps(self) -> bool:
        return any(one.stored.gaps or not one.stored.member_count for one in self.values)

    @property
    def last(self) -> Value:
        return self.values[-1]

    @property
    def return_pct(self) -> float | None:
        """Give the period's return in per cent, or None if the index had no members on any of its days."""
        return self.last.value - 100 if any(one.stored.member_count for one in self.values) else None


def span() -> tuple[date, date] | None:
    """Return the first and the last stored day of the indices, or None if there are none."""
    ends = IndexDay.objects.aggregate(first=Min("date"), last=Max("date"))
    return (ends["first"], ends["last"]) if ends["first"] else None


def period(index: Index, first: date, last: date) -> Period:
    """Return the index on the trading days from `first` to `last`, as far as the stored prices reach."""
    if first > last:
        raise InputError(Problem(msg("The first day must not be after the last."), field="from"))
    behind, ends = behind_since(), span()
    days = DANISH.days_between(max(first, ends[0]), min(last, ends[1])) if ends else []
    if not (ends and days):
        message = msg("There are no index values, as no series of their kinds has a price.")
        if ends:
            message = msg(
                "There are no index values for those days. The indices have the trading days from "
                "{first:date} to {last:date}.",
                first=ends[0],
                last=ends[1],
            )
        raise InputError(Problem(message, code="no_index_values"), *([_updating(behind)] if behind else []))
    stored = {row.date: row for row in IndexDay.objects.filter(index=index, date__range=(first, last))}
    values: list[Value] = []
    for day in days:
        row = stored.get(day) or IndexDay(member_count=0, gaps={})
        gain = row.return_pct if values else None
        values.append(
            Value(day, (values[-1].value if values else 100.0) * (1 + (gain or 0) / 100), gain, row)
        )
    notes = [_updating(behind)] if behind and behind <= last else []
    if DANISH.on_or_after(first) < days[0]:
        notes.append(msg("The prices begin on {day:date}, so the index is 100 on that day.", day=days[0]))
    if DANISH.on_or_before(last) > days[-1]:
        notes.append(msg("The prices end on {day:date}.", day=days[-1]))
    return Period(index, values, [*notes, *_period_notes(values)])


def _updating(since: date) -> Message:
    return msg(
        "The indices are being brought up to date, and figures from {day:date} on may change.", day=since
    )


def _period_notes(values: Sequence[Value]) -> Iterator[Message]:
    for name, wording in GAPS.items():
        if days := [one.date for one in values if name in one.stored.gaps]:
            yield Message(wording.period.text, count=len(days), day=days[0])
    if days := [one.date for one in values if not one.stored.member_count]:
        yield msg(
            "Days on which the index has no members, and stands still: {count:number}, the first on "
            "{day:date}.",
            count=len(days),
            day=days[0],
        )
    if any(one.stored.equal_weights for one in values):
        yield msg("No outstanding amounts are known, so the members have the same nominal amount.")


def isins_by_day(found: Period) -> Iterator[list[str]]:
    """Yield the ISINs of the members at each day's close."""
    first = found.values[0].date
    chosen = Rebalancing.objects.filter(index=found.index, date__lte=found.last.date).order_by("date")
    earlier = chosen.filter(date__lte=first).aggregate(day=Max("date"))["day"]
    held = {
        row.date: sorted(verdict.isin for verdict in row.verdicts if verdict.nominal)
        for row in chosen.filter(date__gte=earlier or first)
    }
    dates = list(held)
    for one in found.values:
        yield held[dates[bisect_right(dates, one.date) - 1]] if one.stored.member_count else []


@dataclass(frozen=True, slots=True)
class Member:
    isin: str
    name: str
    nominal: float
    price: float
    weight_pct: float
    """The member's share of the index, measured as nominal amount times clean price."""
    reason: Message


@dataclass(frozen=True, slots=True)
class Members:
    date: date
    members: list[Member]
    left_out: list[Member]


def rebalancing_days(index: Index) -> list[date]:
    return list(Rebalancing.objects.filter(index=index).order_by("-date").values_list("date", flat=True))


def members(index: Index, day: date) -> Members | None:
    """Return the members at the last rebalancing on or before `day`, the largest first."""
    row = Rebalancing.objects.filter(index=index, date__lte=day).order_by("-date").first()
    if row is None:
        return None
    verdicts = sorted(row.verdicts, key=lambda one: -one.nominal * one.price)
    names, whole = (
        dict(Series.objects.values_list("isin", "name")),
        sum(v.nominal * v.price for v in verdicts),
    )
    judged = [
        Member(
            v.isin,
            names.get(v.isin, ""),
            v.nominal,
            v.price,
            100 * v.nominal * v.price / (whole or 1),
            explain(v),
        )
        for v in verdicts
    ]
    return Members(row.date, [m for m in judged if m.nominal], [m for m in judged if not m.nominal])


def member_rows(found: Period) -> list[dict[str, object]]:
    """Return a row for each member at each rebalancing that is in force during the period."""
    days = [day for day in rebalancing_days(found.index) if day <= found.last.date]
    start = next((day for day in days if day <= found.values[0].date), date.min)
    chosen = [members(found.index, day) for day in reversed(days) if day >= start]
    return [
        {"date": one.date} | {field.name: getattr(member, field.name) for field in fields(member)}
        for one in filter(None, chosen)
        for member in one.members
    ]
