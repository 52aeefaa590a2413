"""An adjustable-rate loan, from its bonds' prices or from its own rate."""

import math

from bonds.conventions.terms import Amortisation, Kind
from core.errors import InputError, Problem
from core.messages import msg
from portfolios.loans.engine.baskets import Bullet, basket
from portfolios.loans.engine.plans import Plan
from portfolios.loans.questions.question import COUPON, DATE, MOST_BONDS, Answer, Group, Question
from portfolios.loans.questions.reading import Given
from portfolios.loans.questions.register import LookUp, series_of, take_price, take_terms
from valuation.engine.field_types import Field, Type
from valuation.engine.loan_fields import LOAN_FIELDS
from valuation.engine.sheet import KRONER
from valuation.engine.typed_terms import months_between

_HALF_A_YEAR = 6

_BOND = {
    "coupon": Field(Type.COUPON, msg("Coupon, %")),
    "price": Field(Type.PRICE, msg("Price")),
    "isin": Field(Type.ISIN, msg("ISIN")),
}


def maturities(given: Given) -> range:
    """Give the months until each bullet matures: one at the reset, and the others whole years before it."""
    given.count_months("months_to_reset", given.get("date"))
    months = given.above_zero("months_to_reset")
    if months > MOST_BONDS * 12:
        reason = msg(
            "A reset is at most {most} years away. This is not the loan's own term.", most=MOST_BONDS
        )
        raise given.fault("months_to_reset", reason, "out_of_range")
    return range((months - 1) % 12 + 1, months + 1, 12)


def _plan(given: Given, first_term: int) -> Plan:
    def terms(name: str) -> int:
        given.count_months(name, given.get("date"))
        months = given.get(name, 0)
        count = max(math.floor((months - first_term) / 12 + 0.5) + 1, 0) if months else 0
        if months != count * 12:
            given.explanation.append(
                given.about(name, msg("{months} months count as {terms} terms.", months=months, terms=count))
            )
        return count

    plan = Plan(terms("remaining_months"), 1, interest_only_terms=terms("interest_only_months"))
    if given["remaining_months"] < given["months_to_reset"]:
        raise given.fault("remaining_months", msg("The loan cannot end before its next reset."))
    if given.get("interest_only_months", 0) > given["remaining_months"]:
        raise given.fault("interest_only_months", msg("It cannot be longer than the loan's term."))
    return plan


def _bullet(given: Given, bond: Given, months: int, look_up: LookUp, currencies: set[str]) -> Bullet:
    day = (given.get("price_date") or given["date"]) if "isin" in bond else None
    if day and (series := series_of(bond, look_up, day, in_place_of="coupon")):
        terms = series.terms
        if (
            terms.kind is not Kind.FIXED
            or terms.amortisation is not Amortisation.BULLET
            or not terms.maturity
        ):
            raise bond.fault(
                "isin", msg("{isin} is not a fixed-rate bullet.", isin=terms.isin), "wrong_series"
            )
        expected, months = months, months_between(given["date"], terms.maturity)
        if abs(months - expected) > _HALF_A_YEAR or months < 0:
            reason = msg(
                "{isin} matures on {day:date}, but this row's bond must mature in about {months} months.",
                isin=terms.isin,
                day=terms.maturity,
                months=expected,
            )
            raise bond.fault("isin", reason, "wrong_series")
        currencies.add(terms.currency)
        if len(currencies) > 1:
            raise bond.fault("isin", msg("The bonds must all be in one currency."), "wrong_series")
        take_terms(bond, series, {"coupon": terms.coupon_pct})
        if "loan_rate" not in given:
            take_price(bond, series, day)
    if "loan_rate" in given and "price" in bond:
        raise bond.fault("price", msg("Give the price or the rate, and not both."), "contradiction")
    if "coupon" in given:
        bond.values.setdefault("coupon", given["coupon"])
    bond.require(*(["coupon"] if "loan_rate" in given else ["coupon", "price"]))
    return Bullet(months, bond["coupon"], bond.get("price"))


def _work_out(given: Given, bonds: list[Given], look_up: LookUp) -> Answer:
    given.require("debt", "remaining_months", "months_to_reset")
    due = maturities(given)
    if any(bond.values for bond in bonds[len(due) :]):
        reason = msg("There is one bond for each year up to the reset, which makes {count}.", count=len(due))
        raise InputError(Problem(reason, code="too_many_bonds", field="bonds"))
    if not any(bond.values for bond in bonds):
        if "loan_rate" not in given:
            raise given.fault(
                "loan_rate", msg("Give the loan rate, or each bond's price or ISIN."), "missing"
            )
        given.require("coupon")
    plan = _plan(given, due[0])
    bonds = [*bonds, *(Given(_BOND, row) for row in range(len(bonds) + 1, len(due) + 1))]
    currencies: set[str] = set()
    bullets = [_bullet(given, bonds[row], months, look_up, currencies) for row, months in enumerate(due)]
    found = basket(given.above_zero("debt"), plan, bullets, given.get("loan_rate"), due[0])
    if due[0] != 12:
        given.explanation.append(
            msg(
                "The first bond matures in {months} months. The first term therefore has {months}/12 of a "
                "year's interest, repayment and coupons.",
                months=due[0],
            )
        )
    line = {
        "kind": "mortgage_loan",
        "product": "adjustable_rate_loan",
        "debt": given["debt"],
        "bond_debt": found.bond_debt,
        "coupon": found.weighted_coupon_pct.normalize(),
        "remaining_months": found.weighted_months,
        "months_to_reset": given["months_to_reset"],
        "callable": False,
        "currency": next(iter(currencies - {KRONER}), None),
    }
    return Answer(found, line, found.explanation, found.warnings, is_new="loan_rate" not in given)


_LOAN = {
    "debt": LOAN_FIELDS["debt"],
    "remaining_months": Field(
        Type.MONTHS, msg("The loan's own term"), hint=msg("Years, terms or the end date")
    ),
    "months_to_reset": Field(Type.MONTHS, msg("Next reset"), hint=msg("In years, or the date")),
    "loan_rate": Field(Type.COUPON, msg("Loan rate, %"), hint=msg("Without the margin. In place of prices")),
    "interest_only_months": LOAN_FIELDS["interest_only_months"],
    "date": DATE,
}
_BONDS = {
    "coupon": Field(Type.COUPON, COUPON.label, hint=msg("For those that state none")),
    "price_date": Field(Type.DATE, msg("Sold on"), hint=msg("For the register's price")),
}

QUESTION = Question(
    name="adjustable-rate",
    title=msg("Adjustable-rate loan"),
    purpose=msg("Finds the bonds behind an adjustable-rate loan, and their weighted coupon and term."),
    groups=(Group(msg("The loan"), _LOAN), Group(msg("The bonds"), _BONDS)),
    bond_fields=_BOND,
    work_out=_work_out,
    from_line={"debt": "debt", "coupon": "coupon", "months_to_reset": "next_reset"},
    from_new_line={"debt": "debt"},
)
