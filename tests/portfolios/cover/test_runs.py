"""A book through each door: the command, the job, the pages and the API."""

import csv
import io
import json
import zipfile
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.test.client import MULTIPART_CONTENT
from django.utils import timezone
from playwright.sync_api import expect

from core.accounts.models import Institution
from core.errors import InputError
from core.intake.services import import_file
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.parameters.models import EnteredValue
from portfolios.cover import results, services
from portfolios.cover.engine.centre import Centre
from portfolios.cover.models import LoanBook, Run
from tests.api.support import ROOT, ApiClient, make_key, problem
from tests.browsing import serious_axe_findings
from tests.portfolios.cover.support import (
    DAY,
    book_file,
    bullet,
    deposit,
    finished,
    flat_curve,
    imported,
    issued,
    loan,
    measured,
    started,
)
from tests.processes import wait_until
from tests.support import EXAMPLES, run_command
from valuation.cases.erasure.services import erase_before, erase_case
from valuation.cases.models import Case
from valuation.cases.services import create_draft

LOANS, POSITIONS = EXAMPLES / "cover" / "loans.csv", EXAMPLES / "cover" / "positions.csv"
FAULTY = (loan("=1+1", debt=900_000), loan("B", "P2", property_value=None))
LEFT_OUT = "The totals leave out 1 of 2 loans"


def test_the_command_gives_the_examples_figures(db):
    def cover(*more):
        return run_command("cover", LOANS, "--date", "1-9-2009", *more)[0]

    # 1.7 million against 80 % of 2, and 6.5 million against 60 % of 10.
    found = json.loads(cover("--format", "json"))
    assert [found[name] for name in ("debt", "eligible", "supplementary_collateral")] == [
        "8700000",
        "8100000",
        "600000",
    ]
    assert [(one["loan"], one["eligible"]) for one in found["loans"]][:2] == [
        ("1001", "1400000"),
        ("1002", "200000"),
    ]
    fallen = csv.DictReader(io.StringIO(cover("--format", "csv", "--price-fall", "10")))
    assert [row["shortfall"] for row in fallen] == ["0", "260000", "10000", "1100000"]
    assert "100,000 kr needs supplementary collateral" in cover("--explain", "1002")
    import_file("swaps", EXAMPLES / "made-up-2009" / "swaps.csv")
    text = cover("--positions", POSITIONS, "--last", LOANS, "--last-date", "2009-06-30")
    assert ("Breached" in text, "Incomplete" in text, text.count("Passed")) == (False, False, 13)
    assert "The change from the last book" in text


@pytest.mark.parametrize("file_format", ["text", "json", "csv"])
def test_the_command_gives_what_it_can_and_fails_with_the_rows(db, tmp_path, file_format):
    (path := tmp_path / "book.csv").write_bytes(book_file(*FAULTY).data)
    with pytest.raises(CommandError, match=f"row 3, property_value: A value is needed.\n{LEFT_OUT}"):
        call_command(
            "cover", path, "--date", str(DAY), "--format", file_format, stdout=(out := io.StringIO())
        )
    assert ("'=1+1,P1" if file_format == "csv" else LEFT_OUT) in out.getvalue()


@pytest.mark.parametrize("name", ["Vej 1", 'Vej 1, "st."; th', "-1"])
def test_names_stay_whole_and_stay_text_in_csv(name):
    listing = measured(loan(on=name, debt="700000,5"))
    text = "".join(listing.csv_pieces(listing.places(), danish=True))
    [row] = csv.DictReader(io.StringIO(text), delimiter=";")
    assert (row["Ejendom"], row["Kan medregnes"]) == ("'-1" if name == "-1" else name, "700000,50")


