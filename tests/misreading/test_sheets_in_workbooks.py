import datetime

import pytest

from tests.core.intake.support import workbook
from tests.valuation.batches.support import outcomes

pytestmark = pytest.mark.usefixtures("edition")

HEADER = ["reference", "date", "property_type", "kind", "debt"]


def told(outcome):
    return " ".join(map(str, outcome.result.warnings if outcome.result else outcome.problems))


def test_a_date_cell_beside_american_text_may_have_been_turned():
    """A Danish spreadsheet opens 10/11/2009 as 10 November, and leaves 10/13/2009 as text."""
    days = datetime.date(2009, 11, 10), "10/13/2009"
    rows = ([name, day, "farm", "new_cash_loan", 500_000] for name, day in zip("AB", days, strict=True))
    assert "“10-11-2009” may have the month first" in told(outcomes(workbook(HEADER, *rows))[0])


def test_references_that_a_spreadsheet_has_cut_to_15_digits_are_told():
    rows = ([2009101200000010, "2009-10-12", "farm", "new_cash_loan", debt] for debt in (700_000, 900_000))
    [merged] = outcomes(workbook(HEADER, *rows))
    assert "last digits may be lost" in told(merged)


def test_a_sheets_own_amount_may_be_merged_over_its_rows():
    rows = [
        ["A", "2009-10-12", "farm", "new_cash_loan", 500_000, 600_000],
        [None] * 3 + ["down_payment", 90_000],
    ]

    def merge(sheet):
        for column in "ABCF":
            sheet.merge_cells(f"{column}2:{column}3")

    [one] = outcomes(workbook([*HEADER, "assessed_value"], *rows, change=merge))
    assert (one.result.cash_value, one.result.sheet.assessed_value, told(one)) == (590_000, 600_000, "")


def test_a_term_counts_in_the_unit_that_its_format_shows():
    def in_years(sheet):
        sheet["G2"].number_format = '0" år"'

    row = ["A", "2009-10-12", "farm", "mortgage_loan", 500_000, 6, 25, "annuity", "yes"]
    header = [*HEADER, "coupon", "remaining_months", "amortisation", "callable"]
    [one] = outcomes(workbook(header, row, change=in_years))
    assert one.result.lines[0].months == 300


def test_amounts_in_euro_are_no_surprise_where_the_row_says_euro():
    row = ["A", "2009-10-12", "farm", "bank_loan", 100_000, "EUR", 745]
    header = [*HEADER[:-1], "debt (€)", "currency", "exchange_rate"]
    [one] = outcomes(workbook([*header, "rate_type"], [*row, "variable"]))
    assert (one.result and one.result.cash_value, told(one)) == (745_000, "")


def test_a_row_of_units_under_the_header_counts_also_where_it_is_repeated():
    header = [*HEADER, "coupon", "restløbetid", "amortisation", "callable"]
    units = [None, "dd-mm-åååå", None, "-", "t.kr.", "%", "mdr.", None, "ja/nej"]
    row = ["2009-10-12", "farm", "mortgage_loan", 500, 6, 30, "annuity", "ja"]
    found = outcomes(workbook(header, units, ["A", *row], header, units, ["B", *row]))
    assert [(one.result.nominal_price, one.result.lines[0].months) for one in found] == [(500_000, 30)] * 2
