from datetime import date

import pytest

from bonds.models import Series
from portfolios.engine.membership import rebalancing_day, rebalancing_from
from portfolios.indices.changes import note_change
from tests.bonds.support import debtor_file, load
from tests.portfolios.markets import BILLION, bullet, day, days, index, quote, series
from tests.support import run_command

pytestmark = pytest.mark.django_db
JULY = "2024-07-09"


def members(name, when=JULY):
    return {row["isin"]: row for row in index(name, when, when, "--members")}


def test_rebalancing_is_on_the_second_trading_tuesday():
    assert rebalancing_from(date(2024, 9, 30)) == date(2024, 7, 9)
    assert rebalancing_from(date(2025, 1, 13), 1) == date(2025, 1, 14)
    # The first Tuesday of 2019 was New Year's Day.
    assert rebalancing_day(2019, 1) == date(2019, 1, 15)


def test_nykredits_seven_series_fall_in_their_sub_indices(registered):
    note_change(day("2009-09-01"))
    names = dict(Series.objects.values_list("isin", "name"))

    def held(name):
        return {names[isin] for isin in index(name, "2009-09-01", "2009-09-01")[0]["members"]}

    assert held("long-") == {"4% NYK 2035", "4% NYK 2038", "5% NYK 2041 IO"}
    assert held("par") == {"5% NYK 2041"}
    assert held("long+") == {"5% NYK 2025", "6% NYK 2041", "6% NYK 2041 IO"}
    assert held("short") == held("mortgage") == set()
    _, err = run_command("bond_index", "total", "--from", "2009-09-01", "--to", "2009-09-01")
    assert "No outstanding amounts are known" in err
    assert "not Nykredit's indices" in err


def test_each_limit_of_the_sub_indices_belongs_to_the_band_below_it():
    cases = [
        *(("2025-07-09", 100, None), ("2025-07-10", 100, "short"), ("2036-07-09", 90, "short")),
        *(("2036-07-10", 98, "long-"), ("2053-10-01", 98.001, "par"), ("2053-10-01", 102, "par")),
        ("2053-10-01", 102.001, "long+"),
    ]
    wanted = {}
    for maturity, price, name in cases:
        quote(isin := series(maturity=maturity), {JULY: price})
        wanted[isin] = name
    found = {isin: name for name in ("short", "long-", "par", "long+") for isin in members(name)}
    assert {isin: found.get(isin) for isin in members("total")} == wanted


def test_total_has_the_callables_quoted_on_half_the_days_that_we_have():
    ten = days("2024-06-26", JULY)
    always, half, seldom, euro, plain = series(), series(), series(), series(currency="EUR"), bullet()
    for isin, count in {always: 10, half: 5, seldom: 4, euro: 10, plain: 10}.items():
        quote(isin, dict.fromkeys(ten[-count:], 100))
    assert {isin: row["reason"] for isin, row in members("total").items()} == {
        always: "Quoted on 10 of 10 days.",
        half: "Quoted on 5 of 10 days.",
    }


def test_mortgage_has_the_ten_largest_groups_of_large_series():
    def listed(isin, billions):
        quote(isin, {JULY: 100}, billions * BILLION)
        return isin

    large = [listed(series(coupon), 20 + coupon) for coupon in range(1, 8)]
    twins = [listed(series(8, issuer=issuer), 6) for issuer in ("A", "B")]
    floater = {"kind": "floater", "opens": day("2024-05-01")}
    others = [listed(bullet(), 30), listed(series(cap=6, **floater), 30)]
    # Too small, of another profile, number eleven, and of another kind.
    listed(series(8, issuer="C"), 4.99)
    listed(series(8, loan_years=30, interest_only_years=10), 7)
    listed(series(9), 11)
    listed(series(**floater), 50)
    found = members("mortgage")
    assert set(found) == {*large, *twins, *others}
    assert found[twins[0]]["reason"] == "Its group is number 10 in size, with 12.0 billion kr."


def test_amounts_are_net_of_what_is_announced_by_the_day_and_of_nothing_later():
    noticed, drawn, later, old = series(), series(notice_months=5), series(), series()
    for isin in (noticed, drawn, later):
        quote(isin, {JULY: 100})
    quote(old, {"2024-03-01": 100})
    quote(old, {JULY: 100}, None)
    for isin, when in ((noticed, "2024-07-05"), (later, "2024-07-25")):
        load("debtors", debtor_file((isin, "A", 3, 1000, 0), (isin, "C", 3, 100, 0)), date=day(when))
    rows = (f"2024-10-01,{drawn},20", f"2024-10-01,{later},20", f"2024-07-01,{old},30")
    load("drawings", "date,isin,drawn", *rows)
    billions = {isin: row["nominal"] / BILLION for isin, row in members("total").items()}
    assert billions == pytest.approx({noticed: 9, drawn: 8, later: 10, old: 7})


def test_a_debtor_distribution_gives_the_amount_that_prices_lack():
    reported, unknown = series(), series()
    for isin in (reported, unknown):
        quote(isin, {JULY: 100}, None)
    load("debtors", debtor_file((reported, "A", 3, 700_000, 50_000)), date=day("2024-07-05"))
    assert {isin: row["nominal"] for isin, row in members("total").items()} == {reported: 750_000}
    assert f"are not known: 1 ({unknown})" in index("par", JULY, JULY)[0]["notes"][0]


def test_a_sub_index_changes_each_month_and_total_each_quarter():
    rising, new = series(), series(5)
    quote(rising, {when: 97 if when < day("2024-07-20") else 99 for when in days(JULY, "2024-10-09")})
    quote(new, dict.fromkeys(days("2024-07-10", "2024-10-09"), 103))

    def first_day_in(name, isin):
        return next(row["date"] for row in index(name, JULY, "2024-10-09") if isin in row["members"])

    assert first_day_in("par", rising) == "2024-08-13"
    assert first_day_in("total", new) == first_day_in("long+", new) == "2024-10-08"
    assert index("long-", "2024-08-13", "2024-08-13")[0]["members"] == []
