import re

import pytest
from django.urls import reverse

from bonds.figures import parameter_sets
from bonds.figures.forms import ParameterSetForm
from bonds.figures.models import Calibration, Figures, ParameterSet
from bonds.pricing.illustrative import ILLUSTRATIVE
from core.jobs.inline import run_pending
from tests.bonds.figures.support import DAY, SIX
from tests.browsing import serious_axe_findings

SERIES = reverse("bonds:series", args=[SIX])
SHIPPED = parameter_sets.shipped()
LOAN = {
    **{"bond_debt": "1.000.000", "coupon": "6", "term": "30", "redemption_price": "100", "new_coupon": "4"},
    **{"new_price": "100", "tax_rate": "0", "fixed_cost": "10.000", "proportional_cost": "0"},
}


@pytest.fixture
def read(client, owner):
    client.force_login(owner)

    def read(url, **query):
        response = client.get(url, query, headers={"Accept-Language": "en"})
        assert response.status_code == 200
        return response.text

    return read


def test_the_series_page_has_the_figures_before_and_after_they_are_stored(market, read):
    live = read(SERIES)
    run_pending()
    stored, page = Figures.objects.get(isin=SIX), read(SERIES)
    for text in (live, page):
        for words in (
            f"<dd>{stored.oas_bp:.1f}</dd>",
            "Non-callable twin",
            "Prepayment against gain",
            "illustrative",
        ):
            assert words in text
    assert "Now, and not stored" in live
    for basis in (stored.curve, stored.calibration, stored.parameter_set):
        assert basis.get_absolute_url() in page
        read(basis.get_absolute_url())
    assert "Earlier model figures" in read(SERIES, date="2009-09-02")


def test_pages_say_what_is_missing(registered, read):
    assert "There is no DKK zero curve" in read(SERIES)
    assert "Not priced yet" in read(reverse("figures:list"))
    assert "No volatilities have been imported" in read(reverse("figures:calibrations"))
    assert "is not a date" in read(reverse("figures:list"), date="soon")


def test_the_fit_is_shown_quote_by_quote(market, read):
    page = read(reverse("figures:calibrations"))
    assert len(re.findall("<td>(?:Swaption|Cap)</td>", page)) == 18
    assert "no DKK zero curve" in read(reverse("figures:calibrations"), date="2009-08-01")


def test_only_administrators_change_anything(market, client, owner, colleague, outsider, publisher):
    changes = [
        reverse("figures:estimate"),
        reverse("figures:copy_parameter_set", args=[SHIPPED.pk]),
        reverse("figures:use_parameter_set", args=[SHIPPED.pk]),
    ]
    for user in (owner, colleague, outsider):
        client.force_login(user)
        assert {client.post(url).status_code for url in [*changes, reverse("figures:reprice")]} == {403}
    client.force_login(publisher)
    assert {client.post(url).status_code for url in changes} == {403}
    assert client.post(reverse("figures:reprice"), {"date": DAY}).url.startswith("/jobs/")


@pytest.mark.parametrize("language", ["da", "en"])
def test_a_copied_set_has_the_values_that_its_form_showed(client, table_admin, language):
    client.force_login(table_admin)
    url, headers = reverse("figures:copy_parameter_set", args=[SHIPPED.pk]), {"Accept-Language": language}
    shown = client.get(url, headers=headers).context["form"].initial
    client.post(
        url, shown | {"name": "<b>Own</b>", "valid_from": "1.1.2020", "source": "Guess"}, headers=headers
    )
    made = ParameterSet.objects.get()
    assert (made.parameters, made.in_use) == (ILLUSTRATIVE, False)
    assert "&lt;b&gt;Own" in client.get(made.get_absolute_url()).text
    client.post(reverse("figures:use_parameter_set", args=[made.pk]))
    assert ParameterSet.objects.get().in_use


@pytest.mark.parametrize("change", [{"gain_deviation": "0"}, {"share_4": "100"}, {"size_5": "9.000.000"}])
def test_an_impossible_set_is_refused(db, change):
    shown = ParameterSetForm(None, SHIPPED).initial | {
        "name": "Own",
        "valid_from": "1.1.2020",
        "source": "Guess",
    }
    assert ParameterSetForm(shown, SHIPPED).is_valid()
    assert ParameterSetForm(shown | change, SHIPPED).non_field_errors()


def test_estimating_from_the_page_is_a_job_that_says_why_it_failed(client, table_admin):
    client.force_login(table_admin)
    form = {"name": "New", "currency": "DKK", "valid_from": "1.1.2020"}
    job = client.post(reverse("figures:estimate"), form).url
    run_pending()
    assert "no usable prepayments" in client.get(job, headers={"Accept-Language": "en"}).text


def test_refinancing_shows_the_saving(read):
    old, new = 1e6 * 0.06 / (1 - 1.015**-120), 1.01e6 * 0.04 / (1 - 1.01**-120)
    page = read(reverse("figures:refinancing"), **LOAN)
    assert "Refinancing pays" in page
    assert f"<dd>{old - new:,.0f}</dd>" in page
    assert f"<dd>{100 * (1 - new / old):.2f}</dd>" in page
    assert "does not pay" in read(reverse("figures:refinancing"), **LOAN | {"new_coupon": "6"})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"interest_only": "31"}, "cannot outlast"),
        ({"term": "61"}, "3 months to 60 years"),
        ({"bond_debt": "1.2.3"}, "There is a problem"),
        (
            {"term": "60", "interest_only": "50", "coupon": "-20", "new_coupon": "30", "new_price": "50"},
            "does not pay",
        ),
        ({"term": "3 mdr", "coupon": "0", "new_coupon": "0", "tax_rate": "99"}, "does not pay"),
    ],
)
def test_odd_loans_get_an_answer(read, change, words):
    assert words in read(reverse("figures:refinancing"), **LOAN | change)


def test_from_a_bond_to_a_borrowers_refinancing_in_the_browser(transactional_db, repriced, owner, open_page):
    page = open_page(owner, SERIES, language="da")
    assert serious_axe_findings(page) == []
    page.get_by_role("link", name="Beregn det for ét lån").click()
    page.get_by_label("Obligationsrestgæld").fill("2.000.000")
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Omlægningen kan betale sig").wait_for()
    assert serious_axe_findings(page) == []
    for url in (
        reverse("figures:list"),
        Calibration.objects.get().get_absolute_url(),
        SHIPPED.get_absolute_url(),
    ):
        page.goto(page.url.split("/bonds/")[0] + url)
        assert serious_axe_findings(page) == []
