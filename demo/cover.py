"""A small made-up capital centre, with two loan books and a price index."""

import random
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from bonds.models import Series
from core.intake.sources import Source
from core.jobs.inline import follow
from core.spreadsheets import csv_bytes
from demo import market, users
from demo.bonds import ISSUER
from demo.files import import_rows
from portfolios.cover import services
from portfolios.cover.engine.centre import Centre

CENTRE = Centre("Kapitalcenter F (fiktivt)")
_PROPERTIES = 240
# The type of property, its share of the book, its usual value and its highest LTV.
_TYPES = (
    ("dwelling", 14, 3e6, 0.9),
    ("holiday_home", 2, 1.6e6, 0.8),
    ("commercial", 1, 12e6, 0.7),
    ("farm", 1, 15e6, 0.7),
)
_HEADER = "loan property property_type property_value valued_on debt funding priority isin loan_years".split()  # noqa: SIM905


def load(today: date) -> None:
    lender = users.institution()
    if services.centres_of(lender).filter(name=CENTRE.name).exists():
        return
    services.save_centre(lender, CENTRE, actor=None)
    import_rows("price_index", ["date", "price_index", "value"], _price_indices(today))
    first, *_, last = sorted(market.recent_days(today, 60))
    own = Series.objects.filter(
        issuer=ISSUER, currency="DKK", kind="fixed", opens__gte=date(today.year - 4, 1, 1)
    )
    isins = [one.isin for one in own.filter(coupon__in=(2, 4), interest_only_years=0).order_by("isin")]
    for day, is_newest in ((first, False), (last, True)):
        loans = list(_loans(today, isins, is_newest=is_newest))
        book = Source(f"fiktiv-lånebog-{day}.csv", csv_bytes([_HEADER, *loans]))
        positions = (
            Source("fiktive-positioner.csv", csv_bytes(_positions(loans, today))) if is_newest else None
        )
        job = services.start(lender, day, book, positions, indexed=True, actor=None).job
        if not is_newest:  # The newest is compared with this one. It takes seconds, so it stays queued.
            follow(job)


def _price_indices(today: date) -> Iterator[tuple[date, str, float]]:
    for months in range(72):
        day = today - timedelta(days=30 * months + 20)
        for number, (kind, *_) in enumerate(_TYPES):
            yield day, kind, round(120 - abs(months - 20) * (0.25 + 0.05 * number), 1)


def _loans(today: date, isins: list[str], *, is_newest: bool) -> Iterator[list[object]]:
    """The newest book has paid a little off, lacks the first properties and has some new ones."""
    for number in range(8, _PROPERTIES + 12) if is_newest else range(_PROPERTIES):
        chance = random.Random(number)
        [(kind, _, usual, highest)] = chance.choices(_TYPES, [share for _, share, _, _ in _TYPES])
        value = round(usual * chance.lognormvariate(0, 0.35), -4)
        valued_on = today - timedelta(days=chance.randrange(100, 1250 if kind == "dwelling" else 420))
        debt = value * chance.triangular(0.2, highest, highest - 0.1) * (0.994 if is_newest else 1)
        place = [f"Fiktivvej {number + 1}", kind, int(value), valued_on]
        for priority, share in enumerate((0.8, 0.2) if number % 4 == 0 else (1,), 1):
            loan = f"F{number + 1:04}-{priority}"
            yield [loan, *place, round(debt * share), "sdo", priority, chance.choice(isins), 30]


def _positions(loans: list[list[object]], today: date) -> list[list[object]]:
    """The bonds match the loans, but for a small issue that is not lent out and has a swap against it."""
    issued: Counter[object] = Counter()
    for loan in (dict(zip(_HEADER, row, strict=True)) for row in loans):
        issued[loan["isin"]] += int(str(loan["debt"]))
    soon, later = date(today.year + 2, 11, 15), date(today.year + 5, 10, 1)
    return [
        [
            "kind",
            "name",
            "nominal",
            "isin",
            "coupon",
            "maturity",
            "amortisation",
            "callable",
            "floating_rate",
        ],
        *(["issued_bond", None, nominal, isin] for isin, nominal in issued.items()),
        ["issued_bond", "Fiktiv stående", 20_000_000, None, 3, later, "bullet", False],
        ["receiver_swap", "Fiktiv swap", 20_000_000, None, 3, later, None, None, Decimal("2.2")],
        ["government_bond", "Fiktivt statslån", 45_000_000, None, 2, soon],
        ["central_bank_deposit", "Fiktiv folio", 30_000_000, None, Decimal("1.6")],
    ]
