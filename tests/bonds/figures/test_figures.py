import json
from datetime import date

import pytest
from django.db import IntegrityError, transaction

from bonds.figures import columns, pricers, services
from bonds.figures.fixed import FixedRatePricer
from bonds.figures.models import Calibration, Figures, UsedCurve
from bonds.figures.repricing import JOB, request_repricing
from bonds.models import DebtorDistribution, Quote
from bonds.services import register
from core.intake.services import import_file
from core.jobs.inline import run_pending
from core.jobs.models import Job
from tests.bonds.figures.support import DAY, FIVE, FOUR, SERIES_HEADER, SIX, load, notes, paste, rows
from tests.support import EXAMPLES, run_command

CURVE_HEADER = "date,currency,years,zero_rate"
BULLET = "DK0009922320"


def debtors(isin, size, band, day=DAY, **more):
    groups = [{"band": band, "kind": "A", "bond_loan_debt": 100 * size, "bond_loans": 100}]
    DebtorDistribution.objects.update_or_create(isin=isin, date=day, defaults={"groups": groups, **more})


def test_what_is_missing_gives_null_and_the_reason(registered):
    row = rows(FIVE)[FIVE]
    assert (row["oas_bp"], row["model_price"]) == (None, None)
    assert "no DKK zero curve" in notes(row)
    assert not Job.objects.filter(name=JOB).exists()
    load("swaps", "made-up-2009/swaps.csv")
    row = rows(FIVE)[FIVE]
    assert (row["oas_bp"], row["oabpv"], row["oac"]) == (None, None, None)
    assert "cap or swaption volatilities" in notes(row)


def test_a_noncallable_needs_only_a_curve(db):
    paste("bonds", SERIES_HEADER, f"{BULLET},Zero,DKK,fixed,bullet,no,0,1,2011-09-04")
    paste("quotes", "date,isin,price", f"2009-09-01,{BULLET},{100 / 1.03**2 / 2.718281828**0.01:.6f}")
    paste("curve", CURVE_HEADER, "2009-09-01,DKK,1,3")
    row = rows()[BULLET]
    assert (row["model_price"], row["oas_bp"]) == pytest.approx((100 / 1.03**2, 50), abs=1e-3)
    assert (row["oa_duration"], row["vega"], row["notes"]) == (pytest.approx(2, abs=1e-4), 0, [])


def test_price_bonds_needs_no_worker_and_shows_the_published_signs(market):
    found = {
        row["isin"]: row
        for row in json.loads(run_command("price_bonds", "--date", DAY, "--format", "json")[0])
    }
    assert len(found) == 7
    assert all(row["oac"] < 0 < row["option_value"] for row in found.values())
    assert found[FOUR]["oabpv"] > found[FIVE]["oabpv"] > found[SIX]["oabpv"]
    assert found[SIX]["next_prepayment_pct"] > 5 > found[FIVE]["next_prepayment_pct"]
    assert found[SIX]["next_prepayment_date"] == "2010-01-01"
    assert "illustrative" in found[SIX]["notes"][0]
    assert "no debtor distribution" in found[SIX]["notes"][1]


def test_the_job_stores_what_is_worked_out_on_request(market, monkeypatch):
    live = rows()
    monkeypatch.setattr(FixedRatePricer, "chunk_size", 3)
    run_pending()
    job = Job.objects.get(name=JOB)
    assert (job.succeeded, job.result["priced"], job.result["unpriced"]) == (True, 7, 0)
    assert Calibration.objects.count() == UsedCurve.objects.count() == 1
    monkeypatch.setattr(FixedRatePricer, "price", None)
    for isin, row in rows().items():
        for name in ("model_price", "oas_bp", "oabpv", "oac", "vega", "key_rate_durations", "expected_life"):
            assert row[name] == pytest.approx(live[isin][name], abs=2e-3)
        assert row["notes"] == live[isin]["notes"]


