import re
from datetime import date

import pytest
from django.utils import timezone

from bonds.models import DebtorDistribution, PublishedCashFlow, PublishedCoupon
from bonds.services import market, register
from core.intake.services import import_file
from tests.bonds.support import (
    CAPPED,
    FOUR_2035,
    HEADER,
    cash_flow_file,
    debtor_file,
    faults,
    load,
    load_floaters,
    load_nykredit,
    priced,
    said,
)

pytestmark = pytest.mark.django_db

DAY = date(2024, 4, 25)
DEBTORS = debtor_file(
    (CAPPED, "A", 1, 1000, 200),
    (CAPPED, "B", 7, 5000, 0),
    (CAPPED, "B", 2, 0, 0),
    (CAPPED, "C", 1, 300, 0),
    (FOUR_2035, "A", 3, 70, 0),
)
FLOW = cash_flow_file(FOUR_2035, [("2024-07-01", 600, 10), ("2024-10-01", 400, 4)])


def test_debtors_may_arrive_before_their_series():
    done = load("debtors", DEBTORS, date=DAY)
    assert "Series: 2. Bond debt in all: 6,270." in said(done)
    load_floaters(rates=False)
    debtors = market.debtors_on(DAY)[CAPPED]
    assert [(g.band, g.kind, g.bond_debt, g.loans) for g in debtors.groups] == [
        (1, "A", 1200, 21),
        (7, "B", 5000, 21),
    ]
    assert debtors.under_notice == 300
    assert market.debtors_on(date(2024, 4, 24)) == {}
    assert load("debtors", DEBTORS, date=DAY).unchanged == 2


def test_debtors_without_a_date_count_from_today_and_are_not_doubled_later():
    assert "no date and none was given" in said(load("debtors", DEBTORS))
    assert set(DebtorDistribution.objects.values_list("date", flat=True)) == {timezone.localdate()}
    DebtorDistribution.objects.update(date=DAY)
    assert load("debtors", DEBTORS).unchanged == 2


def test_every_faulty_debtor_record_is_named():
    file = debtor_file(
        (CAPPED, "A", 8, 1, 0), (CAPPED, "A", 1, 1, "-5"), (CAPPED, "B", 1, 1, 0), (CAPPED, "B", 1, 2, 0)
    )
    assert [fault.row for fault in faults("debtors", file, date=DAY)] == [2, 3, 3, 5]
    assert not DebtorDistribution.objects.exists()


@pytest.mark.parametrize(("name", "count"), [("debtors-rd-2024.xml", 196), ("debtors-dlr-2024.xml", 105)])
def test_the_issuers_debtor_files(real_files, name, count):
    assert import_file("debtors", real_files / name, date=DAY).new == count
    amounts = re.findall(r"<restgaeld_obl(?:_kontant)?>(\d+)<", (real_files / name).read_text())
    debts = {row.isin: row.debtors.bond_debt for row in DebtorDistribution.objects.all()}
    assert sum(debts.values()) == sum(map(int, amounts))
    assert debts.get(CAPPED) == (101_954_538 if "rd" in name else None)


@pytest.mark.parametrize(
    ("right", "wrong", "field"),
    [
        ("<afdragsum>1000", "<afdragsum>1001", "afdragsum"),
        ("<rentesum>14", "<rentesum>41", "rentesum"),
        ('m="2"', 'm="3"', "antterm"),
        ("2024-10-01", "2024-07-01", "terminsdato"),
    ],
)
def test_a_cash_flow_must_add_up_to_its_own_totals(right, wrong, field):
    assert [fault.field for fault in faults("cashflows", FLOW.replace(right, wrong))] == [field]
    assert not PublishedCashFlow.objects.exists()


def test_a_published_cash_flow_is_used_from_its_date():
    load_nykredit()
    load("cashflows", FLOW, date=DAY)
    (before,), (after,) = (register.positions(day, [FOUR_2035]) for day in (date(2024, 4, 24), DAY))
    assert before.flow.dates[-1] == date(2035, 7, 1)
    assert after.flow.payment == pytest.approx([61, 40.4])


@pytest.mark.parametrize(
    ("second", "counts_from"), [("2024-10-01", date(2024, 4, 1)), ("2025-01-01", date(2024, 1, 1))]
)
def test_a_cash_flow_without_a_date_counts_from_the_term_before_its_first(second, counts_from):
    load("cashflows", cash_flow_file(FOUR_2035, [("2024-07-01", 50, 2), (second, 50, 1)]))
    assert PublishedCashFlow.objects.get().date == counts_from


def test_a_cash_flow_that_contradicts_the_register_is_told_of_and_gives_no_yield():
    load_nykredit()
    assert "not one of the series' term dates" in said(
        load("cashflows", FLOW.replace("-10-", "-11-"), date=DAY)
    )
    assert priced(DAY)[FOUR_2035]["accrued"] is None


def test_the_issuers_cash_flow_file(real_files):
    assert "1,826,744" in said(import_file("cashflows", real_files / "cashflows-2024.xml"))
    load("bonds", HEADER, "DK0007801468,4½ 2029,DKK,fixed,annuity,yes,4.5,2,2029-01-01")
    (position,) = register.positions(DAY)
    published_interest = [interest for _, _, interest in PublishedCashFlow.objects.get().payments]
    assert position.flow.interest * 18_267.44 == pytest.approx(published_interest, abs=1)


def test_a_published_coupon_overrules_the_formula_and_may_lock():
    load_floaters()
    load("fixings", "isin,from,to,coupon,note", f"{CAPPED},2009-04-01,2009-09-30,6.00,låst")
    listing = register.look_up([CAPPED], date(2030, 1, 1))[CAPPED]
    assert (listing.coupon.coupon_pct, listing.cap_reached) == (6, True)


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (f"{CAPPED},,,4", "from"),
        (f"{CAPPED},2009-04-01,2009-03-01,4", "to"),
        (f"{CAPPED},2009-07-01,2009-09-30,4", "from"),
        (f"{CAPPED},2009-04-01,,6.5", "coupon"),
        (f"{FOUR_2035},2009-04-01,,4", "isin"),
    ],
)
def test_a_published_coupon_must_fit_its_series(row, field):
    load_floaters(rates=False)
    load_nykredit()
    assert [fault.field for fault in faults("fixings", "isin,from,to,coupon", row)] == [field]


def test_the_issuers_announced_coupons(real_files):
    import_file("fixings", real_files / "floater-fixings.csv")
    assert PublishedCoupon.objects.count() == 28
    locking, capped = "DK0009273252", "DK0009273419"
    load(
        "bonds",
        f"{HEADER},cap",
        *(f"{i},5 2038,DKK,floater,annuity,yes,3,4,2038-01-01,5" for i in (locking, capped)),
    )

    def on(day):
        found = register.look_up([locking, capped], day)
        return [
            (found[i].coupon and str(found[i].coupon.coupon_pct), found[i].cap_reached)
            for i in (locking, capped)
        ]

    assert on(date(2007, 3, 31)) == [("4.41", False), ("4.51", False)]
    assert on(date(2007, 4, 1)) == [("4.93", False), ("5", True)]
    assert on(date(2020, 1, 1)) == [("5", True), (None, None)]
