import math
from itertools import pairwise

import pytest
from django.core.management import CommandError

from bonds.conventions.schedule import Schedule, settlement_date
from bonds.models import Quote, Series
from bonds.services.removal import remove
from core.jobs.inline import run_pending
from portfolios.indices import building
from portfolios.indices.changes import note_change
from portfolios.indices.models import Change, IndexDay, Rebalancing
from tests.bonds.figures.support import FIVE, FOUR
from tests.bonds.support import HEADER, load, priced
from tests.portfolios.markets import (
    BILLION,
    at_yield,
    bullet,
    day,
    days,
    imported,
    index,
    notes,
    portfolio,
    quote,
    series,
)
from tests.support import run_command

pytestmark = pytest.mark.django_db
FIRST, LAST = "2024-07-09", "2024-11-29"
SUB_INDICES = ("short", "long-", "par", "long+")


def wandering(level, seed, trade_dates=None):
    trade_dates = trade_dates or days(FIRST, LAST)
    return {when: round(level + 2 * math.sin(seed + at / 9), 3) for at, when in enumerate(trade_dates)}


@pytest.fixture
def five():
    """Series that cross the sub-indices' limits, and are drawn by different shares."""
    levels = {series(2, "2030-10-01"): 96, series(3): 90, series(4): 98, series(5): 102, series(6): 105}
    for seed, (isin, level) in enumerate(levels.items(), 1):
        quote(isin, wandering(level, seed), seed * 6 * BILLION)
    load("drawings", "date,isin,drawn", *(f"2024-10-01,{isin},{3 * n}" for n, isin in enumerate(levels, 1)))
    return list(levels)


def test_an_index_of_one_bond_returns_what_the_bond_does(tmp_path):
    isin = series()
    quote(isin, wandering(90, 0))
    load("drawings", "date,isin,drawn", f"2024-10-01,{isin},12")

    def bond(first, last):
        return 1 + portfolio(tmp_path, {isin: 1000}, last, "--from", first)["return_pct"] / 100

    # A trade of 27 September settles on the term date, and the cash is then reinvested.
    for name in ("total", "mortgage", "long-"):
        values = {row["date"]: row["value"] for row in index(name, FIRST, "2024-11-15")}
        assert values[FIRST] == 100
        assert values["2024-09-27"] == pytest.approx(100 * bond(FIRST, "2024-09-27"))
        assert values["2024-11-15"] == pytest.approx(values["2024-09-27"] * bond("2024-09-27", "2024-11-15"))
    total = portfolio(tmp_path, {isin: 1000}, "2024-11-15", "--from", FIRST, "--index", "total")
    assert total["comparison"]["return_pct"] == pytest.approx(values["2024-11-15"] - 100)
    assert total["comparison"]["excess_return_pct"] == pytest.approx(0, abs=1e-7)


def test_a_days_return_is_weighted_by_opening_market_value():
    small, large = series(0), series(0)
    quote(small, {FIRST: 50, "2024-07-10": 55}, BILLION)
    quote(large, {FIRST: 100, "2024-07-10": 99}, 3 * BILLION)
    assert index("total", FIRST, "2024-07-10")[1]["value"] == pytest.approx(100 * (55 + 297) / 350)


