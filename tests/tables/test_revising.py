"""Leaving quotes out, estimating missing tables and typing data in, from the pages. The data is made up."""

import io
from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse
from pypdf import PdfReader

from bonds.importers.cells import parse_rate_name
from bonds.models import Quote, Rate, Series
from core.audit.models import Entry
from core.intake.services import import_file
from tables import builds, editions, publishing
from tables.engine.calendar import Period
from tables.engine.catalogue import KINDS
from tables.engine.gaps import STOPS
from tables.models import Edition, LeftOutQuote, SuppliedAverage
from tables.readiness import readiness
from tables.review import review
from tests.support import run_command
from tests.tables.engine.support import discounted
from tests.tables.market import BONDS, QUOTES, SEPTEMBER, bond, code, load, newest_tables, quotes

pytestmark = pytest.mark.django_db


@pytest.fixture
def admin(client, table_admin):
    client.force_login(table_admin)
    client.cookies["django_language"] = "en"
    return client


@pytest.fixture
def draft(db):
    """At 30 years 2, 3, 4, 5 and 6 % yield 3.5, 4.5, 6.5 (the stray), 5.2 and 5.9."""
    load("bonds", BONDS, *(bond(coupon, coupon) for coupon in (2, 3, 4, 5, 6)))
    yields = {2: "3.5", 3: "4.5", 4: "6.5", 5: "5.2", 6: "5.9"}
    load("quotes", QUOTES, *(row for n, rate in yields.items() for row in quotes(n, SEPTEMBER, rate)))
    run_command("build_tables", "2009-10")
    return Edition.objects.get()


def pending():
    return Edition.objects.pending().get()


def post(client, route, *arguments, **fields):
    return client.post(reverse(route, args=arguments), fields, follow=True).text


def strays(edition):
    return [finding.isin for finding in review(edition).warnings if finding.code == "stray"]


def test_a_stray_quote_is_left_out_with_a_reason_that_the_edition_keeps(admin, draft):
    assert strays(draft) == [code(4)]
    address = reverse("tables:leave_out", args=[draft.pk, code(4)])
    assert address in admin.get(reverse("admin:tables_edition_change", args=[draft.pk])).text
    assert "This field is required" in post(admin, "tables:leave_out", draft.pk, code(4), reason=" ")

    page = post(admin, "tables:leave_out", draft.pk, code(4), reason="<b>Wrong term</b>")
    assert f"The quotes of {code(4)} are left out by table-admin: &lt;b&gt;Wrong term" in page
    between = (discounted("annuity", 3, 4.5, 30, 4) + discounted("annuity", 5, 5.2, 30, 4)) / 2
    assert float(newest_tables().read("A", D(4), 360).price) == pytest.approx(between, abs=0.025)
    edition = pending()
    assert (strays(edition), Quote.objects.count()) == ([], 15)
    assert Entry.objects.get(action="quote.left_out").details["reason"] == "<b>Wrong term</b>"

    publishing.publish_as_operator(edition)
    LeftOutQuote.objects.all().delete()
    assert editions.inputs_of(edition).left_out == ((code(4), None, "<b>Wrong term</b>", "table-admin"),)
    assert builds.check(edition).passed
    assert "Only a draft" in post(admin, "tables:leave_out", edition.pk, code(3), reason="Too late")
    assert not LeftOutQuote.objects.exists()


def test_of_the_bonds_behind_a_stray_cell_only_the_stray_is_named(admin, draft):
    load("bonds", BONDS, bond(14, 4))
    load("quotes", QUOTES, *quotes(14, SEPTEMBER, "5.6"))
    post(admin, "tables:rebuild", draft.pk)
    assert strays(pending()) == [code(4)]


def test_a_long_bond_that_is_ten_points_from_its_likes_is_named(admin, draft):
    assert discounted("annuity", 2, 2.4, 30, 4) - discounted("annuity", 2, 3.5, 30, 4) > 10
    load("bonds", BONDS, bond(12, 2), bond(22, 2))
    load("quotes", QUOTES, *quotes(12, SEPTEMBER, "3.5"), *quotes(22, SEPTEMBER[:1], "2.4"))
    post(admin, "tables:rebuild", draft.pk)
    assert [one.isin for one in review(pending()).warnings if one.code == "outlier"] == [code(22)]