def test_a_run_is_chunked_and_keeps_its_figures_when_the_inputs_change(owner):
    flat_curve(3)
    services.save_centre(owner.institution, Centre("E", margin_pct=Decimal("0.5")), actor=owner)
    papers = [bullet(maturity=date(2025, 1, 1) + timedelta(n), price=100) for n in range(40)]
    positions = book_file(*(issued(850_000, **paper) for paper in papers), deposit(10**7))
    run = started(
        owner, *(loan(n, n, debt=850_000, **paper) for n, paper in enumerate(papers)), positions=positions
    )
    assert (run.job.state, run.job.total, run.book.upload) == ("succeeded", 2, None)
    EnteredValue.objects.create(name="valuation.lending_limit.dwelling", valid_from=DAY, value=70)
    flat_curve(4)
    again = finished(services.run_again(run, indexed=False, actor=owner))
    kept, new = (results.result_of(Run.objects.get(pk=one.pk)) for one in (run, again))
    assert (kept["supplementary_collateral"], new["supplementary_collateral"]) == (40 * 50_000, 40 * 150_000)
    assert kept["centres"][0]["pool"]["state"] == "passed"
    interest = next(test for test in kept["centres"][0]["pool"]["tests"] if test["test"] == "interest")
    assert interest["headroom"] == 40 * 850_000 * Decimal("0.005")
    assert [one["inputs"]["markets"][0]["curve"]["zero_rates_pct"] for one in (kept, new)] == [[3, 3], [4, 4]]
    assert str(kept["inputs"]["parameters"][0]["value"]) == "80 %"


def test_the_last_book_is_the_institutions_own_of_the_same_centre(owner, outsider):
    started(owner, loan(debt=900_000, capital_centre="E"), day=DAY - timedelta(30))
    started(owner, loan(capital_centre="G"), day=DAY - timedelta(2))
    started(outsider, loan(capital_centre="E"), day=DAY - timedelta(1))
    result = results.result_of(started(owner, loan(debt=880_000, capital_centre="e")))
    assert result["last_date"] == DAY - timedelta(30)
    assert result["change"][1] == {
        "cause": "repayments",
        "debt": -20_000,
        "supplementary_collateral": -20_000,
    }


def test_an_index_as_statistics_denmark_writes_it_brings_values_up_to_date(owner):
    text = "EJENDOMSKATE;TID;INDHOLD\nEjerlejligheder;2019K4;125,0\nEjerlejligheder;2020K4;100,0\n"
    import_file("price_index", Source("index.csv", text.encode()))
    rows = loan(valued_on=date(2020, 1, 9), price_index="ejerlejligheder"), loan("B", "P2")
    result = results.result_of(started(owner, *rows, indexed=True))
    assert (result["supplementary_collateral"], result["loans_indexed"]) == (60_000, 1)
    assert "row 3: No price index reaches back to the valuation" in str(result["notices"][0])
    with pytest.raises(InputError, match="row 2, value"):
        imported("price_index", {"date": DAY, "price_index": "villa", "value": 0})


def test_a_total_that_leaves_loans_out_says_so_wherever_it_is_shown(client, owner):
    run = started(owner, *FAULTY)
    client.force_login(owner)

    def get(path):
        return client.get(path, headers={"Accept-Language": "en"})

    assert "Loans left out: 1" in get("/cover/").text
    assert get(run.get_absolute_url()).text.count(LEFT_OUT) == 4
    report = run.get_absolute_url() + "report."
    assert LEFT_OUT in pypdf.PdfReader(io.BytesIO(get(report + "pdf").content)).pages[0].extract_text()
    assert LEFT_OUT in json.loads(get(report + "json").getvalue())["incomplete"]
    assert "(loans left out).csv" in get(report + "csv")["Content-Disposition"]
    workbook = openpyxl.load_workbook(io.BytesIO(get(report + "xlsx").content))
    for name in ("The whole book", "Over the limit", "All loans"):
        assert any(LEFT_OUT in str(row[0]) for row in workbook[name].values)
    name, *_, shortfall = list(workbook["Over the limit"].rows)[-1][:11]
    assert (name.value, name.data_type, shortfall.value) == ("=1+1", "s", 100_000)


