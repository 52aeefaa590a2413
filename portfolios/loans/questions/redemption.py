"""The cost of redeeming a loan. On a sheet, a new cash loan of that amount takes the loan's place."""

from decimal import Decimal

from bonds.conventions.schedule import Schedule
from bonds.conventions.terms import NOTICE_MONTHS, PAR, Terms
from core.messages import msg
from portfolios.loans.engine.redemptions import NEW_YEAR, Call, redemption
from portfolios.loans.questions.question import COUPON, DATE, ISIN, TERMS_PER_YEAR, Answer, Group, Question
from portfolios.loans.questions.reading import Given
from portfolios.loans.questions.register import LookUp, series_of, take_price, take_terms
from valuation.engine.field_types import Field, Type
from valuation.engine.loan_fields import LOAN_FIELDS
from valuation.engine.sheet import KRONER
from valuation.engine.vocabulary import Choice


def _from_register(given: Given, look_up: LookUp) -> Terms | None:
    series = series_of(given, look_up, given["date"], in_place_of="price")
    if series is None:
        return None
    terms = series.terms
    offer: dict[str, object] = {"callable": terms.callable}
    if given.get("callable", terms.callable):
        offer |= {
            "coupon": series.coupon_pct,
            "call_price": terms.call_price,
            "notice_months": str(terms.notice_months),
            "terms_per_year": str(terms.terms_per_year),
        }
    take_terms(given, series, offer)
    take_price(given, series, given["date"])
    return terms


def _call(given: Given, series: Terms | None) -> Call:
    schedule = Schedule.of(series) if series else Schedule(NEW_YEAR, 4)
    return Call(
        coupon_pct=given["coupon"],
        deposit_rate_pct=given.get("deposit_rate", Decimal(0)),
        price=given.get("call_price", PAR),
        notice_months=int(given.get("notice_months", NOTICE_MONTHS)),
        schedule=schedule._replace(terms_per_year=int(given.get("terms_per_year", 4))),
        maturity=series.maturity if series else None,
    )


def _work_out(given: Given, bonds: list[Given], look_up: LookUp) -> Answer:
    series = _from_register(given, look_up) if "isin" in given else None
    given.require("bond_debt", "price", "date", "callable")
    call = _call(given, series) if given["callable"] else None
    fees = given.get("fees", Decimal(0))
    found = redemption(given.above_zero("bond_debt"), given["price"], given["date"], call, fees)
    line = {
        "kind": "new_cash_loan",
        "debt": found.total,
        "label": str(msg("Redeems a bond debt of {bond_debt:amount}", bond_debt=given["bond_debt"])),
        "currency": series.currency if series and series.currency != KRONER else None,
    }
    return Answer(found, line, found.explanation, found.warnings)


_LOAN = {
    "bond_debt": Field(Type.AMOUNT, msg("Bond debt")),
    "price": LOAN_FIELDS["day_price"],
    "isin": ISIN,
    "callable": LOAN_FIELDS["callable"],
    "fees": Field(Type.AMOUNT, msg("Fees"), hint=msg("The same either way")),
    "date": Field(Type.DATE, DATE.label, hint=msg("Of the purchase or the notice")),
}
_NOTICE = {
    "coupon": COUPON,
    "deposit_rate": Field(Type.COUPON, msg("Deposit rate, %"), hint=msg("0 unless stated")),
    "call_price": Field(Type.PRICE, msg("Call price"), hint=msg("100 unless stated")),
    "notice_months": Field(
        Type.CHOICE,
        msg("Notice period"),
        hint=msg("Two months unless stated"),
        choices={str(months): Choice(msg("{months} months", months=months), ()) for months in (2, 5)},
    ),
    "terms_per_year": TERMS_PER_YEAR,
}

QUESTION = Question(
    name="redemption",
    title=msg("Redemption of a loan"),
    purpose=msg("Finds what it costs to redeem a loan, by buying the bonds or by notice."),
    groups=(Group(msg("The loan"), _LOAN), Group(msg("If it is callable"), _NOTICE)),
    work_out=_work_out,
    from_line={name: name for name in ("bond_debt", "coupon", "isin", "callable", "terms_per_year")}
    | {"price": "day_price"},
    from_new_line={},
)
