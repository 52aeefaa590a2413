"""The part of a series' page that shows what has been prepaid."""

from datetime import date

from django.http import HttpRequest
from django.template.loader import render_to_string

from bonds.figures import observed
from bonds.models import Series
from bonds.services import market
from bonds.views.charts import band_label

_TERMS_SHOWN = 8


def observed_section(request: HttpRequest, series: Series, day: date) -> str:
    if not series.callable:
        return ""
    # As for the debtor distribution, files newer than the trade date are shown where there are no older.
    spans = observed.spans(market.series_among([series.isin]), day)
    if not spans:
        day = date.max
        spans = observed.spans(market.series_among([series.isin]), day)
    terms = list(observed.observed_terms(spans[-_TERMS_SHOWN:]))[::-1]
    pool = observed.pool_factor(series.terms, day) if not series.terms.floats else None
    if not (terms or pool):
        return ""
    bands = terms[0].bands if terms else ()
    context = {
        "pool": pool,
        "pool_pct": pool and pool.share * 100,
        "terms": [(term, term.prepayment_rate * 100) for term in terms],
        "bands": [(band_label(band.band), band, band.prepayment_rate * 100) for band in bands],
    }
    return render_to_string("figures/observed.html", context, request)
