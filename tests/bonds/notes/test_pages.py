import pytest

from bonds.notes.models import Note, ShareDay
from tests.bonds.notes.conftest import ERICSSON, ISIN
from tests.browsing import serious_axe_findings

PAGE = f"/bonds/notes/{ISIN}/"


def read(client, **query):
    response = client.get(PAGE, query, headers={"Accept-Language": "en"})
    assert response.status_code == 200
    return response.text


@pytest.fixture
def officer(client, owner, ddbo):
    client.force_login(owner)
    return client


def test_every_institution_sees_the_notes_and_nobody_else_does(client, ddbo, owner, colleague, outsider):
    assert client.get(PAGE).status_code == 302
    for user in (owner, colleague, outsider):
        client.force_login(user)
        assert client.get(PAGE).status_code == 200


def test_the_page_explains_the_redemption(officer):
    page = read(officer)
    assert "10,000 + 10,000 × 1.8 × max(0; 38.3000 %) = 16,894 SEK" in page
    assert "From 2 May 2011, one Hennes &amp; Mauritz B counts as 2." in page
    assert "Sandvik, 24 March 2014:</strong> Postponed; disrupted trading days: 1." in page
    assert page.count(">Capped<") == 3


def test_among_the_end_dates_it_shows_the_value_and_what_is_fixed(officer):
    page = read(officer, date="24-02-2014")
    assert page.count("3 of 7 fixed") == 10
    assert "Standard error" in page
    assert "Repaid per note" not in page


def test_a_missing_price_is_shown_where_it_belongs(officer):
    ShareDay.objects.filter(share=ERICSSON, date="2014-05-22").delete()
    page = read(officer)
    assert (page.count(">Missing<"), "Repaid per note" in page) == (1, False)


@pytest.mark.parametrize(
    "query", [{"count": "0"}, {"basket": "1.2.3"}, {"channel": "post"}, {"date": "31-02-2014"}]
)
def test_bad_input_is_marked(officer, query):
    page = read(officer, **{"count": "1", "basket": "10", "channel": "online"} | query)
    assert page.count('class="field-error"') == 1


def test_names_stay_text(officer):
    note = Note.objects.get()
    note.shares[3][1] = note.shares[1][1] = "<b>x</b>"
    note.save()
    assert "<b>x" not in read(officer)


def test_a_note_can_be_removed_in_the_admin(client, table_admin, officer):
    client.force_login(table_admin)
    assert client.get("/admin/notes/shareday/").status_code == 200
    client.post(f"/admin/notes/note/{Note.objects.get().pk}/delete/", {"post": "yes"})
    assert not Note.objects.exists()


def test_from_the_list_of_series_to_the_investors_return(open_page, owner, ddbo):
    page = open_page(owner, "/bonds/", language="da")
    page.get_by_role("link", name="Aktieindeks").click()
    assert serious_axe_findings(page) == []
    page.get_by_role("link", name="DDBO 502 B").click()
    page.get_by_label("Antal obligationer").fill("5")
    page.get_by_label("Aktiekurvens afkast").fill("70,0")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert "56.900,00 SEK" in page.locator("#return").inner_text()
    page.get_by_text("Kurserne bag gennemsnittene").click()
    assert serious_axe_findings(page) == []