def test_a_colleague_shares_a_book_and_an_outsider_sees_nothing_of_it(client, owner, colleague, outsider):
    run = started(owner, loan(valued_on=date(2015, 1, 1)))
    for user, status in ((outsider, 404), (owner, 302), (colleague, 302)):
        client.force_login(user)
        assert client.post(run.get_absolute_url() + "loans/1/case/").status_code == status
        assert ("book.csv" in client.get("/cover/").text) == (user != outsider)
    assert Case.objects.get().draft["lines"] == [{"kind": "mortgage_loan", "debt": "700.000"}]
    client.post(run.get_absolute_url() + "delete/")
    assert not LoanBook.objects.exists()


def test_erasure_takes_the_names_and_leaves_the_figures(client, owner, outsider):
    rows = [
        loan("A-17", "0012345"),
        loan("B-17", "12345", funding="A-17"),
        loan("C-17", "Vej 2", debt=900_000),
    ]
    run, others = started(owner, *rows), started(outsider, *rows)
    unread = started(owner, loan(debt="?"))
    client.force_login(owner)
    client.post(run.get_absolute_url() + "loans/1/case/")

    def stored(one):
        one = Run.objects.get(pk=one.pk)
        archives = (
            zipfile.ZipFile(io.BytesIO(packed)) for packed in (one.book.packed, one.loans, one.result)
        )
        return "".join(archive.read("index.json").decode() for archive in archives)

    assert erase_case(Case.objects.get(bfe="12345"), actor=owner)["loan_books"] == 2
    assert [name in stored(run) for name in ("A-17", "B-17", "12345", "C-17")] == [False, False, False, True]
    assert ("A-17" in stored(others), Run.objects.filter(pk=unread.pk).exists()) == (True, False)
    tomorrow = timezone.localdate() + timedelta(1)
    assert [erase_before(owner.institution, tomorrow, actor=None)["loan_books"] for _ in range(2)] == [1, 0]
    assert not any(name in stored(run) for name in ("C-17", "Vej 2"))
    assert "100.000" in client.get(run.get_absolute_url() + "loans/3/").text
    assert results.result_of(started(owner, *rows, day=DAY + timedelta(30)))["change"] is None


def test_the_workbook_shows_dates_as_dates_and_types_in_words(client, owner):
    imported("rates", {"date": DAY, "series": "FX_EUR", "value": 745})
    run = started(owner, loan(debt=100_000, currency="EUR"))
    client.force_login(owner)
    workbook = openpyxl.load_workbook(io.BytesIO(client.get(run.get_absolute_url() + "report.xlsx").content))
    assert list(workbook["Alle lån"].values)[-1][3:5] == ("Helårsbolig", 745_000)
    [day] = [row[2] for row in workbook.worksheets[-1].rows if row[1].value == "EUR"]
    assert day.number_format == "dd-mm-yyyy"


def test_celery_workers_run_a_book_on_postgresql(deployment):
    flat_curve(3)
    lender = Institution.objects.create(name="Lender A")
    services.save_centre(lender, Centre("E", margin_pct=Decimal("0.5")), actor=None)
    papers = [bullet(maturity=date(2025, 1, 1) + timedelta(n), price=100) for n in range(40)]
    loans = book_file(*(loan(n, n, debt=850_000, **paper) for n, paper in enumerate(papers)))
    positions = book_file(*(issued(850_000, **paper) for paper in papers), deposit(10**7))
    deployment.workers(2)
    run = services.start(lender, DAY, loans, positions, actor=None)
    wait_until(lambda: Run.objects.get(pk=run.pk).job.finished)
    run = Run.objects.get(pk=run.pk)
    pool = results.result_of(run)["centres"][0]["pool"]
    assert (run.job.total, pool["state"], pool["overcollateralisation"]) == (2, "passed", 8 * 10**6)
    assert erase_before(lender, timezone.localdate() + timedelta(1), actor=None)["loan_books"] == 1
    assert set(results.listing_of(Run.objects.get(pk=run.pk)).book.loans) == {""}


