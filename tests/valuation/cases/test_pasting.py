import pytest

from core.errors import InputError
from valuation.cases.pasting import read_pasted


def test_a_header_names_the_columns_in_any_order():
    pasted = read_pasted(
        "Restgæld\tNote\tLinjetype\tMåneder\tKonverterbar\r\n512.217\tx\tRealkreditlån\t330\tSAND\r\n"
    )
    assert pasted.columns == ["debt", "", "kind", "remaining_months", "callable"]
    assert pasted.lines == [
        {"debt": "512.217", "kind": "mortgage_loan", "remaining_term": "27½ y", "callable": "yes"}
    ]
    assert [cell.text for cell in pasted.rows[0] if cell.left_out] == ["x"]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Udbetaling\t70.000\nK-lån\t1,50", ["kind", "debt"]),
        ("k_loan;5000;4,5;27,5", ["kind", "debt", "coupon", "remaining_term"]),
        ("k_loan,5000,4.5,330", ["kind", "debt", "coupon", "remaining_months"]),
        (
            "Til sælger\t10 år\t8 %\t200.000\tserie",
            ["label", "remaining_term", "coupon", "debt", "amortisation"],
        ),
        ("Udbetaling\t\tEUR\tDK0009769895\nUkendt\t\t\t", ["kind", "", "currency", "isin"]),
    ],
)
def test_without_a_header_the_columns_are_guessed(text, columns):
    assert read_pasted(text).columns == columns


def test_the_officers_choice_beats_the_guess():
    assert read_pasted("k_loan\t30", ["kind", "remaining_months"]).lines[0]["remaining_term"] == "2½ y"


def test_what_cannot_be_read_is_marked_and_cannot_pass_for_something_else():
    pasted = read_pasted("art\tmåneder\nslot\t30,5")
    assert all(cell.fault for cell in pasted.rows[0])
    assert pasted.lines == [{"kind": "slot", "remaining_term": "30,5 m"}]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sag\tart\nA\tk_loan\nB\tk_loan", "differ in “Reference”"),
        ("måneder\trestløbetid\n12\t1", "Two columns"),
    ],
)
def test_rows_that_are_not_one_sheet_are_held_back(text, reason):
    assert reason in str(read_pasted(text).refusals[0])


@pytest.mark.parametrize("text", ["", " \t \n", "art\trestgæld", "k_loan\t1\n" * 201, "1\t" * 100])
def test_too_little_or_too_much_is_refused(text):
    with pytest.raises(InputError):
        read_pasted(text)