def test_one_day_alone_is_left_out_and_counted_again(admin, draft):
    load("quotes", QUOTES, *quotes(5, SEPTEMBER[:1], "8.2"))
    post(admin, "tables:rebuild", draft.pk)
    assert newest_tables().table("A").rates[5, 30] == D("6.2")
    post(admin, "tables:leave_out", pending().pk, code(5), day=SEPTEMBER[0], reason="Mistyped")
    assert newest_tables().table("A").rates[5, 30] == D("5.2")
    assert builds.prepare(Period(date(2009, 11, 1))).inputs.left_out == ()
    post(admin, "tables:rebuild", pending().pk, count_again=code(5))
    assert newest_tables().table("A").rates[5, 30] == D("6.2")


def test_the_stray_of_the_2022_list(admin, real_files):
    """The list has one 20-year series under 15 years too. Here that is made its stated term."""
    stray = "DK0002050285"
    import_file("quotes", real_files / "prices-2022.csv", create_series=True)
    run_command("build_tables", "2022-10")
    assert not [finding for finding in review(pending()).warnings if finding.isin]
    load("bonds", BONDS, f"{stray},Listed as 15 years,DKK,fixed,annuity,yes,1,4,2037-10-01")
    Series.objects.filter(isin=stray).update(loan_years=15)
    post(admin, "tables:rebuild", pending().pk)
    assert strays(pending()) == [stray]
    assert newest_tables().read("A", D(1), 180).price == pytest.approx(D("78.1"), abs=D("0.1"))
    post(admin, "tables:leave_out", pending().pk, stray, reason="A 20-year series")
    assert 83 < newest_tables().read("A", D(1), 180).price < 86


def test_the_review_says_what_each_missing_table_stops_and_suggests_without_applying(admin, draft):
    gaps = {gap.name: gap for gap in review(draft).gaps}
    assert list(gaps) == ["IK", "S", "SIK", "C", "CL", "AB-I", "C-I"]
    assert set(STOPS) == set(KINDS)
    assert gaps["IK"].suggested == {30: (None, D("3.5"))}
    assert gaps["SIK"].suggested == {30: (D("3.5"), D("3.5"))}
    assert gaps["S"].suggested == {30: (5, D("5.2"))}
    page = admin.get(reverse("admin:tables_edition_change", args=[draft.pk])).text
    assert "Sheets with an adjustable-rate loan" in page
    assert 'data-suggestion="5.2"' in page
    assert 'value="5.2"' not in page
    assert "at least one term" in post(admin, "tables:estimate", draft.pk, "S", **{"S-reporter": "Lender"})
    assert not SuppliedAverage.objects.exists()


def test_estimates_fill_a_missing_table_and_are_named_in_its_prices(admin, draft):
    typed = {"S-reporter": "Lender; A", "S-yield_10": "5,5"}
    assert "both the coupon and the rate" in post(admin, "tables:estimate", draft.pk, "S", **typed)
    page = post(admin, "tables:estimate", draft.pk, "S", **typed, **{"S-coupon_10": "4"})
    assert "on estimates by Lender; A: S." in page
    booklet = admin.get(reverse("tables:export", args=[pending().pk, "pdf"]))
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(booklet.getvalue())).pages)
    assert text.count("Prices in bold are estimated or quoted") == 1
    reading = newest_tables().read("S", D(3), 120)
    assert float(reading.price) == pytest.approx(discounted("bullet", 3, 5.5, 10, 1), abs=0.025)
    assert "on an estimate" in " ".join(map(str, reading.explanation))
    assert "on an estimate" not in " ".join(map(str, newest_tables().read("A", D(3), 360).explanation))
    assert builds.check(pending()).passed


def test_table_u_is_estimated_at_its_reference_coupon(admin, draft):
    post(admin, "tables:leave_out", draft.pk, code(6), reason="Not traded")
    (gap,) = (gap for gap in review(pending()).gaps if gap.name == "U")
    assert gap.suggested == {30: (6, D("5.2"))}
    post(admin, "tables:estimate", pending().pk, "U", **{"U-reporter": "Lender", "U-yield_30": "6"})
    assert newest_tables().read("U", D(4)).price == D("68.15")  # 1 / (1.06^¼ − 1) = 68.148