def test_a_lenders_program_sets_up_a_centre_and_runs_a_book(db):
    api = ApiClient(make_key())
    import_file("swaps", EXAMPLES / "made-up-2009" / "swaps.csv")
    centre = {"name": "E", "issuer_type": "mortgage", "bond_type": "sdo", "principle": "general"}
    made = api.post("cover/centres/", centre).json()
    for wrong, field in (
        ({"name": "e"}, "name"),
        ({"name": "G", "residential_weight_pct": "0.5"}, "residential_weight_pct"),
        ({"x": 1}, "x"),
    ):
        assert problem(api.post("cover/centres/", centre | wrong), 400)["errors"][0]["field"] == field
    api.put(f"{ROOT}cover/centres/{made['id']}/", centre | {"residential_weight_pct": 35}, "application/json")

    def send(**files):
        form = {name: SimpleUploadedFile(path.name, path.read_bytes()) for name, path in files.items()}
        return api.post("cover/runs/?date=2009-09-01", form, MULTIPART_CONTENT)

    assert problem(send(file=LOANS, positions=LOANS), 400)["errors"][0]["field"] == "positions"
    run = send(file=LOANS, positions=POSITIONS).json()
    assert problem(api.get(run["loans_url"]), 409)["code"] == "not_finished"
    run_pending()
    result = api.get(run["url"]).json()["result"]
    # 8 % of 35 % of 2.2 million and of all of 6.5 million.
    assert (result["supplementary_collateral"], result["centres"][0]["pool"]["mandatory"]) == (
        "600000",
        "581600",
    )
    first = api.get(run["loans_url"], {"show": "shortfall", "limit": 1}).json()
    second = api.get(first["next"]).json()
    assert [(page["results"][0]["loan"], page["count"]) for page in (first, second)] == [
        ("1004", 2),
        ("1002", 2),
    ]
    assert [one["id"] for one in api.get("cover/runs/").json()["results"]] == [run["id"]]
    assert api.get(run["report_url"], {"format": "pdf"}).content.startswith(b"%PDF")
    assert (api.delete(run["url"]).status_code, api.get(run["url"]).status_code) == (204, 404)


def test_an_officer_runs_a_book_and_opens_a_case_for_an_overdue_valuation(open_page, owner):
    import_file("swaps", EXAMPLES / "made-up-2009" / "swaps.csv")
    page = open_page(owner, "/cover/centres/new/")
    page.get_by_label("Navn").fill("E")
    page.get_by_role("button", name="Gem").click()
    page.get_by_label("Bogens dato").fill("1.9.2009")
    page.locator("#id_file").set_input_files(LOANS)
    page.locator("#id_positions").set_input_files(POSITIONS)
    assert serious_axe_findings(page) == []
    page.get_by_role("button", name="Kør bogen").click()
    page.wait_for_url("**/runs/*/")
    run_pending()
    page.reload()
    expect(page.locator(".stats").first).to_contain_text("600.000")
    expect(page.locator("tr", has_text="Volatilitetsrisiko").first).to_contain_text("Overholdt")
    assert serious_axe_findings(page) == []
    page.get_by_role("link", name="Forfaldne vurderinger").click()
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("button", name="Opret en sag").click()
    page.wait_for_url("**/cases/*/")
    assert (Case.objects.get().address, Case.objects.get().draft["property_type"]) == (
        "Fiktivvej 2",
        "holiday_home",
    )


def test_erasure_reaches_the_names_of_a_books_files(owner):
    services.save_centre(owner.institution, Centre("E"), actor=owner)
    book, positions = book_file(loan(), name="Lån Prøvevej 12.csv"), book_file(deposit(1), name="Kassen.csv")
    run = finished(services.start(owner.institution, DAY, book, actor=owner, positions=positions))
    names = LoanBook.objects.filter(pk=run.book_id).values_list("file_name", "positions_file_name")
    erase_case(create_draft(owner.institution, {}, address="prøvevej 12", actor=owner), actor=owner)
    assert names.get() == ("…", "Kassen.csv")
    erase_before(owner.institution, timezone.localdate() + timedelta(1), actor=None)
    assert names.get() == ("", "")
