"""Prepayment worked out from debtor distributions, and parameter sets fitted to prices."""

from datetime import date

import pytest
from django.urls import reverse

from bonds.figures import history, implied, observed, parameter_sets
from bonds.figures.models import ParameterSet, Prepayment
from bonds.models import Series
from core.errors import InputError
from core.intake.services import import_file
from core.jobs.inline import run_pending
from tests.bonds.figures.support import DAY, SERIES_HEADER, SIX, notes, paste, rows
from tests.bonds.support import debtor_file, load
from tests.support import run_command

ISIN, JUNE, JULY = "DK0009922320", date(2024, 6, 27), date(2024, 7, 25)


def register(isin=ISIN, terms="serial,yes,5,4,2034-04-01"):
    """Unless told otherwise, a fortieth of the debt is due on 1 July 2024."""
    paste("bonds", SERIES_HEADER, f"{isin},S,DKK,fixed,{terms}")


def debts(day, small, large):
    load("debtors", debtor_file((ISIN, "A", 2, small, 0), (ISIN, "A", 4, large, 0)), date=day)


def terms():
    return list(observed.observed_terms(observed.spans(Series.objects.all(), date.max)))


@pytest.fixture
def pair(db):
    register()
    debts(date(2024, 5, 23), 8_000_000, 41_000_000)
    debts(JUNE, 8_000_000, 40_000_000)
    debts(JULY, 7_410_000, 31_200_000)


def test_the_two_files_closest_around_a_term_give_its_prepayment_by_size(pair):
    [term] = terms()
    assert (term.term_date, term.start, term.end) == (date(2024, 7, 1), JUNE, JULY)
    assert [band.scheduled for band in term.bands] == pytest.approx([200_000, 1_000_000])
    assert [band.prepayment_rate for band in term.bands] == pytest.approx([0.05, 0.2])
    assert term.prepayment_rate == pytest.approx(0.175)


def test_files_two_terms_apart_give_a_pool_factor_but_no_term(pair):
    debts(date(2025, 1, 23), 4_000_000, 18_662_500)
    assert len(terms()) == 1
    pool = observed.pool_factor(Series.objects.get().terms, date.max)
    assert (pool.share, pool.since) == (pytest.approx(22_662_500 / (49e6 * 37 / 40)), date(2024, 5, 23))


@pytest.mark.parametrize(
    "change",
    [
        lambda: Series.objects.update(closes=date(2024, 8, 31)),
        lambda: debts(JULY, 8_000_000, 45_000_000),
        lambda: debts(JULY, 8_000_000, 40_000_000),
    ],
    ids=["open", "growing", "the same file twice"],
)
def test_what_means_nothing_is_not_shown(pair, change):
    change()
    assert terms() == []


def test_the_series_page_shows_it_with_the_pool_factor(pair, client, owner):
    client.force_login(owner)
    page = client.get(reverse("bonds:series", args=[ISIN]), headers={"Accept-Language": "en"}).text
    for words in ("Pool factor since 23", "80.8 %", "17.50 %", '<td class="num">20.00</td>'):
        assert words in page


def test_the_estimation_reads_it_unless_the_term_has_been_imported(pair, monkeypatch):
    def seen(observations, base):
        raise LookupError([(round(one.prepayment_rate, 6), round(one.weight)) for one in observations])

    def observations():
        with pytest.raises(LookupError) as stopped:
            history.estimated_set("Observed", "DKK", JULY)
        return stopped.value.args[0]

    monkeypatch.setattr(history, "estimate", seen)
    paste("curve", "date,currency,years,zero_rate", "2024-04-30,DKK,30,2")
    assert observations() == [(0.05, 7_800_000), (0.2, 39_000_000)]
    Prepayment.objects.create(isin=ISIN, date=date(2024, 7, 1), loan_size=1e6, prepaid_pct=12)
    assert observations() == [(0.12, 1)]


def test_the_issuers_own_pair(db, real_files):
    """5 % 2053, as the two files give it: 15,054 million, of which 101 under notice, and 166 gone."""
    isin = "DK0004623816"
    paste(
        "bonds",
        f"{SERIES_HEADER},loan_years,opens,closes",
        f"{isin},S,DKK,fixed,annuity,yes,5,4,2053-10-01,30,2022-06-01,2023-08-31",
    )
    import_file("debtors", real_files / "debtors-rd-2024-06.xml", date=JUNE)
    import_file("debtors", real_files / "debtors-rd-2024.xml", date=JULY)
    [term] = terms()
    scheduled = 0.0125 / (1.0125**115 - 1)
    assert term.prepayment_rate == pytest.approx(1 - 14_888.3 / 15_054.3 / (1 - scheduled), abs=2e-4)
    assert term.prepayment_rate == pytest.approx(100.8 / 15_054.3, abs=1e-3)
    assert len(term.bands) == 7


def test_a_set_fitted_to_prices_narrows_the_spreads_and_is_marked_as_implied(market):
    def width(found):
        return max(row["oas_bp"] for row in found.values()) - min(row["oas_bp"] for row in found.values())

    before = rows()
    printed, _ = run_command("fit_prepayments", "Implied", "--date", DAY, "--use")
    assert "Implied by the prices of 7 series on 1 September 2009" in printed
    after = rows()
    assert width(after) < width(before) - 10
    assert "implied by the prices of 1 September 2009" in notes(after[SIX])
    fitted = sorted(oas for _, _, oas in parameter_sets.in_force("DKK", DAY).implied["points"])
    assert fitted == pytest.approx(sorted(row["oas_bp"] for row in after.values()), abs=0.05)


def test_a_table_administrator_fits_a_set_in_the_browser(market, client, table_admin):
    client.force_login(table_admin)
    typed = {"fit-name": "Implied", "fit-currency": "DKK", "fit-valid_from": "01-09-2009"}
    english = {"Accept-Language": "en"}
    assert "#id_fit-name" in client.post(reverse("figures:fit"), typed | {"fit-name": ""}).text
    assert client.post(reverse("figures:fit"), typed).status_code == 302
    run_pending()
    page = client.get(
        ParameterSet.objects.get(name="Implied", in_use=False).get_absolute_url(), headers=english
    )
    assert "Implied by prices" in page.text
    assert "OAS by coupon" in page.text


def test_a_day_without_prices_cannot_be_fitted(market):
    with pytest.raises(InputError, match="No DKK callable series has a price on 2 September"):
        implied.implied_set("Implied", "DKK", date(2009, 9, 2))
