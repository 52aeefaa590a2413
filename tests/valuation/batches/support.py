from core.intake.sources import Source
from valuation.batches.files import open_sheets
from valuation.batches.valuing import pin, value_entries

HEADER = (
    "reference,date,property_type,kind,debt,bond_debt,coupon,remaining_months,amortisation,callable,"
    "redeemable_at_par"
)


def worked_rows(reference):
    """The rules' example, which is worth 856,289 kr."""
    sheet = f"{reference},2009-10-12,dwelling"
    return [
        f"{sheet},mortgage_loan,512217,607449,6,330,annuity,yes,",
        f"{sheet},new_cash_loan,90000,,,,,,",
        f"{sheet},private_mortgage,200000,,8,120,annuity,,yes",
        f"{sheet},down_payment,70000,,,,,,",
    ]


def csv_file(*rows, header=HEADER):
    return "\n".join([header, *rows]).encode()


def outcomes(data):
    return list(value_entries(open_sheets(Source("sheets", data)).entries, pin()))


def totals(data):
    """By reference: the cash value, or the faults as text."""
    return {
        one.reference: int(one.result.cash_value) if one.result else " | ".join(map(str, one.problems))
        for one in outcomes(data)
    }