def test_a_rate_is_typed_in_and_corrected_on_record(admin):
    post(admin, "bonds:enter_rate", series="LONG_BOND", date="uge 39 2009", value="5,2")
    assert 'value="5.2"' in admin.get("/bonds/enter/rate/?series=LONG_BOND&date=2009-09-25").text
    assert "5.2 → 5.25" in post(admin, "bonds:enter_rate", series="LONG_BOND", date="25-9-2009", value="5.25")
    assert str(Rate.objects.get()) == "LONG_BOND 2009-09-25: 5.25"
    entry = Entry.objects.filter(action="market_data.typed").latest("pk")
    assert (entry.actor_name, entry.details["changes"]) == ("table-admin", ["value: 5.2 → 5.25"])
    assert "per 100" in post(admin, "bonds:enter_rate", series="FX_EUR", date="25-9-2009", value="7,44")
    assert Rate.objects.count() == 1


def test_a_typed_slip_is_told_without_a_row_of_a_file(admin):
    page = post(admin, "bonds:enter_rate", series="LONG_BOND", date="25-9-2090", value="52")
    assert "52 is outside" in page
    assert "dates in the future, up to 25 September 2090" in page
    assert "row 2" not in page


def test_next_leads_only_to_this_site(admin):
    typed = {"series": "LONG_BOND", "date": "25-9-2009", "value": "5"}
    assert admin.post("/bonds/enter/rate/?next=/tables/overview/", typed).url == "/tables/overview/"
    assert admin.post("/bonds/enter/rate/?next=//example.invalid/", typed).url == "/bonds/rates/"


def test_a_corrected_price_keeps_its_amount_and_loses_its_old_yield(admin, draft):
    post(admin, "bonds:enter_quote", isin=code(4), date="30-09-2009", price="91,125")
    quote = Quote.objects.get(isin=code(4), date="2009-09-30")
    assert (quote.price, quote.outstanding, quote.given_yield) == (D("91.125"), 100, None)


def test_an_average_is_typed_in_and_corrected(admin):
    typed = {"month": "2009-10", "currency": "DKK", "group": "callable", "term": "30", "rate": "8"}
    assert "Give a coupon" in post(admin, "tables:enter_average", **typed)
    post(admin, "tables:enter_average", **typed, coupon="6")
    post(admin, "tables:correct_average", SuppliedAverage.objects.get().pk, rate="8,16", coupon="7")
    assert SuppliedAverage.objects.values_list("coupon", "yield_percent").get() == (6, D("8.16"))


def test_inferred_terms_are_marked_until_they_are_corrected(admin):
    load("quotes", "date,isin,name,price", f"2009-09-30,{code(1)},5% 2041 med afdrag,97", create_series=True)
    assert "Inferred from a price list" in admin.get(f"/bonds/{code(1)}/").text
    form = admin.get(f"/bonds/{code(1)}/correct/").context["form"]
    typed = {field.name: "" if field.value() is None else str(field.value()) for field in form}
    assert "in the register already" in post(admin, "bonds:enter_series", **typed)
    late = typed | {"closes": "1-1-2050"}
    assert "too late for a series" in post(admin, "bonds:correct_series", code(1), **late)
    page = post(admin, "bonds:correct_series", code(1), **typed | {"maturity": "1.7.2041"})
    assert "Inferred from a price list" not in page
    assert "Inferred: Currency" in page
    assert "terms_per_year" not in page
    assert Series.objects.values_list("maturity", "coupon", "callable").get() == (date(2041, 7, 1), 5, True)
    post(admin, "bonds:enter_series", **typed | {"isin": code(2), "coupon": "4½"})
    assert Series.objects.get(isin=code(2)).coupon == D("4.5")


@pytest.mark.parametrize("language", ["da", "en"])
def test_the_front_pages_labels_are_names_of_their_rates(language):
    labels = [item.label.render(language) for item in readiness(Period(date(2009, 10, 1)), date.max)[1:5]]
    assert list(map(parse_rate_name, labels)) == ["LONG_BOND", "INDEX_REAL", "REFERENCE_AVERAGE", "FX_EUR"]
