"""Repricing the market in chunks, and estimating prepayment parameters."""

from collections import Counter
from contextlib import suppress
from datetime import date
from typing import Any

from django.urls import reverse

from bonds.figures import history, parameter_sets, pricers, services
from bonds.figures.market import Market
from bonds.figures.models import Calibration, Figures, VolatilityQuotes
from bonds.figures.repricing import JOB
from bonds.services import register
from core.errors import InputError
from core.jobs.context import JobContext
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


@handler(
    history.JOB,
    title=lambda params: msg("Estimate the prepayment parameters “{name}”", name=params["name"]),
    link=lambda job: reverse("figures:parameter_set", args=[job.result["parameter_set"]]),
)
def estimate(job: JobContext) -> dict[str, str]:
    params = job.params
    valid_from = date.fromisoformat(params["valid_from"])
    found = history.estimated_set(params["name"], params["currency"], valid_from, job.progress)
    return job.commit(lambda: {"parameter_set": parameter_sets.add(found, job.user).pk})
