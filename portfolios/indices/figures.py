"""The indices' duration and OAS on a day, from their members' model figures."""

from collections import Counter
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.db.models import Min, QuerySet

from bonds.figures import services as modelling
from bonds.figures.models import Figures
from bonds.models import Curve
from bonds.services import register
from core.jobs.inline import run_now
from core.messages import msg
from portfolios.engine.membership import CURRENCY, rebalancing_from
from portfolios.indices.building import Universe, stored_purchase
from portfolios.indices.changes import JOB
from portfolios.indices.models import Change, IndexDay

_MOST_NOTES = 3


def first_curve_day() -> date:
    """Return the day of the first DKK zero curve. No earlier day can have model figures."""
    return Curve.objects.filter(currency=CURRENCY).aggregate(first=Min("date"))["first"] or date.max


def lacking(first: date, last: date) -> QuerySet[IndexDay]:
    """Return the stored days from `first` to `last` whose model figures could be worked out but are not."""
    return IndexDay.objects.filter(date__range=(max(first, first_curve_day()), last), covered_pct=None)


def ask_for(first: date, last: date) -> bool:
    """Mark the days that lack model figures for the next job, and return whether there were any."""
    return bool(lacking(first, last).update(wants_figures=True))


def catch_up(first: date, last: date, announce: Callable[[], None] = lambda: None) -> None:
    """Bring the index values up to date, and then these days' model figures, in this process.

    It is meant for commands.
    """
    if Change.objects.exists():
        run_now(JOB)
    if ask_for(first, last):
        announce()
        run_now(JOB)


def work_out(day: date) -> Callable[[], None]:
    """Work out the indices' duration and OAS on `day`, and return a function that stores them."""
    # The rows are updated by primary key, so a day that is corrected meanwhile does not get these figures.
    keys = dict(IndexDay.objects.filter(date=day, covered_pct=None).values_list("index", "pk"))
    weights: Mapping[Any, Mapping[str, float]] = {}
    if keys and (bought := stored_purchase(day)):
        first = max(bought, rebalancing_from(day, months=1))
        weights = Universe(day).quarter(bought, first, day, anew=False).closing_weights()
    isins = {isin for own in weights.values() for isin in own}
    figures = modelling.figures_on(day, register.positions(day, isins)) if isins else {}

    def store() -> None:
        modelling.store(list(figures.values()))
        for index, key in keys.items():
            IndexDay.objects.filter(pk=key).update(
                wants_figures=True, **_averages(weights.get(index, {}), figures)
            )

    return store


def _averages(weights: Mapping[str, float], figures: Mapping[str, Figures]) -> dict[str, Any]:
    """Return an IndexDay's fields for duration and OAS, which are averages weighted by market value.

    A receivable has a duration of 0, and no part in the OAS.
    """
    priced = {isin: weight for isin, weight in weights.items() if figures[isin].oas_bp is not None}
    whole, covered = sum(weights.values()), sum(priced.values())
    counts = Counter(note for isin in weights for note in figures[isin].cautions)
    notes = [note for note, _ in counts.most_common(_MOST_NOTES)]
    if doubtful := sum(bool(figures[isin].doubts) for isin in priced):
        notes.append(msg("Members whose model figures are doubtful: {count:number}.", count=doubtful))
    fields = {"covered_pct": 0.0, "stored_notes": [note.to_json() for note in notes]}
    if not covered:
        return fields

    def mean(name: str) -> float:
        return sum(weight * getattr(figures[isin], name) for isin, weight in priced.items()) / covered

    means = {"duration": mean("oa_duration") * whole, "oas_bp": mean("oas_bp")}
    return fields | means | {"covered_pct": 100 * (covered / whole)}
