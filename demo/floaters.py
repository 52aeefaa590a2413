"""Made-up floaters, DDBO 502 B on made-up share prices, and a made-up note that is still running."""

import csv
import math
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from itertools import combinations

from django.conf import settings

from bonds.notes.models import Note
from bonds.notes.services.valuations import valuation_on
from core.calendars import DANISH
from core.intake.services import import_file
from demo import helper, market
from demo.bonds import ISSUER
from demo.files import import_rows, with_check_digit

# Name, first price, growth a year, volatility and dividend yield.
_SHARES = (
    ("Fiktiv Medicin", 410, 0.24, 28, 1.5),
    ("Fiktiv Rederi", 9200, -0.08, 36, 4.0),
    ("Fiktiv Vind", 150, 0.03, 42, 0.5),
    ("Fiktiv Bank", 185, 0.12, 27, 5.0),
    ("Fiktiv Bryggeri", 880, 0.05, 22, 2.5),
)
_DAYS_PRICED = 30


def load(today: date) -> None:
    begin(today)()


def begin(today: date) -> Callable[[], None]:
    """Load all but the running note's price, which is slow to find. Return a function that loads it."""
    _floaters(today)
    _repaid_note()
    isin, day = _running_note(today), market.recent_days(today, 1)[0]
    price = helper.begin(_made_up_price, isin, day)
    return lambda: import_rows("quotes", ["date", "isin", "price"], [[day, isin, price()]])


def _floaters(today: date) -> None:
    """Beside 30S and 40Q: a plain one, and one that locks at its cap."""
    opens, day = date(today.year - 1, 1, 2), market.recent_days(today, 1)[0]
    header = "isin name callable maturity spread cap locks_at_cap issuer currency kind amortisation"
    header += " call_price coupon terms_per_year opens reference factor"
    common = [ISSUER, "DKK", "floater", "annuity", 105, 3, 4, opens, "CIBOR6M", "365/360"]
    plain, locking = (with_check_digit(f"DKFIKV{today.year % 100:02}00{number}") for number in (1, 2))
    soon, late = date(today.year + 9, 10, 1), date(today.year + 29, 10, 1)
    rows = [
        [plain, f"CIBOR 6M Fiktiv {soon.year}", False, soon, 0.2, None, False, *common],
        [locking, f"5 % loft med lås Fiktiv {late.year}", True, late, 0.7, 5, True, *common],
    ]
    import_rows("bonds", header.split(), rows)
    import_rows("quotes", ["date", "isin", "price"], [[day, plain, 100.1], [day, locking, 99.25]])


def _repaid_note() -> None:
    folder = settings.EXAMPLES_DIR / "notes"
    with (folder / "DDBO-502-B.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    rows[0]["name"] += " (fiktive aktiekurser)"
    import_rows("notes", list(rows[0]), ([*row.values()] for row in rows))
    for kind, name in (
        ("share_prices", "share-prices"),
        ("share_adjustments", "adjustments"),
        ("share_assumptions", "assumptions"),
        ("correlations", "correlations"),
        ("curve", "curve"),
    ):
        import_file(kind, folder / f"made-up-{name}.csv")


def _running_note(today: date) -> str:
    """Load the note with its shares, and return its ISIN."""
    year, isin = today.year, with_check_digit(f"DKFIKN{today.year % 100:02}000")
    starts = [date(year - 2, month, 15) for month in (3, 4, 5)]
    terms = {
        "isin": isin,
        "name": f"Fiktiv Aktiekurv {year + 2}",
        "issuer": ISSUER,
        "currency": "DKK",
        "nominal": 10_000,
        "issue_price": 105,
        "issue_date": starts[0],
        "maturity": date(year + 2, 7, 1),
        "participation": 1.2,
        "cap": 60,
        "start_dates": " ".join(map(str, starts)),
        "end_dates": " ".join(str(date(year + 2, month, 15)) for month in range(1, 7)),
        "exchange": "XCSE",
        "commission": 1,
        "minimum_custody": 150,
        "minimum_account": 200,
    }
    shares = {with_check_digit(f"DKFIKA00{number:03}"): share for number, share in enumerate(_SHARES)}
    import_rows(
        "notes", [*terms, "share", "share_name"], ([*terms.values(), s, shares[s][0]] for s in shares)
    )
    recent = market.recent_days(today, _DAYS_PRICED)
    days = [*map(DANISH.on_or_after, starts), *recent]
    import_rows("share_prices", ["date", "share", "close"], _closes(list(shares), days))
    assumed = recent[-1] - timedelta(days=recent[-1].day - 1)
    header = ["date", "share", "volatility", "dividend_yield"]
    import_rows("share_assumptions", header, ([assumed, s, *shares[s][3:]] for s in shares))
    header = ["date", "share", "other_share", "correlation"]
    import_rows(
        "correlations",
        header,
        ([assumed, *pair, (30 + 5 * (n % 5)) / 100] for n, pair in enumerate(combinations(shares, 2))),
    )
    return isin


def _made_up_price(isin: str, day: date) -> float:
    """Return a price a little under the model's, as if for the issuer's credit."""
    _, valuation = valuation_on(Note.objects.get(isin=isin), day)
    return float(round(valuation.figures["model_price"] * 0.99, 2))


def _closes(isins: list[str], days: list[date]) -> Iterator[tuple[date, str, float]]:
    for day in days:
        years = (day - date(2024, 1, 1)).days / 365
        for seed, (isin, (_, first, growth, *_)) in enumerate(zip(isins, _SHARES, strict=True), 4):
            rise = 4 * growth * math.sin(years / 4) + math.sin(day.toordinal() / seed) / 40
            yield day, isin, round(first * math.exp(rise), 2)
