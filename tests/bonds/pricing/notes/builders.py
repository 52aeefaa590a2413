"""DDBO 502 B's terms on made-up shares, and made-up prices for them."""

from datetime import date
from decimal import Decimal

from bonds.pricing.notes.observations import History, SharePrice
from bonds.pricing.notes.terms import BasketShare, NoteTerms

STARTS = (date(2009, 6, 22), date(2009, 7, 22), date(2009, 8, 24), date(2009, 9, 22))
ENDS = (
    date(2013, 12, 23),
    *(date(2014, month, day) for month, day in ((1, 22), (2, 24), (3, 24), (4, 22), (5, 22), (6, 23))),
)
REPAID = date(2014, 7, 10)


def note(share_count=10, **changes):
    terms = {
        "isin": "SE0002869123",
        "name": "DDBO 502 B",
        "currency": "SEK",
        "nominal": Decimal(10000),
        "issue_price": Decimal(110),
        "issue_date": STARTS[0],
        "maturity": REPAID,
        "participation": Decimal("1.8"),
        "cap_pct": Decimal(70),
        "shares": tuple(BasketShare(f"S{n}", f"Share {n}") for n in range(share_count)),
        "start_dates": STARTS,
        "end_dates": ENDS,
        "commission_pct": Decimal(2),
        "minimum_commission_custody": Decimal(250),
        "minimum_commission_account": Decimal(300),
    }
    return NoteTerms(**terms | changes)


def closes(isin, days, prices):
    prices = prices if isinstance(prices, list) else [prices] * len(days)
    return {(isin, day): SharePrice(Decimal(price)) for day, price in zip(days, prices, strict=True)}


def history(ends, as_of=REPAID, prices=(), adjustments=()):
    """Every share starts at 100, and ends at its figure in `ends`; `prices` overrides days."""
    known = {}
    for number, end in enumerate(ends):
        known |= closes(f"S{number}", STARTS, 100) | closes(f"S{number}", ENDS, end)
    return History(as_of, known | dict(prices), adjustments)
