"""The pages and the REST routes of holdings and indices."""

import io
from itertools import dropwhile

import openpyxl
import pytest

from core.audit.models import Entry
from core.errors import InputError
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.messages import msg
from portfolios.holdings import services
from portfolios.holdings.models import Portfolio
from portfolios.holdings.report import grouped_notes
from portfolios.indices.models import IndexDay
from tests.api.support import ApiClient, make_key, places, problem
from tests.bonds.figures.support import FIVE, FOUR
from tests.bonds.support import CAPPED
from tests.browsing import serious_axe_findings
from tests.portfolios.markets import bullet, days, holdings_file, portfolio, quote

HELD = {FIVE: 100_000, CAPPED: 5000}
ASKED = {"date": "2009-09-02", "from": "2009-09-01", "index": "par", "hedge": FOUR}


@pytest.fixture
def two_days(market):
    quote(FIVE, {"2009-09-02": 100}, None)
    quote(FOUR, {"2009-09-02": 95}, None)
    run_pending()


def test_the_api_gives_the_commands_figures_to_the_institution_alone(two_days, tmp_path):
    api, body = ApiClient(make_key()), holdings_file(tmp_path, HELD).read_bytes()
    sent = [
        api.post("portfolios/?name=Own", body, "text/csv", headers={"Idempotency-Key": "a"}) for _ in "12"
    ]
    [listed] = api.get("portfolios/").json()["results"]
    assert sent[0].json() == sent[1].json() == listed
    given = api.get(listed["url"], ASKED).json()
    printed = portfolio(
        tmp_path, HELD, ASKED["date"], "--from", ASKED["from"], "--index", "par", "--hedge", FOUR
    )
    assert printed.keys() <= given.keys()
    for name in ("market_value", "collateral_value", "oabpv_kr", "left_out", "hedge", "notes"):
        assert given[name] == printed[name]
    assert float(given["comparison"]["return_pct"]) == pytest.approx(printed["return_pct"])
    for name, value in {"hedge": "DK1", "bank": "None", "from": "2009-09-03"}.items():
        assert places(api.get(listed["url"], ASKED | {name: value})) == [(None, name)]
    assert (
        problem(api.post("portfolios/", f"isin,nominal\n{FIVE},many", "text/csv"), 400)["errors"][0]["row"]
        == 2
    )

    other = ApiClient(make_key("Lender B"))
    assert (other.get("portfolios/").json()["results"], other.delete(listed["url"]).status_code) == ([], 404)
    assert (api.delete(listed["url"]).status_code, Portfolio.objects.count()) == (204, 0)
    assert Entry.objects.filter(action__startswith="holdings.").count() == 2


def test_the_api_gives_an_index_and_its_members(two_days):
    api = ApiClient(make_key())
    first, second = api.get("indices/par/").json()["days"]
    gain = (100 + 1.25 * 68 / 92) / (99.13 + 1.25 * 65 / 92)
    assert (first["value"], float(second["value"])) == ("100", pytest.approx(100 * gain))
    assert api.get("indices/long+/", {"from": "2009-09-02"}).json()["days"][0]["carried_prices"] == 3
    [member] = api.get("indices/par/members/").json()["members"]
    assert (member["isin"], member["reason"]) == (FIVE, "32.08 years are left, and the price is 99.13.")
    left_out = api.get("indices/mortgage/members/").json()["left_out"]
    assert {one["reason"] for one in left_out} == {"The outstanding amount is not known."}
    problem(api.get("indices/dax/"), 404)
    problem(api.get("indices/par/members/", {"date": "2009-08-31"}), 404)


def test_an_administrator_has_the_missing_figures_worked_out(market, client, table_admin):
    quote(bullet(), dict.fromkeys(days("2009-09-01", "2009-09-03"), 101))
    client.force_login(table_admin)
    assert "being worked out" in client.get("/bonds/indices/", headers={"Accept-Language": "en"}).text
    run_pending()
    client.post("/bonds/indices/figures/", {"index": "total", "first": "2/9/2009", "last": "3/9/2009"})
    run_pending()
    assert [row.date.day for row in IndexDay.objects.filter(index="mortgage", oas_bp=None)] == [1]
    book = openpyxl.load_workbook(
        io.BytesIO(client.get("/bonds/indices/?index=mortgage&format=xlsx").content)
    )
    for sheet, rows_of_figures in zip(book, (3, 1), strict=True):
        assert "Nykredit" in sheet["A2"].value
        assert sum(row[0].is_date for row in sheet.rows) == rows_of_figures


def table_in(sheet):
    header, *rows = dropwhile(lambda row: row[0] != "ISIN", sheet.values)
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def test_a_bond_that_is_both_held_and_a_hedge_is_named_once_in_a_note():
    rows = [{"isin": isin, "notes": [msg("Left out")]} for isin in (FIVE, FOUR, FIVE)]
    assert [str(note) for note in grouped_notes(rows)] == [f"{FOUR}, {FIVE}: Left out"]


def test_an_officer_uploads_holdings_and_a_colleague_reads_them(
    open_page, two_days, owner, colleague, tmp_path
):
    page = open_page(owner, "/bonds/holdings/")
    page.set_input_files("#id_file", holdings_file(tmp_path, HELD))
    page.click("text=Beregn beholdningen")
    page.wait_for_url("**/holdings/*/")
    page = open_page(colleague, page.url)
    page.fill("#id_since", "1/9/2009")
    page.fill("#id_hedge", FOUR)
    page.select_option("#id_index", "par")
    with page.expect_navigation():
        page.press("#id_since", "Enter")
    shown = page.inner_text("main")
    for text in ("92.487", "Ufuldstændig", CAPPED, "Merafkast", "Afdækning"):
        assert text in shown
    assert serious_axe_findings(page) == []
    with page.expect_download() as download:
        page.click("text=XLSX")
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert round(table_in(book["Værdi og risiko"])[FIVE]["Belåningsværdi, kr."]) == 92_487
    assert CAPPED in book["Værdi og risiko"]["A2"].value
    risk = table_in(book["OABPV pr. nøglerente"])[FIVE]
    key_rates = [amount for label, amount in risk.items() if label.startswith("År")]
    assert sum(key_rates) == pytest.approx(risk["OABPV, kr."], rel=0.05)
    sold = table_in(book["Afdækning"])[FOUR]["Nominelt køb (+) eller salg (−)"]
    assert f"{-sold:,.0f}".replace(",", ".") in shown
    assert {"Afkast", "Pari", "Forventede betalinger"} < set(book.sheetnames)
    page.click("a:text('Pari')")
    assert "kursen er 99,13" in page.inner_text("#members")
    assert serious_axe_findings(page) == []


@pytest.mark.parametrize("header", ["Nom. beholdning", "Stk./Nom.", "Pålydende"])
def test_a_custody_statements_words_for_the_nominal_are_known(db, header):
    read = services.read(Source("depot.csv", f"Fondskode;{header}\nDK0009769705;10.500".encode()))
    assert read.nominals == {"DK0009769705": 10_500}


def test_a_nominal_in_another_currency_than_its_series_is_refused(registered):
    def read(header):
        return services.read(Source("depot.csv", f"ISIN;{header}\n{FIVE};7.460.000\n".encode()))

    assert read("Nominelt (DKK)").nominals == {FIVE: 7_460_000}
    with pytest.raises(InputError, match=r"row 2.*The header says EUR, but the position is in DKK"):
        read("Nominelt (EUR)")
