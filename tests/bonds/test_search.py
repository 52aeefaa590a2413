import datetime

import pytest

from bonds.models import Series
from bonds.services.search import matching

MADE_UP = [
    ("DK0009524431", "1,0 NYK 01E", "Nykredit", 1, 2050),
    ("DK0004612454", "1% 23S", "Realkredit Danmark", 1, 2050),
    ("DK0002044551", "1,5 NDA", "Nordea Kredit", "1.5", 2050),
    ("DK0009527293", "1 NYK 01E", "", 1, 2053),
]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("1 % 2050", [0, 1]),
        ("1% 2050 nykredit", [0]),
        ("Nykredit 1,00", [0, 3]),
        ("RD 2050", [1]),
        ("1½ pct. 2050", [2]),
        ("1.5", [2]),
        ("952443", [0]),
        ("23s", [1]),
        ("5 %", []),
        ("(' \0 %", []),
    ],
)
def test_a_series_is_found_by_coupon_year_and_issuer(db, text, found):
    for isin, name, issuer, coupon, year in MADE_UP:
        Series.objects.create(
            isin=isin, name=name, issuer=issuer, coupon=coupon, maturity=datetime.date(year, 10, 1)
        )
    assert {series.isin for series in matching(text)} == {MADE_UP[place][0] for place in found}
