import re
from datetime import date
from html import unescape

import pytest

from core.audit.log import history
from core.jobs.inline import run_pending
from tables import publishing
from tables.engine.calendar import Period
from tables.models import Edition, SuppliedAverage
from tables.readiness import readiness
from tests.tables.engine.support import FULL_AVERAGES
from tests.tables.engine.test_averages import bond
from tests.tables.market import AVERAGES, load
from tests.tables.support import draft_edition, publish_edition

pytestmark = pytest.mark.django_db
BONDS = [bond("LARGE", ["5", "5.1"], 300), bond("SMALL", ["6", "6.1"], 100)]


@pytest.fixture
def visit(client):
    def visit(user, path, status=200, post=None):
        client.force_login(user)
        send = client.get if post is None else client.post
        response = send(path, post, headers={"Accept-Language": "en"}, follow=True)
        assert response.status_code == status
        return " ".join(unescape(response.content.decode(errors="replace")).split())

    return visit


def review_url(edition):
    return f"/admin/tables/edition/{edition.pk}/change/"


def pages_of(edition):
    ends = ["", "DKK/C/", "DKK/D-I/", "tables.csv", "DKK/A/cell/?coupon=6&term=30", f"compare/{edition.pk}/"]
    ends.append("averages/DKK/callable/?coupon=6&term=30")
    return [f"/tables/editions/{edition.pk}/{end}" for end in ends]


def test_every_officer_sees_what_is_published_and_none_sees_a_draft(
    visit, owner, colleague, outsider, publisher
):
    published, draft = publish_edition(), draft_edition("2009-11")
    for user in (owner, colleague, outsider):
        for seen, hidden in zip(pages_of(published), pages_of(draft), strict=True):
            visit(user, seen)
            visit(user, hidden, 404)
        visit(user, f"/tables/editions/{published.pk}/compare/{draft.pk}/", 404)
        visit(user, "/tables/overview/", 403)
        visit(user, review_url(draft), 403)
        assert "November" not in visit(user, "/tables/editions/")
    assert "not published" in visit(publisher, pages_of(draft)[0])


def test_a_visitor_must_log_in(client):
    assert "login" in client.get(pages_of(publish_edition())[3]).url


@pytest.mark.parametrize(
    "end",
    [
        "SEK/A/",
        "EUR/D/",
        "tables.doc",
        "DKK/A/cell/",
        "DKK/A/cell/?coupon=NaN&term=5",
        "DKK/C/cell/?coupon=6&term=5",
        "averages/DKK/callable/?coupon=1&term=5",
    ],
)
def test_an_address_that_names_nothing(visit, owner, end):
    visit(owner, f"/tables/editions/{publish_edition().pk}/{end}", 404)


def test_the_pages_of_an_empty_installation(visit, table_admin):
    assert "none is published yet" in visit(table_admin, "/tables/")
    assert "Build an edition" in visit(table_admin, "/tables/")
    assert "no editions yet" in visit(table_admin, "/tables/editions/")
    assert "No edition is in force today" in visit(table_admin, "/tables/overview/")


def test_quoted_cells_are_told_apart_and_an_old_edition_is_flagged(visit, owner):
    publish_edition()
    page = visit(owner, "/tables/")
    assert page.count('<td class="quoted">') == 2
    assert "should have replaced them" in page


@pytest.mark.parametrize("end", ["DKK/C/", "DKK/CL/", "DKK/CL/cell/?coupon=8"])
def test_c_and_cl_are_never_shown_without_their_caveat(visit, owner, end):
    assert "annual reports" in visit(owner, f"/tables/editions/{publish_edition().pk}/{end}")


@pytest.mark.parametrize(
    "cell",
    [
        "A/cell/?coupon=5.5&term=35",
        "B/cell/?coupon=0.5&term=30",
        "IK/cell/?coupon=3&term=5",
        "U/cell/?coupon=4",
    ],
)
def test_any_cell_leads_to_averages(visit, owner, cell):
    page = visit(owner, f"/tables/editions/{publish_edition(bonds=BONDS).pk}/DKK/{cell}")
    links = re.findall(r'href="([^"]*/averages/[^"]*)"', page)
    assert links
    assert all("Effective rate used" in visit(owner, link) for link in links)


def test_a_cell_shows_its_arithmetic(visit, owner):
    edition = publish_edition(averages=["DKK noncallable_bullet 2 5 0", "DKK noncallable_bullet 4 5 5"])
    cell = f"/tables/editions/{edition.pk}/DKK/SIK/cell/?term=5&coupon="
    assert "110 + 0.5/2 × (95.6705 − 110) = 106.4176" in visit(owner, cell + "2.5")
    assert "(1 + i)^−n) = 95.6705" in visit(owner, cell + "4")


