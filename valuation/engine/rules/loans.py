"""Mortgage-bank loans, and all that counts as it stands (II.A, C, D and E)."""

from decimal import ROUND_FLOOR, Decimal

from core.messages import Message, msg
from tables.engine.edition import EditionTables
from valuation.engine.checking import given
from valuation.engine.rules.entry import table_coupon, table_months
from valuation.engine.rules.verdict import Price, Verdict, table_price
from valuation.engine.sheet import KRONER, Line

_AT_100 = Price(Decimal(100))

AS_THEY_STAND: dict[str, tuple[str, Message, Price | None]] = {
    "down_payment": ("II.D", msg("A down payment counts at its amount, and ranks last (II.D)."), None),
    "new_cash_loan": ("II.A.1", msg("A new cash loan counts at its amount (II.A.1)."), None),
    "new_index_loan": ("II.E.1", msg("A new index loan counts at its amount (II.E.1)."), None),
    "state_loan": ("II.D", msg("A state loan counts at its amount (II.D)."), None),
    "k_loan": ("II.D", msg("A K-loan counts at its debt (II.D)."), None),
    "equity_release_loan": (
        "II.D",
        msg("An equity release loan counts at its debt at 100, by Finans Danmark's later guidance."),
        _AT_100,
    ),
    "owners_mortgage": ("III", msg("An owner's mortgage counts at 100 (III)."), _AT_100),
    "association_charge": (
        "III",
        msg("Charges to owners' associations count at 100, together, for what exceeds an allowance (III)."),
        _AT_100,
    ),
}

# By repayment profile: the table for callable bonds, and for non-callable ones.
_TABLES = {
    "annuity": ("A", "IK"),
    "mixed": ("A", "IK"),
    "serial": ("B", "IK"),
    "land_improvement": ("B", "IK"),
    "bullet": ("S", "SIK"),
}

_WHY_TABLE = {
    "A": msg("Callable annuity and mixed loans use table A."),
    "B": msg("Callable serial and land improvement loans use table B."),
    "IK": msg("Non-callable loans that are repaid over time use table IK."),
    "S": msg("Loans on callable bullet bonds use table S."),
    "SIK": msg("Loans on non-callable bullet bonds use table SIK."),
}
_FIXED_RATE = msg(
    "An existing fixed-rate mortgage-bank loan counts by its bond debt and the bonds' coupon (II.A.2)."
)
_ADJUSTABLE_RATE = msg(
    "An adjustable-rate loan counts by its bond debt and the bonds' weighted coupon and term (II.A.2)."
)


def as_it_stands(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    section, why, price = AS_THEY_STAND[line.kind]
    return Verdict(section, line.debt, (why,), price)


def _at_day_price(line: Line, section: str, why: Message) -> Verdict:
    return Verdict(section, line.debt_in_bonds, (why,), Price(given(line.day_price, "day_price")))


def new_bond_loan(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    if line.cash_loan_amount is None:
        return _at_day_price(line, "II.A.1", msg("A new bond loan counts at the day's price (II.A.1)."))
    why = msg("The buyer may choose a cash loan instead, so its amount counts as it stands (II.A.1).")
    return Verdict("II.A.1", line.cash_loan_amount, (why,))


def index_loan(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    why = msg("An existing index loan counts by its indexed bond debt, at the series' listed price (II.E.2).")
    return _at_day_price(line, "II.E.2", why)


def perpetual_loan(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    why = msg("A perpetual loan counts by its bond debt, from table U (II.C).")
    return Verdict(
        "II.C", line.debt_in_bonds, (why,), table_price(edition, "U", given(line.coupon, "coupon"))
    )


def mortgage_loan(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    if line.rate_type in ("variable", "capped"):
        return _floating(line)
    if line.rate_type == "adjustable":
        shape, rule = "bullet", _ADJUSTABLE_RATE
        coupon, about_coupon = _nearest_row(given(line.coupon, "coupon"))
    else:
        shape, rule = given(line.amortisation, "amortisation"), _FIXED_RATE
        coupon, about_coupon = table_coupon(line)
    table = _TABLES[shape][0 if given(line.callable, "callable") else 1]
    months, about_term = table_months(line, line.debt_in_bonds)
    price = table_price(edition, table, coupon, months, line.currency or KRONER)
    why = (rule, _WHY_TABLE[table], *about_coupon, *about_term)
    return Verdict("II.A.2", line.debt_in_bonds, why, price, months)


def _nearest_row(weighted: Decimal) -> tuple[Decimal, tuple[Message, ...]]:
    row = (weighted * 2 + Decimal("0.5")).to_integral_value(ROUND_FLOOR) / 2
    if row == weighted:
        return row, ()
    why = msg(
        "The weighted coupon of {weighted:rate} % is rounded to {row:rate} %.", weighted=weighted, row=row
    )
    return row, (why,)


def _floating(line: Line) -> Verdict:
    if line.rate_type == "variable":
        why = msg("A loan on floating-rate bonds counts at its bond debt (II.A.2).")
    elif given(line.cap_reached, "cap_reached"):
        why = msg("The cap is reached, so the bond debt counts at the series' price on the day (II.A.2).")
        return _at_day_price(line, "II.A.2", why)
    else:
        why = msg("The cap is not reached, so the loan counts at its bond debt (II.A.2).")
    return Verdict("II.A.2", line.debt_in_bonds, (why,), _AT_100)
