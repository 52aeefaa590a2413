import csv
import io
from datetime import timedelta, timezone
from xml.etree import ElementTree

import openpyxl
import pytest

from tables import publishing
from tests.api.support import places, problem
from tests.support import run_command
from tests.tables.support import draft_edition, publish_edition

WORKED_PRICE = {"date": "2009-10-12", "table": "A", "coupon": "6", "months": 330}


def correct(month="2009-10"):
    return publish_edition(month, ["DKK callable 6 25 7", "DKK callable 6 30 7"], reason="A wrong average")


def ids(page):
    return [edition["id"] for edition in page["results"]]


def test_a_draft_is_never_visible(api, edition):
    draft = draft_edition("2009-11")
    assert ids(api.get("editions/").json()) == [edition.pk]
    assert ids(api.get("editions/", {"changed_since": "2000-01-01T00:00:00Z"}).json()) == [edition.pk]
    assert api.get("editions/in-force/", {"date": "2009-11-20"}).json()["id"] == edition.pk
    assert api.get("price/", WORKED_PRICE | {"date": "2009-11-20"}).json()["edition"]["id"] == edition.pk
    for file_format in ("json", "csv", "xlsx", "xml", "pdf"):
        problem(api.get(f"editions/{draft.pk}/", {"format": file_format}), 404)


def test_an_edition_takes_over_on_its_first_day(api, edition):
    november = publish_edition("2009-11")
    found = [
        api.get("editions/in-force/", {"date": day}) for day in ("2009-11-06", "2009-11-07", "2009-12-07")
    ]
    assert [response.json()["id"] for response in found] == [edition.pk, november.pk, november.pk]
    assert [response.get("Edition-Overdue-Since") for response in found] == [None, None, "2009-12-07"]
    assert problem(api.get("editions/in-force/", {"date": "2009-10-06"}), 404)["code"] == "no_edition"


@pytest.mark.parametrize("file_format", ["json", "csv"])
def test_an_edition_is_the_same_as_the_commands_export(api, edition, file_format):
    exported, _ = run_command("export_tables", "--date", "2009-10-12", "--format", file_format)
    assert api.get(f"editions/{edition.pk}/", {"format": file_format}).text == exported


def test_the_csv_holds_the_worked_examples_unsafe_price(api, edition):
    rows = csv.DictReader(io.StringIO(api.get("editions/in-force/?format=csv").text))
    assert [row["price"] for row in rows if (row["table"], row["coupon"]) == ("C", "8.0")] == ["92.00"]


@pytest.mark.parametrize(("file_format", "start"), [("xlsx", b"PK"), ("xml", b"<?xml"), ("pdf", b"%PDF")])
def test_the_other_formats_are_downloads(api, edition, file_format, start):
    response = api.get(f"editions/{edition.pk}/", {"format": file_format})
    assert response.content.startswith(start)
    assert response["Content-Disposition"].endswith(f'.{file_format}"')


@pytest.mark.parametrize(
    "path", ["editions/", "editions/{id}/", "editions/in-force/?date=2009-10-12&format=csv"]
)
def test_a_copy_is_good_until_the_edition_is_corrected(api, edition, path):
    path = path.format(id=edition.pk)
    held = {"If-None-Match": api.get(path)["ETag"]}
    unchanged = api.get(path, headers=held)
    assert (unchanged.status_code, unchanged.content, unchanged["ETag"]) == (304, b"", held["If-None-Match"])
    correct()
    assert api.get(path, headers=held).status_code == 200


def test_each_format_has_its_own_tag(api, edition):
    held = {"If-None-Match": api.get(f"editions/{edition.pk}/")["ETag"]}
    assert api.get(f"editions/{edition.pk}/?format=csv", headers=held).status_code == 200


def test_a_poller_hears_of_a_correction_and_then_of_nothing(api, edition):
    poll = api.get("editions/").json()["next_poll"]
    assert api.get(poll).json() == {"next": None, "next_poll": poll, "results": []}

    correction = correct()
    page = api.get(poll).json()
    assert [(e["id"], e["supersedes"], e["superseded_by"], e["reason"]) for e in page["results"]] == [
        (edition.pk, None, correction.pk, ""),
        (correction.pk, edition.pk, None, "A wrong average"),
    ]
    assert ids(api.get(page["next_poll"]).json()) == []


def test_a_poller_can_start_before_anything_is_published(api):
    poll = api.get("editions/").json()["next_poll"]
    edition = publish_edition()
    assert ids(api.get(poll).json()) == [edition.pk]


