"""Made-up files that release 1.0.0 misread or refused. The right results were worked out by hand."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from bonds.models import Curve, Quote, Rate
from core.errors import InputError
from core.intake.services import import_file
from core.intake.sources import Source
from tests.bonds.support import load, priced, said
from tests.valuation.batches.support import outcomes
from valuation.batches.files import open_sheets

FILES = Path(__file__).parent / "files"

# For each sheet: its cash value, or None if it is refused, and what it must be told.
SHEETS = {
    "blank-header.csv": [(778_457, "row 2: Column F has no header, so “607.449” is left out")],
    "header-merged-across.xlsx": [(778_457, "row 3: Column F has no header, so “607449” is left out")],
    "sheet-twice.csv": [(None, "row 7: The row repeats row 2. Is the sheet in the file twice?")],
    "merged-amount.xlsx": [(None, "debt: One amount is merged over rows 4 and 5")],
    "formula-saved-as-zero.xlsx": [(None, "row 5, line 4, debt: The formula has no result")],
    "formula-without-value.xlsx": [(None, "row 2, line 1, bond_debt: The formula has no result")],
    "long-references.xlsx": [(700_000, ""), (900_000, "")],
    "euro-in-header.csv": [(None, "The amount is given in EUR, but the row's currency is DKK")],
    "thousands-in-format.xlsx": [(856_289, "row 4, debt: The cell's format says thousands")],
    "month-first.csv": [
        (None, "may have the month first, as “10/13/2009” has (row 6)"),
        (None, "day comes first"),
    ],
    "totals-row.csv": [(856_289, "")],
}
REFUSED = {
    "quotes-above-header.csv": "row 1: The row holds data, but stands above the header.*\nrow 2: ",
    "quotes-as-fractions.csv": "row 2, kurs: 0.9513 looks like a fraction.* write 95.13",
    "quotes-without-isin.csv": "The column “isin / fondskode” is missing",
    "rates-per-one.csv": "row 2, value: 5.05 .* are per 100, so write 505",
}
RATES = {
    "rates-inline-text.xlsx": [("2009-09-01", "CIBOR6M", "2")],
    "rates-1904.xlsx": [("2009-09-01", "CIBOR6M", "2.05"), ("2009-09-02", "CIBOR6M", "2.06")],
    "rates-short-weekday.csv": [("2014-01-20", "CIBOR6M", "0.45")],
    "rates-statbank-code.csv": [("2025-03-03", "DESTR", "2.3")],
    "rates-statbank-monthly.csv": [("2009-09-30", "CIBOR3M", "1.7")],
}
WITH_A_TEST_EACH = {
    *("thousands-in-title.csv", "computed-amount.xlsx", "quotes-semicolons-in-text.csv"),
    *("curve-long-exponent.csv", "bonds-month-end.csv"),
}

pytestmark = pytest.mark.django_db


def imported(name):
    return import_file(name.partition("-")[0], FILES / name)


def test_no_file_is_without_a_test():
    assert {path.name for path in FILES.iterdir()} == {*SHEETS, *REFUSED, *RATES, *WITH_A_TEST_EACH}


@pytest.mark.parametrize("name", SHEETS)
def test_a_file_of_sheets(name, edition):
    for one, (cash_value, cause) in zip(outcomes((FILES / name).read_bytes()), SHEETS[name], strict=True):
        told = " ".join(map(str, one.result.warnings if one.result else one.problems))
        assert (one.result and one.result.cash_value) == cash_value
        assert cause in told if cause else not told


def test_thousands_in_a_title_are_multiplied_out_with_a_notice(edition):
    source = Source.from_path(FILES / "thousands-in-title.csv")
    [one] = outcomes(source.data)
    assert [line.line.debt for line in one.result.lines] == [512_000, 90_000, 200_000, 70_000]
    assert one.result.lines[0].cash_value == 504_721  # 607,000 at 83.15
    assert "multiplied by 1,000: debt, bond_debt" in str(open_sheets(source).notices[0])


def test_a_calculated_amount_is_rounded_to_the_oere(edition):
    [one] = outcomes((FILES / "computed-amount.xlsx").read_bytes())
    assert one.result.lines[2].line.debt == Decimal("66666.67")
    assert "is rounded to 66,666.67" in str(one.result.warnings[0])


@pytest.mark.parametrize("name", REFUSED)
def test_an_import_that_is_refused(name):
    with pytest.raises(InputError, match=REFUSED[name]):
        imported(name)
    assert Quote.objects.count() == Rate.objects.count() == 0


@pytest.mark.parametrize("name", RATES)
def test_a_file_of_rates(name):
    imported(name)
    stored = Rate.objects.order_by("date").values_list("date", "series", "value")
    assert list(stored) == [(date.fromisoformat(day), series, Decimal(v)) for day, series, v in RATES[name]]


def test_the_separator_is_the_one_that_gives_a_header():
    assert "left out: note" in said(imported("quotes-semicolons-in-text.csv"))
    prices = Quote.objects.order_by("date").values_list("price", flat=True)
    assert list(prices) == [Decimal(price) for price in ("95.13", "95.20", "95.25", "95.10")]


def test_an_exponent_of_three_digits():
    imported("curve-long-exponent.csv")
    assert Curve.objects.get().zero_rates_pct == [2.5e-11, 0.12]


@pytest.mark.parametrize(
    ("last_column", "accrued", "yield_pct"),
    [
        # As the file has it, the first coupon is a long one: 2.5 × (42/181 + 182/184) has accrued.
        (("first_term", "2017-08-31"), 3.052937, 5.783495),
        # With no first term stated, a short one was paid on 28 February: 2.5 × 182/184.
        (("month_end", "yes"), 2.472826, 5.783624),
    ],
)
def test_a_series_that_pays_at_months_ends(last_column, accrued, yield_pct):
    """The yields are those of QuantLib's month-end schedule, with and without the first date."""
    header, row = (FILES / "bonds-month-end.csv").read_text().splitlines()
    load("bonds", header.replace("first_term", last_column[0]), row.replace("2017-08-31", last_column[1]))
    load("quotes", "date,isin,price", "2017-08-25,DK0099000078,99")
    figures = priced(date(2017, 8, 25))["DK0099000078"]
    assert (figures["accrued"], figures["yield"]) == pytest.approx((accrued, yield_pct), abs=1e-6)
