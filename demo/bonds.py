"""Nykredit's seven series at their published prices; 30S, 40Q and made-up series in a made-up market."""

import csv
from collections.abc import Iterator, Sequence
from datetime import date

from django.conf import settings

from bonds.conventions.debtors import BANDS
from bonds.models import DebtorDistribution, Quote, Series
from bonds.services import register
from core.intake.services import import_file
from demo import market
from demo.files import import_rows, with_check_digit

NYKREDIT_DAY = date(2009, 9, 1)
ISSUER = "Fiktiv Kredit"
QUOTED_DAYS = 65

# Name, currency, kind, amortisation, callable, coupon, loan term, interest-only years, age in years.
_MADE_UP = (
    ("1 %", "DKK", "fixed", "annuity", True, 1, 30, 0, 6),
    ("2 %", "DKK", "fixed", "annuity", True, 2, 30, 0, 3),
    ("3,5 %", "DKK", "fixed", "annuity", True, 3.5, 30, 0, 1),
    ("4 %", "DKK", "fixed", "annuity", True, 4, 30, 0, 1),
    ("4 % afdragsfri", "DKK", "fixed", "annuity", True, 4, 30, 10, 1),
    ("5 %", "DKK", "fixed", "annuity", True, 5, 30, 0, 3),
    ("6 %", "DKK", "fixed", "annuity", True, 6, 30, 0, 1),
    ("3 %", "DKK", "fixed", "annuity", True, 3, 20, 0, 1),
    ("4 %", "DKK", "fixed", "annuity", True, 4, 20, 0, 3),
    ("3 % serie", "DKK", "fixed", "serial", True, 3, 10, 0, 1),
    ("2 % inkonverterbar", "DKK", "fixed", "annuity", False, 2, 20, 0, 3),
    ("1 % stående", "DKK", "fixed", "bullet", False, 1, 5, 0, 2),
    ("2 % stående", "DKK", "fixed", "bullet", False, 2, 10, 0, 1),
    ("2 % stående EUR", "EUR", "fixed", "bullet", False, 2, 5, 0, 1),
    ("2,5 % indeks", "DKK", "index", "serial", False, 2.5, 30, 0, 12),
    ("3 % stående konverterbar", "DKK", "fixed", "bullet", True, 3, 10, 0, 1),
)
_TYPICAL_LOANS = (120_000, 350_000, 750_000, 1_700_000, 4_500_000, 19_000_000, 80_000_000)
_PRIVATE_LOANS = (900, 2400, 4200, 6100, 520, 0, 0)
_OTHER_LOANS = (60, 130, 240, 610, 330, 70, 9)


def load(today: date) -> None:
    examples = settings.EXAMPLES_DIR
    import_file("bonds", examples / "nykredit-2009" / "bonds.csv")
    import_file("quotes", examples / "nykredit-2009" / "quotes.csv")
    import_rows("rates", ["date", "series", "value"], market.rates(today))
    import_rows("curve", ["date", "currency", "years", "zero_rate"], _curves(today))
    with (examples / "floaters" / "bonds.csv").open(encoding="utf-8") as file:
        floaters = [row | {"name": f"{row['name']} (fiktive tal)"} for row in csv.DictReader(file)]
    import_rows("bonds", list(floaters[0]), ([*row.values()] for row in floaters))
    made_up = list(_series(today.year))
    import_rows("bonds", list(made_up[0]), ([*row.values()] for row in made_up))
    _debtors()
    _quotes([str(row["isin"]) for row in (*floaters, *made_up)], today)


def _series(year: int) -> Iterator[dict[str, object]]:
    for number, (name, currency, kind, shape, callable_, coupon, years, deferred, age) in enumerate(_MADE_UP):
        stem, opens, bullet = f"DKFIKT{year % 100:02}{number:03}", year - age - 1, shape == "bullet"
        maturity = date(opens + years + (1 if bullet else 3), 10, 1)
        yield {
            "isin": with_check_digit(stem),
            "name": f"{name} Fiktiv {maturity.year}",
            "issuer": ISSUER,
            "currency": currency,
            "kind": kind,
            "amortisation": shape,
            "callable": callable_,
            "coupon": coupon,
            "terms_per_year": 1 if bullet else 2 if kind == "index" else 4,
            "maturity": maturity,
            "loan_years": None if bullet else years,
            "interest_only_years": deferred,
            "opens": date(opens, 9, 1),
            "closes": None if bullet else date(opens + 3, 8, 31),
        }


def _curves(today: date) -> Iterator[Sequence[object]]:
    for day in (NYKREDIT_DAY, *market.recent_days(today, QUOTED_DAYS)):
        for currency in ("DKK", "EUR"):
            for years in market.CURVE_YEARS:
                yield day, currency, years, round(market.zero_rate_pct(currency, day, years), 4)


def _quotes(isins: list[str], today: date) -> None:
    known = set(Quote.objects.filter(isin=isins[-1]).values_list("date", flat=True))
    rows = [
        (day, isin, price, (2 + int(isin[-1])) * 1_500_000_000)
        for day in market.recent_days(today, QUOTED_DAYS)
        if day not in known
        for isin, price in market.prices(register.positions(day, isins), day)
    ]
    import_rows("quotes", ["date", "isin", "price", "outstanding"], rows)


def _debtors() -> None:
    """Made up for every callable. High coupons have lost their large loans, which prepay first."""
    for series in Series.objects.filter(callable=True):
        burnt_out = max(float(series.coupon) - 3, 0) / 10
        groups = [
            {"band": band, "kind": kind, "bond_loan_debt": float(loans * size), "bond_loans": loans}
            for kind, counts in (("A", _PRIVATE_LOANS), ("B", _OTHER_LOANS))
            for band, size, count in zip(BANDS, _TYPICAL_LOANS, counts, strict=True)
            if (loans := round(count * (1 - burnt_out) ** band))
        ]
        DebtorDistribution.objects.get_or_create(
            isin=series.isin, date=series.opens, defaults={"groups": groups}
        )