def test_an_average_shows_its_bonds_weights_and_days(visit, owner):
    edition = publish_edition(averages=[*FULL_AVERAGES, "DKK callable 5 30 5.5 <Bank>"], bonds=BONDS)
    page = visit(owner, f"/tables/editions/{edition.pk}/averages/DKK/callable/?coupon=5&term=30")
    for text in ("LARGE", "75.00", "5.2500", "5.3500", "The quotes would have given 5.30", "<Bank>"):
        assert text in page


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("table=A&coupon=6&term=27½", 'id="price">83.15'),
        ("table=C&coupon=8,0", 'id="price">92.00'),
        ("table=A&coupon=6&payment=10", "185 months"),
        ("table=A&coupon=6&term=36", "Remaining term: A remaining term of 432 months is over 35 years"),
        ("table=A&coupon=6&term=5&currency=SEK", "has no table A (SEK)"),
        ("table=A&coupon=1.2.3&term=5", 'value="1.2.3"'),
        ("table=A&coupon=6&term=5&payment=10", "not both"),
        ("table=B&coupon=6&payment=10", "annuity only"),
        ("table=A&coupon=6&term=5&date=6-10-2009", "Date: No edition"),
    ],
)
def test_looking_up_a_price(visit, owner, query, expected):
    publish_edition()
    assert expected in visit(owner, f"/tables/look-up/?date=12.10.2009&{query}")


def test_only_a_table_administrator_builds(visit, table_admin, publisher):
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.16")
    asked = {"month": "oktober 2009", "kind": "ordinary"}
    visit(publisher, "/admin/tables/edition/add/", 403, asked)
    assert "There is a problem" in visit(table_admin, "/admin/tables/edition/add/", post={"month": "x"})
    visit(table_admin, "/admin/tables/edition/add/", post=asked)
    run_pending()
    assert Edition.objects.get().built_by == table_admin


def test_the_publish_button_holds_every_rule(visit, table_admin, publisher, make_user):
    old = publish_edition()
    builder = make_user("builder", is_table_admin=True, is_publisher=True)
    draft = draft_edition(rates={}, actor=builder)
    publishing.submit(draft, actor=builder)
    whole = {"action": "publish", "supersedes": old.pk, "reason": "Wrong rates", "warnings_read": "on"}
    for user, change, refusal in [
        (table_admin, {}, "Only a publisher"),
        (builder, {}, "another publisher"),
        (publisher, {"warnings_read": ""}, "Confirm that you have read"),
        (publisher, {"reason": ""}, "give a reason"),
        (publisher, {"supersedes": ""}, "while you were reviewing"),
    ]:
        assert refusal in visit(user, review_url(draft), post=whole | change)
        assert Edition.objects.current().get() == old
    assert "supersedes no." in visit(publisher, review_url(draft), post=whole)
    assert "Wrong rates" in visit(publisher, old.get_absolute_url())


def test_sending_back_discarding_and_checking(visit, publisher):
    draft = draft_edition()
    assert "prices are the same" in visit(publisher, review_url(draft), post={"action": "check"})
    for action in ("submit", "send_back", "discard"):
        page = visit(publisher, review_url(draft), post={"action": action, "comment": f"Why {action}"})
    assert "Why send_back" in page
    assert [entry.action for entry in history(draft)][:2] == ["edition.discarded", "edition.returned"]
    visit(publisher, review_url(draft), 400, {"action": "other"})


def test_not_even_a_superuser_deletes_an_edition_in_the_admin(visit, superuser):
    edition = publish_edition()
    assert "7 October 2009" in visit(superuser, "/admin/tables/edition/")
    visit(superuser, f"/admin/tables/edition/{edition.pk}/delete/", 403, {"post": "yes"})


def test_a_wrong_supplied_average_is_removed_on_record(visit, table_admin, publisher):
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.16")
    row = SuppliedAverage.objects.get()
    assert "8.16 %" in visit(publisher, "/admin/tables/suppliedaverage/")
    removal = {"action": "delete_selected", "_selected_action": row.pk, "post": "yes"}
    visit(publisher, f"/admin/tables/suppliedaverage/{row.pk}/delete/", 403, removal)
    visit(table_admin, "/admin/tables/suppliedaverage/", post=removal)
    assert not SuppliedAverage.objects.exists()
    assert history(row).get().action == "average.removed"


def test_data_is_not_called_missing_before_its_days_have_passed():
    october = Period(date(2009, 10, 1))
    assert {item.ready for item in readiness(october, date(2009, 9, 30))} == {None}
    assert readiness(october, date(2009, 10, 1))[0].ready is False


def test_a_cell_of_the_edition_in_force_says_so(visit, owner):
    path = f"/tables/editions/{publish_edition().pk}/DKK/A/cell/?coupon=6&term=30"
    assert ">In force<" in visit(owner, path)
    publish_edition("2009-11")
    assert ">In force<" not in visit(owner, path)


def test_supplied_averages_are_listed_in_danish_by_their_edition(client, table_admin):
    load("averages", AVERAGES + ",extraordinary", "2009-10,DKK,callable_bullet,6,30,9.5,yes")
    client.force_login(table_admin)
    page = client.get("/admin/tables/suppliedaverage/").text
    assert "22. oktober 2009" in page
    assert "Konverterbare stående obligationer" in page


def test_the_upload_page_lists_the_monthly_files_first(visit, table_admin):
    kinds = re.findall(r'<option value="(\w+)"', visit(table_admin, "/imports/"))
    assert set(kinds[:5]) == {"averages", "bonds", "quotes", "rates", "tables"}