# The last period ends with the term's payments, which each index then reinvests in its own members.
@pytest.mark.parametrize(("first", "last"), list(pairwise([FIRST, "2024-08-13", "2024-09-10", "2024-09-27"])))
def test_the_sub_indices_weighted_return_is_totals_between_rebalancings(five, first, last):
    weights, gains = [], []
    for name in SUB_INDICES:
        rows, value = index(name, first, last), 0
        for isin in rows[0]["members"]:
            number, own = five.index(isin) + 1, Quote.objects.get(isin=isin, date=first)
            # On 10 September the drawn share is a receivable at 100.
            drawn = 0.03 * number * (first == "2024-09-10")
            accrued = (number + 1) / 4 * (settlement_date(day(first)) - day("2024-07-01")).days / 92
            value += number * ((1 - drawn) * float(own.price) + drawn * 100 + accrued)
        weights.append(value)
        gains.append(rows[-1]["value"])
    weighted = sum(weight * gain for weight, gain in zip(weights, gains, strict=True)) / sum(weights)
    assert weighted == pytest.approx(index("total", first, last)[-1]["value"], abs=1e-6)


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"notice_months": 5},
        {"loan_years": 30, "opens": day("2020-09-01"), "closes": day("2023-08-31")},
        {"amortisation": "serial", "maturity": "2034-10-01"},
        {"amortisation": "bullet", "maturity": "2030-01-01", "callable": False, "terms_per_year": 1},
    ],
)
def test_at_a_constant_yield_a_year_returns_that_yield_and_nothing_jumps(terms):
    # These two trades settle on 4 March, a year apart.
    isin, year = series(**terms), days("2025-02-28", "2026-03-02")
    quote(isin, at_yield(isin, year, 5))
    rows = index("mortgage", year[0], year[-1])
    assert rows[-1]["value"] == pytest.approx(105, abs=0.015 if terms else 0.002)
    schedule = Schedule.of(Series.objects.get().terms)
    positions = [schedule.position(settlement_date(when)) / schedule.terms_per_year for when in year]
    smooth = [100 * (1.05 ** (after - before) - 1) for before, after in pairwise(positions)]
    # A receivable is not discounted, which moves 1 % a year on the drawn share for a few weeks.
    assert [row["return_pct"] for row in rows[1:]] == pytest.approx(smooth, abs=0.004)


def test_a_large_drawing_at_par_of_a_bond_at_par_moves_nothing():
    isin = series(0)
    quote(isin, dict.fromkeys(days(FIRST, LAST), 100))
    load("drawings", "date,isin,drawn", f"2024-10-01,{isin},40")
    assert {row["value"] for row in index("total", FIRST, LAST)} == {100}


def test_a_missing_price_or_drawing_is_flagged_on_its_days(five):
    remove(Quote.objects.filter(isin=five[1], date__range=("2024-07-15", "2024-07-16")), None)
    remove(Quote.objects.filter(date="2024-07-18"), None)
    rows = {row["date"]: row for row in index("total", FIRST, LAST)}
    carried = {when: row["carried_prices"] for when, row in rows.items() if row["carried_prices"]}
    assert carried == {"2024-07-15": 1, "2024-07-16": 1, "2024-07-18": 5}
    assert five[1] in notes(rows["2024-07-15"])
    # The drawing for 1 January was due on 22 November.
    assert min(when for when, row in rows.items() if row["estimated_drawings"]) == "2024-11-25"
    _, err = run_command("bond_index", "total", "--from", "2024-07-01", "--to", "2024-12-31")
    for told in ("carried forward: 3, the first on 15 July", "begin on 9 July", "end on 29 November"):
        assert told in err


def test_after_a_quarter_without_prices_the_index_holds_nothing_and_says_so():
    isin = series(0)
    quote(isin, {"2020-01-14": 80, "2024-07-17": 90, "2024-07-18": 99})
    *_, idle, again, last = index("total", "2024-07-15", "2024-07-18")
    assert (idle["members"], "no members" in notes(idle)) == ([], True)
    assert (again["value"], last["value"]) == (100, pytest.approx(110))


def stored():
    fields = ("index", "date", "return_pct", "member_count", "gaps")
    rows = IndexDay.objects.order_by("index", "date").values_list(*fields)
    values = [(name, when, gain and round(gain, 9), *rest) for name, when, gain, *rest in rows]
    return values, list(Rebalancing.objects.order_by("index", "date").values_list("index", "date", "rows"))


