from dataclasses import replace
from decimal import Decimal as D

import pytest

from tables.review import review
from tests.tables.engine.test_averages import bond
from tests.tables.support import draft_edition, publish_edition

pytestmark = pytest.mark.django_db


def warnings(code, averages=(), **options):
    found = review(draft_edition("2009-11", averages, {}, **options)).warnings
    return [str(warning.message) for warning in found if warning.code == code]


def test_a_table_that_the_last_edition_had_is_missed():
    publish_edition(averages=["DKK noncallable - 5 3", "EUR noncallable - 5 3"], rates={})
    assert "missing now: IK (EUR)." in warnings("missing_table", ["DKK noncallable - 5 3"])[0]


@pytest.mark.parametrize(("rate", "warned"), [("5.1", False), ("5.5", True)])
def test_large_moves(rate, warned):
    # A 35-year annuity has a duration near 12, so 0.1 points moves it about 1 % and 0.5 points over 5 %.
    publish_edition(averages=["DKK noncallable - 35 5"], rates={})
    assert bool(warnings("large_move", [f"DKK noncallable - 35 {rate}"])) is warned


def test_a_price_that_falls_as_the_coupon_rises():
    rising = [f"DKK noncallable_bullet {coupon} 35 0" for coupon in (1, 2)]
    assert not warnings("falling_price", rising)
    (found,) = warnings("falling_price", [*rising, "DKK noncallable_bullet 1.5 35 1.5"])
    assert "from 135.00 to 100.00, at 1.5 % and 35 years" in found


def test_thin_data():
    bonds = [bond(f"{coupon}{name}", ["5"], coupon=coupon) for coupon in "345" for name in "ab"]
    assert not warnings("thin_data", bonds=bonds)
    assert "a single bond is behind 1 of the 3 averages" in warnings("thin_data", bonds=bonds[1:])[0]
    assert "is only 2" in warnings("thin_data", bonds=bonds[2:])[0]


def test_a_quote_far_from_its_neighbours_is_named():
    bonds = [bond("sound", ["5", "5.1", "5"]), bond("mistyped", ["5.2", "5.1", "5.8"])]
    assert not warnings("outlier", bonds=bonds)
    # At 30 years, 1.8 points of yield are some 17 points of price.
    assert warnings("outlier", bonds=[bonds[0], bond("mistyped", ["5.2", "5.1", "6.9"])])
    slip = bonds[1].quotes[0]._replace(price=D("9.9"), yield_percent=D(70))
    assert (
        "mistyped at the price 9.90"
        in warnings("outlier", bonds=[bonds[0], replace(bonds[1], quotes=(slip,))])[0]
    )


def test_the_share_filled_in_counts_only_tables_built_from_averages():
    # One of IK's seven columns is quoted.
    assert review(draft_edition(averages=["DKK noncallable - 5 3"])).filled_percent == 85


def test_an_edition_is_reviewed_against_the_one_that_it_takes_over_from():
    september, october = publish_edition("2009-09"), publish_edition("2009-10")
    publish_edition("2009-11")
    assert (review(september).last, review(october).last) == (None, september)
    assert review(draft_edition("2009-10", rates={})).last == october