def test_paging_misses_nothing_that_is_published_meanwhile(api):
    early_draft = draft_edition("2009-08")
    september, october = publish_edition("2009-09"), publish_edition("2009-10")
    page = api.get("editions/", {"limit": 1}).json()
    publishing.publish_as_operator(early_draft)
    correction = correct("2009-09")

    seen = ids(page)
    while page["next"]:
        assert page["next_poll"] is None
        page = api.get(page["next"]).json()
        seen += ids(page)
    assert seen == [september.pk, october.pk, early_draft.pk, september.pk, correction.pk]


@pytest.mark.parametrize(("earlier", "count"), [(timedelta(0), 0), (timedelta(microseconds=1), 1)])
def test_changed_since_is_exact_also_with_an_unescaped_plus(api, edition, earlier, count):
    edition.refresh_from_db()
    moment = (edition.published_at - earlier).astimezone(timezone(timedelta(hours=2)))
    assert len(ids(api.get(f"editions/?changed_since={moment.isoformat()}").json())) == count


def test_the_worked_price_comes_with_its_reading(api, edition):
    answer = api.get("price/", WORKED_PRICE).json()
    assert (answer["price"], answer["edition"]["valid_from"], answer["warnings"]) == (
        "83.15",
        "2009-10-07",
        [],
    )
    assert any("30/60" in sentence for sentence in answer["explanation"])


def test_a_price_warns_of_an_odd_coupon_and_of_old_tables(api, edition):
    between, old = api.get("price/", WORKED_PRICE | {"coupon": "7.25", "date": "2010-03-01"}).json()[
        "warnings"
    ]
    assert "no row for 7.25" in between
    assert "should have replaced them on 7 November 2009" in old


def test_a_one_column_table_needs_no_term(api, edition):
    assert api.get("price/?date=2009-10-12&table=C&coupon=8").json()["price"] == "92.00"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"months": 421}, "months"),
        ({"months": ""}, "months"),
        ({"coupon": "26"}, "coupon"),
        ({"coupon": "NaN"}, "coupon"),
        ({"coupon": ["6", "7"]}, "coupon"),
        ({"table": "Z"}, "table"),
        ({"currency": "SEK"}, "table"),
        ({"currency": ""}, "currency"),
        ({"curency": "EUR"}, "curency"),
        ({"date": "10/12/2009"}, "date"),
        ({"date": "2009-10-06"}, "date"),
    ],
)
def test_a_bad_query_is_refused_at_its_parameter(api, edition, change, field):
    assert places(api.get("price/", WORKED_PRICE | change)) == [(None, field)]


@pytest.mark.parametrize(
    "query",
    [
        "cursor=abc",
        "cursor=ø:ø",
        "limit=0",
        "limit=501",
        "changed_since=2020-01-01T00:00:00",
        "changed_since=0001-01-01T00:00:00%2B23:00",
    ],
)
def test_a_bad_page_is_refused(api, query):
    assert places(api.get(f"editions/?{query}")) == [(None, query.partition("=")[0])]


def test_the_list_comes_as_a_file_too(api, edition):
    november = publish_edition("2009-11")
    first = api.get("editions/", {"format": "csv", "limit": 1})
    [row] = csv.DictReader(io.StringIO(first.text))
    assert (row["id"], row["valid_from"]) == (str(edition.pk), "2009-10-07")
    second = api.get(first["Link"].partition("/api/v1/")[2].removesuffix('>; rel="next"'))
    assert [row["id"] for row in csv.DictReader(io.StringIO(second.text))] == [str(november.pk)]
    assert "Link" not in second

    days = ["2009-10-07", "2009-11-07"]
    xml, xlsx = (api.get("editions/", {"format": name}) for name in ("xml", "xlsx"))
    assert [day.text for day in ElementTree.fromstring(xml.content).findall("edition/valid_from")] == days
    assert [cell.value for cell in openpyxl.load_workbook(io.BytesIO(xlsx.content)).active["B"]][1:] == days
    assert xml["ETag"] != xlsx["ETag"]


def test_json_may_be_asked_for_where_it_is_the_only_format(api, edition):
    assert api.get("price/", WORKED_PRICE | {"format": "json"}).json()["price"] == "83.15"
    problem(api.get("price/", WORKED_PRICE | {"format": "csv"}), 400)


def test_a_price_from_table_c_comes_with_its_caveat(api, edition):
    [note] = api.get("price/", WORKED_PRICE | {"table": "C"}).json()["notes"]
    assert "annual reports" in note
    assert api.get("price/", WORKED_PRICE).json()["notes"] == []