def test_new_prices_reprice_their_last_day_and_only_what_changed(
    repriced, django_capture_on_commit_callbacks
):
    before = {found.isin: found for found in Figures.objects.all()}
    with django_capture_on_commit_callbacks(execute=True):
        paste("quotes", "date,isin,price", f"2009-08-31,{FOUR},95", f"2009-09-01,{FOUR},93.5")
    run_pending()
    after = {found.isin: found for found in Figures.objects.all()}
    assert {found.date for found in Figures.objects.all()} == {DAY}
    assert after[FOUR].oas_bp > before[FOUR].oas_bp + 10
    assert [isin for isin in after if after[isin].computed_at != before[isin].computed_at] == [FOUR]


@pytest.mark.parametrize(
    "change",
    [
        lambda: paste("curve", CURVE_HEADER, "2009-09-01,DKK,10,3.5"),
        lambda: paste(
            "volatilities",
            "date,currency,instrument,tenor,volatility,convention",
            "2009-09-01,DKK,cap,10,120,normal",
        ),
        lambda: debtors(SIX, 150_000, 1),
        lambda: paste(
            "bonds", SERIES_HEADER + ",call_price", f"{SIX},Six,DKK,fixed,annuity,yes,6,4,2041-10-01,102"
        ),
    ],
    ids=["curve", "volatilities", "debtors", "terms"],
)
def test_a_stored_figure_is_not_served_once_an_input_changes(repriced, change):
    stored = Figures.objects.get(isin=SIX)
    change()
    assert services.stored_figures_on(DAY, register.positions(DAY, [SIX])) == {}
    assert abs(rows(SIX)[SIX]["oas_bp"] - stored.oas_bp) > 0.5


def test_a_corrected_curve_reprices_the_day_but_a_preview_does_not(repriced):
    paste("curve", CURVE_HEADER, "2009-09-01,DKK,10,3.5", dry_run=True)
    assert Job.objects.filter(name=JOB, parent=None).count() == 1
    paste("curve", CURVE_HEADER, "2009-09-01,DKK,10,3.5")
    run_pending()
    assert Figures.objects.get(isin=SIX).curve.zero_rates_pct == [3.5]


def test_a_figure_keeps_its_own_curve_and_calibration(repriced):
    paste("curve", CURVE_HEADER, "2009-09-01,DKK,10,3.5")
    stored = Figures.objects.get(isin=SIX)
    assert len(stored.curve.years) == 11
    assert stored.calibration.curve == stored.curve
    assert stored.parameter_set.illustrative
    with pytest.raises(IntegrityError), transaction.atomic():
        UsedCurve.objects.update(years=[1])


def test_a_bond_that_cannot_be_priced_says_why_and_does_not_stop_the_rest(market, monkeypatch):
    euro, index = "DK0009922403", "DK0009922916"
    paste(
        "bonds",
        SERIES_HEADER,
        f"{euro},Euro,EUR,fixed,annuity,yes,5,4,2030-01-01",
        f"{index},Index,DKK,index,serial,no,2.5,2,2030-01-01",
    )
    paste("quotes", "date,isin,price", f"2009-09-01,{FOUR},0.01")
    sound = FixedRatePricer.price

    def failing(self, positions):
        if any(position.terms.isin == SIX for position in positions):
            raise ZeroDivisionError
        return sound(self, positions)

    monkeypatch.setattr(FixedRatePricer, "price", failing)
    run_pending()
    reasons = {f.isin: " ".join(map(str, f.notes)) for f in Figures.objects.filter(oas_bp=None)}
    assert reasons.keys() == {euro, index, FOUR, SIX}
    assert "no EUR zero curve" in reasons[euro]
    assert "no model" in reasons[index]
    assert "No spread" in reasons[FOUR]
    assert "failed" in reasons[SIX]
    monkeypatch.undo()
    assert "Series with an OAS: 6. Without: 3." in run_command("reprice_bonds", "--date", DAY)[0]


def test_old_inputs_are_named_and_an_old_price_gives_no_spread(market):
    debtors(FIVE, 2e6, 4, date(2009, 1, 2))
    soon, late = (rows(FIVE, day=day)[FIVE] for day in (date(2009, 9, 21), date(2009, 10, 21)))
    assert soon["oas_bp"] is not None
    for words in ("zero curve is from 1 September", "volatilities are from 1 September", "is from 2 January"):
        assert words in notes(soon)
    assert late["oas_bp"] is None
    assert late["model_price"] is not None
    assert "a price from the last 31 days" in notes(late)


