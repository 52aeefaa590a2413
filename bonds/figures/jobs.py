"""Repricing the market in chunks, and estimating or fitting prepayment parameters."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import Any

from django.urls import reverse

from bonds.figures import history, implied, parameter_sets, pricers, services
from bonds.figures.market import Market
from bonds.figures.models import Calibration, Figures, ParameterSet, VolatilityQuotes
from bonds.figures.repricing import JOB
from bonds.services import register
from core.errors import InputError
from core.jobs.context import JobContext
from core.jobs.models import Job
from core.jobs.registry import handler
from core.messages import msg


def _day(job: JobContext) -> date:
    return date.fromisoformat(job.params["date"])


def _price_chunk(job: JobContext) -> None:
    if "repricer" in job.params:
        job.commit(pricers.REPRICERS[job.params["repricer"]](_day(job)))
        return
    figures = services.figures_on(_day(job), register.positions(_day(job), job.params["isins"]))
    job.commit(lambda: services.store(list(figures.values())))


def _count(job: JobContext) -> dict[str, Any]:
    spreads = Figures.objects.filter(date=_day(job)).values_list("oas_bp", flat=True)
    counts = Counter(spread is not None for spread in spreads)
    return {"date": job.params["date"], "priced": counts[True], "unpriced": counts[False]}


@handler(
    JOB,
    title=lambda params: msg("Reprice the bonds for {day:date}", day=params["date"]),
    link=lambda job: f"{reverse('figures:list')}?date={job.params['date']}",
    summary=lambda result: msg(
        "Series with an OAS: {priced:number}. Without: {unpriced:number}.",
        priced=result["priced"],
        unpriced=result["unpriced"],
    ),
    chunk=_price_chunk,
    finish=_count,
)
def reprice(job: JobContext) -> None:
    day = _day(job)
    batches = services.stale_batches(day, register.positions(day))
    chunks: list[dict[str, Any]] = [{"isins": [p.terms.isin for p in batch]} for batch in batches]
    chunks += [{"repricer": name} for name in pricers.REPRICERS]
    # Calibrated once here, so that the chunks find it stored. If it fails, each series says why.
    calibrations: list[Calibration] = []
    for currency in set(VolatilityQuotes.objects.filter(date__lte=day).values_list("currency", flat=True)):
        with suppress(InputError):
            calibrations.append(Market(currency, day).calibration())

    def keep_calibrations() -> dict[str, Any]:
        services.keep(*calibrations, *(calibration.curve for calibration in calibrations))
        return {}

    job.fan_out(chunks, shared=keep_calibrations)


def _link_to_set(job: Job) -> str:
    return reverse("figures:parameter_set", args=[job.result["parameter_set"]])


@handler(
    history.JOB,
    title=lambda params: msg("Estimate the prepayment parameters “{name}”", name=params["name"]),
    link=_link_to_set,
)
def estimate(job: JobContext) -> dict[str, str]:
    return _add_set(job, history.estimated_set)


@handler(
    implied.JOB,
    title=lambda params: msg("Fit the prepayment parameters “{name}” to prices", name=params["name"]),
    link=_link_to_set,
)
def fit(job: JobContext) -> dict[str, str]:
    return _add_set(job, implied.implied_set)


def _add_set(job: JobContext, make: Callable[..., ParameterSet]) -> dict[str, str]:
    params = job.params
    found = make(params["name"], params["currency"], date.fromisoformat(params["valid_from"]), job.progress)
    return job.commit(lambda: {"parameter_set": parameter_sets.add(found, job.user).pk})
