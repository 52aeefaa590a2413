"""Numbers that can be read, but are probably not what was meant; and no such warning for clean files."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from bonds.models import Series
from core.errors import InputError
from core.intake import services, slips
from core.intake.account import Account
from core.intake.registry import importers, likeliest
from core.intake.runs import Run
from core.intake.sources import Source
from tests.bonds.support import FOUR_2035, HEADER, faults, load, load_nykredit, said
from tests.support import EXAMPLES, run_command

pytestmark = pytest.mark.django_db

RATES, QUOTES = "date,series,value", "date,isin,price,outstanding"
AVERAGES = "month,currency,group,coupon,term,yield"
CURVE = "date,currency,years,zero_rate"


def is_number(column):
    for text in ("5", "100", "745", "5000"):
        try:
            return type(column.parse(text)) in (Decimal, int)
        except InputError:
            continue
    return False


def test_every_column_of_numbers_knows_what_is_plausible():
    # The parsers of these counts allow nothing but a few small whole numbers.
    counts = {"terms_per_year", "notice_months", "observation_days", "observation_lag", "postponement_days"}
    counts |= {"reference_decimals", "coupon_decimals"}
    columns = ((kind, column) for kind, importer in importers().items() for column in importer.columns)
    assert [
        (k, c.name) for k, c in columns if is_number(c) and not c.plausible and c.name not in counts
    ] == []


@pytest.mark.parametrize(
    ("kind", "header", "before", "after", "notice"),
    [
        ("rates", RATES, "2009-09-01,FX_IDR,0.05", "2009-09-02,FX_IDR,0.5", "FX_IDR goes from 0.05 on 1 Sep"),
        ("rates", RATES, "2009-09-01,CIBOR6M,2.05", "2009-09-02,CIBOR6M,20.5", "from 2.05 on 1 September"),
        ("quotes", QUOTES, f"2009-09-01,{FOUR_2035},95,", f"2009-09-02,{FOUR_2035},9.5,", "from 95 on"),
        (
            "quotes",
            QUOTES,
            f"2009-09-01,{FOUR_2035},95,4e9",
            f"2009-09-02,{FOUR_2035},95,4e6",
            "to 4,000,000",
        ),
        ("curve", CURVE, "2009-09-01,DKK,5,2.9", "2009-09-02,DKK,5,29", "DKK, 5 goes from 2.9"),
        ("averages", AVERAGES, "2009-09,DKK,callable,5,30,5.4", "2009-10,DKK,callable,5,30,0.54", "to 0.54"),
    ],
)
@pytest.mark.parametrize("stored", [True, False])
def test_ten_times_the_series_last_value_is_told(kind, header, before, after, notice, stored):
    before, after = (row.replace("e9", "0" * 9).replace("e6", "0" * 6) for row in (before, after))
    if stored:
        load(kind, header, before)
    assert notice in said(load(kind, header, after, *([] if stored else [before])))


def test_a_rate_near_zero_may_multiply_and_stay_low_without_a_word():
    assert "per cent" in said(load("rates", RATES, "2015-01-05,CIBOR6M,0.09"))
    assert said(load("rates", RATES, "2015-01-06,CIBOR6M,0.01")) == ""
    assert said(load("rates", RATES, "2015-01-07,CIBOR6M,0.25", "2016-06-01,CIBOR6M,4")) == ""


def test_a_yen_is_worth_little_and_a_dollar_is_not():
    assert said(load("rates", RATES, "2009-10-12,FX_JPY,5.62")) == ""
    assert [fault.code for fault in faults("rates", RATES, "2009-10-12,FX_JPY,0.0562")] == ["per_one"]
    assert "outside the usual 300 to 2,500" in said(load("rates", RATES, "2009-10-12,FX_USD,50.5"))
    assert "ISO 4217: EUE" in said(load("rates", RATES, "2009-10-12,FX_EUE,745"))


def test_a_slip_all_down_a_column_is_told_once():
    rows = (f"2009-09-0{day},DKK,5,45" for day in (1, 2, 3))
    [notice] = load("curve", CURVE, *rows).notices
    assert str(notice).startswith("row 2, zero_rate: 45 is outside the usual -5 to 30.")
    assert str(notice).endswith("not as basis points. More rows like it: 2.")


def test_a_small_series_among_large_ones_is_no_slip():
    load_nykredit()
    rows = (f"2010-09-01,{FOUR_2035},95,1200", "2010-09-01,DK0009761645,95,4000000000")
    assert "millions" not in said(load("quotes", QUOTES, *rows))
    assert "thousands or millions" in said(load("quotes", QUOTES, rows[0]))


def test_series_take_the_codes_that_prices_take():
    assert "DK0009527293" in said(
        load("bonds", HEADER, "DKK000952729,1 2050,DKK,fixed,annuity,yes,1,4,2050-10-01")
    )
    assert Series.objects.get().isin == "DK0009527293"


def test_the_first_rows_are_shown_in_the_users_words(tmp_path):
    path = tmp_path / "snit.csv"
    path.write_text("måned;valuta;gruppe;Rente;løbetid;yield\n10/2009;kr.;callable_bullet;5;30;5,4")
    with translation.override("da"):
        table = services.import_file("averages", path, dry_run=True).first_rows
        assert [heading[:2] for heading in table["headings"]][2:4] == [("gruppe", ""), ("Rente", "kupon")]
        [(number, cells)] = table["rows"]
        texts = [str(text) for text, _ in cells]
    assert (number, texts) == (2, ["oktober 2009", "DKK", "konverterbar stående", "5 %", "30 år", "5,4 %"])
    assert (
        "October 2009 | DKK | callable bullet" in run_command("import_data", "averages", path, "--dry-run")[1]
    )


def doubts_about(paths, monkeypatch):
    """All that the checks for misreading say about these files, apart from what their kinds say."""
    doubts, close = [], Account.close

    def closed(account):
        close(account)
        doubts.extend([*account.notices, *account.remarks, *account.faults])

    monkeypatch.setattr(Account, "close", closed)
    read = 0
    for source in map(Source.from_path, paths):
        if (importer := likeliest(source)) and importer.kind != "share_adjustments":
            run, apart = Run(source, date=date(2024, 7, 25)), Run(source)
            rows = services.read(importer, run)
            slips.check([*importer.columns, *importer.figures], importer.history, rows, apart)
            doubts += [*apart.notices, *apart.problems]
            services.store(importer, rows, run)
            read += 1
    return read, list(map(str, doubts))


def test_the_examples_get_no_warning(monkeypatch):
    # Three are an institution's own files, and the manual shows the warnings with the fourth.
    others = ("holdings", "loans", "positions", "quotes-in-danish")
    market_data = [path for path in sorted(EXAMPLES.rglob("*.csv")) if path.stem not in others]
    read, doubts = doubts_about(market_data, monkeypatch)
    assert (read >= 13, doubts) == (True, [])


def test_the_published_files_get_no_warning(real_files, monkeypatch):
    paths = [path for path in sorted(real_files.iterdir()) if path.suffix in (".csv", ".xml", ".json")]
    assert doubts_about(paths, monkeypatch) == (len(paths), [])


def test_a_dated_title_over_a_curve_is_no_row_of_data():
    header, row = "Dato;1 år;2 år", "01-09-2017;0,5;0,75"
    assert "as titles" in said(load("curve", "04-09-2017;Finanstilsynet", header, row))
    assert [fault.code for fault in faults("curve", "04-09-2017;0,5;0,8", header, row)] == ["above_header"]
