"""What the register's importers say once a file is read."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from bonds.extensions import other_isins
from bonds.importers.cells import FromFundCode
from bonds.models import Series
from bonds.services import fixings
from bonds.signals import history_changed, market_imported
from core.intake.packed import values_in
from core.intake.runs import Row, Run
from core.messages import msg

_NAMED = 8


def some(names: Iterable[object]) -> list[str]:
    """Return the first few names in order, followed by an ellipsis if there are more."""
    ordered = sorted(map(str, names))
    return ordered if len(ordered) <= _NAMED else [*ordered[:_NAMED], "…"]


def tell_of_fund_codes(rows: Iterable[Row], run: Run) -> None:
    if made := {code for code in values_in(rows, "isin") if isinstance(code, FromFundCode)}:
        message = msg(
            "Fund codes without a check digit are read as Danish ISINs: {count:number} ({isins}).",
            count=len(made),
            isins=some(made),
        )
        run.notice(message)


def tell_of_unknown_series(isins: Iterable[str], run: Run) -> None:
    if unknown := set(isins) - set(Series.objects.values_list("isin", flat=True)) - other_isins():
        message = msg(
            "Series that are not in the register yet: {count:number} ({isins}). Their data is kept, "
            "and used once they are.",
            count=len(unknown),
            isins=some(unknown),
        )
        run.notice(message)


def tell_of_unpriced(count: int, run: Run) -> None:
    if count:
        run.notice(msg("Series that have no price in the file are left out: {count:number}.", count=count))


def tell_of_future_days(rows: Iterable[Row], run: Run) -> None:
    """Warn of dates more than six days ahead. A weekly rate is dated its Friday, so fewer is normal."""
    limit = timezone.localdate() + timedelta(days=6)
    if ahead := {day for day in set(values_in(rows, "date")) if day > limit}:
        message = msg(
            "There are dates in the future, up to {day:date}. Check the year and the month.", day=max(ahead)
        )
        run.notice(message)


def refresh_fixings(series: QuerySet[Series], run: Run) -> None:
    if run.dry_run:
        return
    refreshed = fixings.refresh(series)
    if refreshed.changed:
        run.notice(msg("Coupon fixings made or changed: {count:number}.", count=refreshed.changed))
    if refreshed.missing:
        message = msg(
            "Series that lack one or more fixings: {count:number} ({isins}). Their pages say why.",
            count=len(refreshed.missing),
            isins=some(refreshed.missing),
        )
        run.notice(message)


def announce_market_data(touched: Sequence[Row], run: Run) -> None:
    if touched and not run.dry_run:
        market_imported.send(None, since=min(row.values["date"] for row in touched))


def announce_history(touched: Sequence[Row], run: Run) -> None:
    """Signal which series' history has changed, and from when.

    A record without a date, such as a series' terms, counts from the beginning.
    """
    if touched and not run.dry_run:
        since = min(row.values.get("date", date.min) for row in touched)
        history_changed.send(None, since=since, isins={row.values["isin"] for row in touched})
