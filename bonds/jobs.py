"""Fixing the floaters' coupons, on the bank day after each observation window closes."""

from collections.abc import Iterator
from datetime import date, time

from django.urls import reverse

from bonds.conventions.fixing import observation_days, reset_after
from bonds.conventions.terms import Terms
from bonds.models import Fixing
from bonds.services import fixings
from core.calendars import DANISH
from core.errors import InputError
from core.jobs.context import JobContext
from core.jobs.registry import Run, handler, schedule
from core.messages import msg

FIX_COUPONS = "bonds.fix_coupons"


@handler(
    FIX_COUPONS,
    title=lambda params: msg("Fix the coupons from {reset:date}", reset=params["reset"]),
    link=lambda _job: reverse("bonds:list"),
    summary=lambda result: msg("Series with a new coupon: {count:number}.", count=result["fixed"]),
)
def fix_coupons(job: JobContext) -> object:
    """Fix the coupons that are due.

    If a series lacks its fixing, the job fails, but only after the others have got theirs.
    """
    day, reset = (date.fromisoformat(job.params[name]) for name in ("day", "reset"))
    # Outside job.commit, which a failure would roll back. Deriving the fixings twice does no harm.
    refreshed = fixings.refresh(today=day)
    due = {
        series.isin for series in fixings.floating().exclude(reference="") if _due(series.terms, day) == reset
    }
    missing = [gap for isin in sorted(due) for gap in refreshed.missing.get(isin, ()) if gap.reset == reset]
    if missing:
        raise InputError(*(gap.reason for gap in missing))
    return {"fixed": Fixing.objects.filter(isin__in=due, valid_from=reset).count()}


@schedule(FIX_COUPONS)
def after_each_window(first: date, last: date) -> Iterator[Run]:
    running = [series.terms for series in fixings.floating().exclude(reference="").filter(maturity__gt=first)]
    for day in DANISH.days_between(first, last):
        for reset in {reset for terms in running if (reset := _due(terms, day))}:
            params = {"day": day.isoformat(), "reset": reset.isoformat()}
            yield Run(key=f"{reset}/{day}", day=day, at=time(12), params=params)


def _due(terms: Terms, day: date) -> date | None:
    """Return the reset whose observations ended on the bank day before `day`, if the series has one."""
    observed = DANISH.add_days(day, -1)
    if terms.fixing is None:
        return None
    reset = reset_after(terms.fixing, observed)
    running = (terms.opens or date.min) < reset < (terms.maturity or date.max)
    return reset if running and observation_days(terms.fixing, reset)[-1] == observed else None
