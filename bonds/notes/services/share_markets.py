"""What the simulation needs for each share that has a price still to come."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import OuterRef, Subquery

from bonds.notes.models import Correlation, ShareAssumption
from bonds.notes.services.baskets import Standing
from bonds.pricing.notes.observations import History
from core.errors import InputError, Problem
from core.messages import Message, msg

OLDEST_USABLE_PRICE = timedelta(days=31)
_FRESH_ASSUMPTIONS = timedelta(days=92)


@dataclass(frozen=True, slots=True)
class ShareInputs:
    isin: str
    name: str
    price: float
    price_date: date
    volatility_pct: float
    dividend_yield_pct: float
    assumed_on: date


@dataclass(frozen=True, slots=True)
class ShareMarkets:
    shares: list[ShareInputs]
    correlations: list[tuple[str, str, float]]
    cautions: list[Message]


def share_markets(standing: Standing) -> ShareMarkets:
    history, day = standing.history, standing.history.as_of
    names = standing.basket.open_shares
    assumed = ShareAssumption.objects.filter(share__in=names, date__lte=day)
    newest = assumed.filter(share=OuterRef("share")).order_by("-date").values("pk")[:1]
    assumptions = {one.share: one for one in assumed.filter(pk=Subquery(newest))}
    prices = {isin: found for isin in names if (found := _newest_price(isin, history))}

    problems = []
    if unpriced := [name for isin, name in names.items() if isin not in prices]:
        message = msg(
            "These shares have no recent price on or before {day:date}: {names}.", day=day, names=unpriced
        )
        problems.append(Problem(message, code="missing_price"))
    if unknown := [name for isin, name in names.items() if isin not in assumptions]:
        message = msg(
            "These shares have no volatility and dividend yield on or before {day:date}: {names}.",
            day=day,
            names=unknown,
        )
        problems.append(Problem(message, code="missing_market_data"))
    if problems:
        raise InputError(*problems)

    shares = [
        ShareInputs(
            isin,
            name,
            *prices[isin],
            float(assumptions[isin].volatility),
            float(assumptions[isin].dividend_yield),
            assumptions[isin].date,
        )
        for isin, name in names.items()
    ]
    correlations = _correlations(list(names), day)
    dates = [*(share.assumed_on for share in shares), *(one.date for one in correlations)]
    cautions = []
    oldest = min((share.price_date for share in shares), default=day)
    if oldest < standing.basket.terms.calendar.on_or_before(day):
        cautions.append(msg("The oldest share price is from {day:date}, before the trade date.", day=oldest))
    if (oldest := min(dates, default=day)) < day - _FRESH_ASSUMPTIONS:
        cautions.append(msg("The oldest volatility or correlation is from {day:date}.", day=oldest))
    return ShareMarkets(
        shares, [(c.share, c.other_share, float(c.correlation)) for c in correlations], cautions
    )


def _newest_price(isin: str, history: History) -> tuple[float, date] | None:
    """Return the share's newest usable price and its day.

    A price from before the share's last adjustment is not used, because it is in other units.
    """
    adjusted = [one.effective for one in history.adjustments if one.share == isin]
    day = history.as_of
    first = max([day - OLDEST_USABLE_PRICE, *(effective for effective in adjusted if effective <= day)])
    while day >= first:
        if (found := history.prices.get((isin, day))) and found.usable:
            return float(found.usable), day
        day -= timedelta(days=1)
    return None


def _correlations(isins: list[str], day: date) -> list[Correlation]:
    known = Correlation.objects.filter(share__in=isins, other_share__in=isins, date__lte=day)
    pair = known.filter(share=OuterRef("share"), other_share=OuterRef("other_share"))
    newest = known.filter(pk=Subquery(pair.order_by("-date").values("pk")[:1]))
    return sorted(newest, key=lambda one: (one.share, one.other_share))