def test_notices_are_a_floor_on_the_next_prepayment_even_below_par(market):
    day = date(2009, 10, 1)
    assert rows(FIVE, day=day)[FIVE]["next_prepayment_pct"] == 0
    debtors(FIVE, 1e6, 3, day, under_notice=40e6)
    row = rows(FIVE, day=day)[FIVE]
    assert row["next_prepayment_pct"] == pytest.approx(40)
    assert "40.0 % of the debt was under notice" in notes(row)


def test_the_expected_cash_flow_repays_the_whole_debt(repriced):
    [position] = register.positions(DAY, [SIX])
    figures = Figures.objects.get(isin=SIX)
    flow = columns.expected_cash_flow(position, figures)
    assert sum(row["repayment"] + row["prepayment"] for row in flow) == pytest.approx(100)
    assert flow[0] == {
        "date": date(2009, 10, 1),
        "interest": pytest.approx(1.5),
        "repayment": 0,
        "prepayment": 0,
    }
    in_2010 = sum(row["interest"] + row["repayment"] + row["prepayment"] for row in flow[1:5])
    assert rows(SIX)[SIX]["expected_payments"]["2010"] == pytest.approx(in_2010)
    own, twin = (dict(points) for _, points in services.detail(position, figures).profiles)
    assert own[0] == 102.73
    assert twin[0] - own[0] == pytest.approx(figures.extras["option_value"], abs=1e-3)


def test_other_instruments_join_the_job(market, monkeypatch):
    stored = []
    monkeypatch.setitem(pricers.REPRICERS, "other", lambda day: lambda: stored.append(day))
    assert request_repricing(DAY) == request_repricing(DAY)
    run_pending()
    assert stored == [DAY]


def test_the_issuers_own_debtor_distributions_can_all_be_priced(market, real_files):
    import_file("debtors", real_files / "debtors-rd-2024.xml", date=DAY)
    isins = list(DebtorDistribution.objects.values_list("isin", flat=True))[::4]
    paste("bonds", SERIES_HEADER, *(f"{isin},Real,DKK,fixed,annuity,yes,6,4,2019-10-01" for isin in isins))
    prices = [row["model_price"] for row in rows(*isins).values()]
    assert len(prices) > 40
    assert 100 < min(prices) < max(prices) - 2 < 115


def test_a_euro_callable_is_priced_like_its_twin_in_kroner(market):
    Quote.objects.all().delete()
    kroner, euro = "DK0009922320", "DK0009922403"
    for currency, isin in (("DKK", kroner), ("EUR", euro)):
        paste("bonds", SERIES_HEADER, f"{isin},S,{currency},fixed,annuity,yes,5,4,2030-01-01")
        paste("quotes", "date,isin,price", f"{DAY},{isin},100")
    for kind in ("swaps", "volatilities"):
        paste(kind, (EXAMPLES / "made-up-2009" / f"{kind}.csv").read_text().replace("DKK", "EUR"))
    found = rows(kroner, euro)
    assert found[euro]["oas_bp"] == pytest.approx(found[kroner]["oas_bp"], abs=0.01)
    assert "every loan is taken to be 134,041" in notes(found[euro])


def test_longer_notice_is_worth_something_to_the_investor(repriced):
    before = rows(SIX)[SIX]
    header, *lines = (EXAMPLES / "nykredit-2009" / "bonds.csv").read_text().splitlines()
    paste("bonds", f"{header},opsigelsesvarsel", *(f"{line},5" for line in lines))
    after = rows(SIX)[SIX]
    assert after["next_prepayment_date"] == date(2010, 4, 1)
    assert after["model_price"] > before["model_price"] + 0.01


def test_a_debtor_distribution_that_counts_from_a_later_day_is_named_and_not_used(repriced):
    before = rows(SIX)[SIX]
    groups = [{"band": 1, "kind": "A", "bond_loan_debt": 1e7, "bond_loans": 100}]
    DebtorDistribution.objects.create(isin=SIX, date=date(2009, 9, 2), groups=groups)
    after = rows(SIX)[SIX]
    # Priced alone this time, and in single precision, whose last digits depend on the processor.
    assert after["oas_bp"] == pytest.approx(before["oas_bp"], abs=0.01)
    assert "Its first distribution counts from 2 September 2009" in notes(after)
