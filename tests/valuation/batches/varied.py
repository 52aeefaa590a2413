"""Made-up files of sheets with the variety and the slips of real ones."""

import csv
import io
import random

HEADER = (
    "reference,date,property_type,purpose,cash_price,assessed_value,agreed_price,kind,label,debt,bond_debt,"
    "coupon,remaining_months,restløbetid,annual_payment,amortisation,callable,redeemable_at_par,day_price,"
    "adresse"
)
COLUMNS = HEADER.split(",")


def _line(pick):
    debt = pick.randrange(50_000, 2_000_000)
    term = pick.choice(
        [{"remaining_months": 120}] * 4
        + [{"restløbetid": text} for text in ("27½", "1-7-2030", "2035", "110 terminer")]
        + [{"annual_payment": debt // pick.choice([6, 9])}]
    )
    loan = {"coupon": pick.choice([4, 6, 6, "0,04"]), "amortisation": "annuity", **term}
    line = pick.choice(
        [
            {"kind": "mortgage_loan", "callable": "ja", "bond_debt": pick.choice(["", debt + 9, 0]), **loan},
            {"kind": "private_mortgage", "redeemable_at_par": pick.choice(["yes", "nej"]), **loan},
            {"kind": pick.choice(["Kontantlån 4% 2035", "F5", "Obligationslån 5% 2038"]), "coupon": ""},
            {"kind": "new_bond_loan", "day_price": pick.choice(["98,5"] * 9 + [""])},
            *({"kind": kind} for kind in ("down_payment", "new_cash_loan", "Udbetaling", "bank_loan")),
        ]
    )
    written = pick.choice(
        [debt] * 60 + [f"{debt:,}".replace(",", "."), f" {debt},50 ", "2,5 mio.", 0, "-", "x"]
    )
    return line | {"debt": written, "label": pick.choice(["", "", f"Lån {debt}", "'=1"])}


def varied_rows(sheets, seed=1):
    pick, late = random.Random(seed), []
    for number in range(sheets):
        sheet = {
            "date": pick.choice(["2009-10-12", "30.10.2009", "05-11-2009"] * 9 + ["2001-01-01"]),
            "property_type": pick.choice(["dwelling", "farm"]),
            "purpose": pick.choice([""] * 9 + ["prior_charges"]),
            **{name: pick.choice([""] * 20 + [0, "-", 10**6, number * 999]) for name in COLUMNS[4:7]},
        }
        own = {"reference": pick.choice(["S{}", "S{}", 'æ, "{}"', "={}"]).format(number), "adresse": number}
        lines = [_line(pick) for _ in range(pick.randint(1, 4))]
        again = pick.choice([sheet] * 20 + [{}] * 20 + [{"date": "2009-10-13"}, {"cash_price": 5}])
        rows = [own | (again if place else sheet) | line for place, line in enumerate(lines)]
        if pick.random() < 0.02:
            late.append(rows.pop())
        if pick.random() < 0.03:
            total = sum(line["debt"] for line in lines if isinstance(line["debt"], int))
            rows.append({"reference": own["reference"], "kind": pick.choice(["I alt", ""]), "debt": total})
        yield from rows
    yield from late


def varied_file(sheets, seed=1):
    text = io.StringIO(newline="")
    writer = csv.DictWriter(text, COLUMNS, delimiter=";")
    writer.writeheader()
    writer.writerows(varied_rows(sheets, seed))
    return text.getvalue().encode()
