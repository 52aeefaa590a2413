"""Loans on mortgage bonds (II.A, II.C and II.E)."""

from decimal import ROUND_FLOOR, Decimal

from core.errors import InputError
from core.messages import Message, msg
from tables.engine.edition import EditionTables
from valuation.engine.field_types import Condition, Need
from valuation.engine.loan_fields import given
from valuation.engine.placing import Placed
from valuation.engine.rules.entry import table_coupon, table_months
from valuation.engine.rules.kind import FIXED, LineKind, own_price_needs
from valuation.engine.rules.own_price import own_price
from valuation.engine.rules.standing import AMOUNT, NOT_PAID_OUT
from valuation.engine.rules.standing import AS_THEY_STAND as AS_THEY_STAND
from valuation.engine.rules.standing import as_it_stands as as_it_stands
from valuation.engine.rules.verdict import AT_100, Price, Verdict, table_price
from valuation.engine.sheet import KRONER, Line
from valuation.engine.vocabulary import words

# No adjustable-rate loan is funded by longer bonds, so a longer term must be the loan's own.
LONGEST_FUNDING_MONTHS = 11 * 12

# Each repayment profile has one table for callable bonds, and one for non-callable bonds.
_TABLES = {
    "annuity": ("A", "IK"),
    "mixed": ("A", "IK"),
    "serial": ("B", "IK"),
    "bullet": ("S", "SIK"),
}

_WHY_TABLE = {
    "A": msg("Callable annuity and mixed loans use table A."),
    "B": msg("Callable serial loans use table B."),
    "IK": msg("Non-callable loans that are repaid over time use table IK."),
    "S": msg("Loans on callable bullet bonds use table S."),
    "SIK": msg("Loans on non-callable bullet bonds use table SIK."),
}
_LAND_IMPROVEMENT = msg("A land improvement loan uses table B, at its stated rate.")
_FIXED_RATE = msg(
    "An existing fixed-rate mortgage-bank loan counts by its bond debt and the bonds' coupon (II.A.2)."
)
_ADJUSTABLE_RATE = msg(
    "An adjustable-rate loan counts by its bond debt and the bonds' weighted coupon and term (II.A.2)."
)


def _from_table(
    line: Line, edition: EditionTables, table: str, coupon: Decimal, months: int | None, currency: str
) -> Price:
    try:
        return table_price(edition, table, coupon, months, currency)
    except InputError as error:
        return own_price(line, error)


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
    price = _from_table(line, edition, "U", given(line.coupon, "coupon"), None, KRONER)
    return Verdict("II.C", line.debt_in_bonds, (why,), price)