@pytest.mark.parametrize(
    "when", [FIRST, "2024-08-13", "2024-08-14", "2024-09-14", "2024-10-08", "2024-10-09", "2024-12-04"]
)
def test_a_price_corrects_the_indices_from_its_day_on_as_if_it_had_always_been_there(five, when):
    run_pending()
    earlier, before = list(IndexDay.objects.filter(date__lt=when).values()), stored()
    imported("quotes", "date,isin,price", f"{when},{five[2]},103.5")
    corrected = stored()
    assert list(IndexDay.objects.filter(date__lt=min(when, "2024-11-30")).values()) == earlier
    building.build(day("2000-01-01")).store(set())
    assert corrected == stored()
    # The price of a Saturday is replaced by Monday's before it counts.
    assert (corrected == before) == (when == "2024-09-14")


def test_drawings_terms_and_removals_correct_the_indices_too(five):
    run_pending()
    changes = [
        lambda: imported("drawings", "date,isin,drawn", f"2024-10-01,{five[1]},50"),
        lambda: imported("prepayments", "date,isin,prepaid", f"2025-01-01,{five[1]},50"),
        lambda: imported("bonds", HEADER, f"{five[1]},3 %,DKK,fixed,annuity,yes,3.5,4,2053-10-01"),
        lambda: remove(Quote.objects.filter(date__gte="2024-11-20"), None),
        lambda: remove(Series.objects.filter(isin=five[0]), None),
    ]
    for change in changes:
        before = stored()
        change()
        run_pending()
        corrected = stored()
        building.build(day("2000-01-01")).store(set())
        assert before != corrected == stored()


def test_a_job_that_was_overtaken_stores_nothing(five, monkeypatch):
    build = building.build

    def overtaken(*arguments):
        monkeypatch.undo()
        built = build(*arguments)
        imported("quotes", "date,isin,price", f"{LAST},{five[2]},50")
        return built

    monkeypatch.setattr(building, "build", overtaken)
    run_pending()
    assert not Change.objects.exists()
    assert IndexDay.objects.get(index="total", date=LAST).return_pct < -5


def test_duration_and_oas_are_the_members_by_market_value(market):
    rows = (
        f"{when},{isin},{price},{size}"
        for when in ("2009-08-31", "2009-09-01")
        for isin, price, size in ((FOUR, 94.7, 3 * BILLION), (FIVE, 99.13, BILLION))
    )
    imported("quotes", "date,isin,price,outstanding", *rows)
    [row], bonds = index("total", "2009-09-01", "2009-09-01", "--values-only"), priced("2009-09-01")
    # The drawing for 1 October was published before these were bought.
    values = {
        isin: size * (float(bonds[isin]["price"]) + bonds[isin]["accrued"])
        for isin, size in ((FOUR, 3), (FIVE, 1))
    }
    for name, figure in (("duration", "oa_duration"), ("oas_bp", "oas_bp")):
        mean = sum(value * bonds[isin][figure] for isin, value in values.items()) / sum(values.values())
        assert row[name] == pytest.approx(mean)
    assert "illustrative" in notes(row)


def test_the_job_gives_the_newest_days_figures_and_the_command_those_asked_for(market):
    isin = bullet(4, "2014-01-01")
    quote(isin, dict.fromkeys(days("2009-09-01", "2009-09-03"), 101))

    def spreads(*options):
        return [row["oas_bp"] for row in index("mortgage", "2009-09-01", "2009-09-03", *options)]

    assert [spread is not None for spread in spreads("--values-only")] == [False, False, True]
    before = spreads()
    imported("quotes", "date,isin,price", f"2009-09-02,{isin},100")
    after = spreads("--values-only")
    assert (after[0], after[2]) == (before[0], before[2])
    assert after[1] > before[1] + 20


def test_what_cannot_be_answered_says_why(registered):
    for name, first, told in (("tota", "2009-09-01", "not one of"), ("total", "2009-09-02", "not be after")):
        with pytest.raises(CommandError, match=told):
            index(name, first, "2009-09-01")
    note_change(day("2009-09-01"))
    with pytest.raises(CommandError, match="from 1 September 2009 to 1 September 2009"):
        index("total", "2010-01-01", "2010-02-01")
