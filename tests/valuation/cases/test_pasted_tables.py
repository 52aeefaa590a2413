"""What stands around the lines in pasted cells: titles, units, totals and the parts of a mortgage."""

import pytest

from valuation.cases.pasting import read_pasted

LINES = "Nyt kontantlån\t90.000\nUdbetaling\t70.000\n"
HEADER = "Låntype\tRestgæld\n"


def debts(pasted):
    return [line["debt"] for line in pasted.lines]


def said(pasted):
    return " ".join(map(str, [*pasted.refusals, *pasted.notices]))


@pytest.mark.parametrize("header", [HEADER, ""])
@pytest.mark.parametrize("total", ["I alt\t160.000", "Købesum i alt\t160.000,00", "\t160.000", "Total"])
def test_a_right_total_needs_no_correction(header, total):
    pasted = read_pasted(header + LINES + total)
    assert (pasted.columns, debts(pasted), said(pasted)) == (["kind", "debt"], ["90.000", "70.000"], "")
    assert all(cell.left_out for cell in pasted.rows[-1])


def test_a_wrong_total_is_told():
    pasted = read_pasted(HEADER + LINES + "I alt\t360.000")
    assert len(pasted.lines) == 2
    assert "add up to 160,000. The difference is 200,000." in said(pasted)


@pytest.mark.parametrize("total", ["I alt\t\t270.000\t\t261.195", "I alt\t270.000\t\t261.195"])
def test_our_own_statement_is_pasted_without_its_parts_and_its_total(total):
    pasted = read_pasted(
        "Låntype\tRestløbetid\tRestgæld\tKupon\tKontantværdi\nPrivat pantebrev\t10 år\t200.000\t8 %\t\n"
        "Sikker del\t\t89.937\t\t89.937\nUsikker del\t\t110.063\t\t101.258\n"
        f"Udbetaling\t\t70.000\t\t70.000\n{total}"
    )
    assert (debts(pasted), said(pasted)) == (["200.000", "70.000"], "")
    assert "is 6,000, but row 2 has 5,000" in said(
        read_pasted("art\trestløbetid\tgæld\nk_loan\t\t5.000\nI alt\t6.000")
    )


@pytest.mark.parametrize("top", ["Alle beløb i t.kr.\n" + HEADER, "Låntype\tRestgæld (1.000 kr.)\n"])
def test_thousands_are_multiplied_out(top):
    pasted = read_pasted(top + "Nyt kontantlån\t90\nUdbetaling\t70,5")
    assert debts(pasted) == ["90000", "70500"]
    assert "in thousands" in said(pasted)


@pytest.mark.parametrize("text", [HEADER + "Banklån\t40.000 EUR", "Låntype\tRestgæld (€)\nBanklån\t40.000"])
def test_an_amount_in_euro_gives_its_line_that_currency(text):
    assert read_pasted(text).lines == [{"kind": "bank_loan", "debt": "40.000", "currency": "EUR"}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Udbetaling\t70.000\n" + HEADER + "K-lån\t5.000", "above the header"),
        ("Låntype\tRestgæld\t\nRealkreditlån\t512.217\t607.449", "Column C has no header"),
        (HEADER + LINES + HEADER + LINES, "there twice"),
        ("art\tgæld\tdato\nk_loan\t5.000\t10/11/2009\nk_loan\t6.000\t10/13/2009", "month first"),
    ],
)
def test_what_would_be_misread_is_told(text, cause):
    assert cause in said(read_pasted(text))