def mortgage_loan(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    if line.rate_type in ("variable", "capped"):
        return _floating(line)
    if line.rate_type == "adjustable":
        return _adjustable(line, edition)
    if line.amortisation == "land_improvement":
        table, why_table = "B", _LAND_IMPROVEMENT
    else:
        table = _table(line, given(line.amortisation, "amortisation"))
        why_table = _WHY_TABLE[table]
    coupon, about_coupon = table_coupon(line)
    months, about_term = table_months(line, line.debt_in_bonds)
    price = _from_table(line, edition, table, coupon, months, line.currency or KRONER)
    why = (_FIXED_RATE, why_table, *about_coupon, *about_term)
    return Verdict("II.A.2", line.debt_in_bonds, why, price, months)


def _table(line: Line, amortisation: str) -> str:
    if_callable, if_not = _TABLES[amortisation]
    return if_callable if given(line.callable, "callable") else if_not


def reset_stands_in(line: Line) -> bool:
    """Return whether the time to the next reset is used in place of the bonds' term.

    It is used if the line has no term, or one that is too long to be that of the bonds.
    """
    months = line.remaining_months
    return line.months_to_reset is not None and (months is None or months > LONGEST_FUNDING_MONTHS)


def _adjustable(line: Line, edition: EditionTables) -> Verdict:
    table, currency = _table(line, "bullet"), line.currency or KRONER
    weighted = given(line.coupon, "coupon")
    why, warnings = [_ADJUSTABLE_RATE, _WHY_TABLE[table]], []

    coupon = half_point = (weighted * 2 + Decimal("0.5")).to_integral_value(ROUND_FLOOR) / 2
    if found := edition.tables.get((table, currency)):
        coupon = max(half_point, found.coupons[0])
    figures = {"weighted": weighted, "row": coupon}
    if coupon != half_point:
        nearest = msg(
            "The table has no row for the weighted coupon of {weighted:rate} %. The nearest is used: "
            "{row:rate} %.",
            code="nearest_coupon",
            **figures,
        )
        why.append(nearest)
        warnings.append(Placed(nearest, "coupon"))
    elif coupon != weighted:
        why.append(msg("The weighted coupon of {weighted:rate} % is rounded to {row:rate} %.", **figures))

    months = line.remaining_months
    if reset_stands_in(line):
        months = line.months_to_reset
        stand_in = msg(
            "The time to the next reset, {months} months, stands in for the bonds' weighted term.",
            code="reset_as_term",
            months=months,
        )
        why.append(stand_in)
        warnings.append(Placed(stand_in, "months_to_reset"))
    price = _from_table(line, edition, table, coupon, given(months, "remaining_months"), currency)
    return Verdict("II.A.2", line.debt_in_bonds, tuple(why), price, months, warnings=tuple(warnings))


def _floating(line: Line) -> Verdict:
    if line.rate_type == "variable":
        why = msg("A loan on floating-rate bonds counts at its bond debt (II.A.2).")
    elif given(line.cap_reached, "cap_reached"):
        why = msg("The cap is reached, so the bond debt counts at the series' price on the day (II.A.2).")
        return _at_day_price(line, "II.A.2", why)
    else:
        why = msg("The cap is not reached, so the loan counts at its bond debt (II.A.2).")
    return Verdict("II.A.2", line.debt_in_bonds, (why,), AT_100)


_ADJUSTABLE: Condition = {"rate_type": ("adjustable",)}
_BONDS_COUPON = msg("The bonds' coupon, %")

_MORTGAGE_LOAN_NEEDS = (
    Need("bond_debt"),
    Need("rate_type"),
    Need("coupon", FIXED, required=True, label=_BONDS_COUPON),
    Need("remaining_months", FIXED, required=True, waived_by=("annual_payment",)),
    Need(
        "amortisation",
        FIXED,
        required=True,
        only=("annuity", "serial", "mixed", "bullet", "land_improvement"),
    ),
    Need("callable", FIXED, {"amortisation": ("land_improvement",)}, required=True),
    Need("terms_per_year", FIXED, rare=True),
    Need("annual_payment", FIXED, rare=True),
    Need("highest_coupon", FIXED, rare=True),
    Need("interest_only_months", FIXED, rare=True),
    Need("coupon", _ADJUSTABLE, required=True, label=msg("Weighted coupon, %")),
    Need(
        "remaining_months",
        _ADJUSTABLE,
        required=True,
        waived_by=("months_to_reset",),
        label=msg("The bonds' weighted term"),
        hint=msg("Such as 3.37 years. Not the loan's own term"),
    ),
    Need("months_to_reset", _ADJUSTABLE),
    Need("callable", _ADJUSTABLE, required=True),
    Need("cap_reached", {"rate_type": ("capped",)}, required=True),
    Need("day_price", {"rate_type": ("capped",), "cap_reached": (True,)}, required=True),
    Need("isin"),
    *own_price_needs({"rate_type": (None, "fixed", "adjustable")}, "stated_price"),
)

KINDS = {
    "mortgage_loan": LineKind(
        label=msg("Existing mortgage-bank loan"),
        spellings=words("indestående realkreditlån; realkreditlån; realkredit; kreditforeningslån; reallån"),
        rule=mortgage_loan,
        needs=_MORTGAGE_LOAN_NEEDS,
        highest_usual_coupon=12,
    ),
    "new_bond_loan": LineKind(
        label=msg("New bond loan"),
        spellings=("nyt obligationslån",),
        rule=new_bond_loan,
        needs=(
            Need("bond_debt", rare=True),
            Need("day_price", required=True, waived_by=("cash_loan_amount",)),
            Need("cash_loan_amount"),
            Need("isin"),
        ),
        debt_label=AMOUNT,
        is_new=True,
        cautions=NOT_PAID_OUT,
    ),
    "index_loan": LineKind(
        label=msg("Existing index loan"),
        spellings=words("indestående indekslån; indekslån; indeksreguleret lån; IS-lån; IE-lån; IJ-lån"),
        rule=index_loan,
        needs=(Need("bond_debt"), Need("day_price", required=True), Need("isin")),
        debt_label=msg("Indexed debt"),
        as_new="new_index_loan",
    ),
    "perpetual_loan": LineKind(
        label=msg("Perpetual loan"),
        spellings=words("uamortisabelt lån; uamortisabelt; uamortisabel"),
        rule=perpetual_loan,
        needs=(
            Need("bond_debt"),
            Need("coupon", required=True, label=_BONDS_COUPON),
            Need("isin"),
            *own_price_needs({}, "stated_price"),
        ),
        highest_usual_coupon=12,
    ),
}
