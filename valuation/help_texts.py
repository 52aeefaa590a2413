"""The officer's help: a paragraph for each input of the sheet, and the words that the sheet knows."""

from typing import Any

from core.messages import Message, msg
from valuation.editor import LINE_INPUTS, kind_groups
from valuation.engine.choices import PROPERTY_TYPES
from valuation.engine.fields import SHEET_FIELDS
from valuation.engine.loan_names import NAMES

_OWN_PRICE = msg(
    "If the tables have no price for the line, you may enter your own, with a reason. The result then "
    "carries a reservation. Where the tables have a price, that is always used."
)
_LENDERS = msg(
    "The table and the price on the lender's own statement. They never change the result, but you are warned "
    "if ours differ."
)
_NEW_LOAN = msg(
    "An SDO or SDRO loan in housing has a lower limit if it runs for over 30 years, or for over 10 years "
    "interest-only. RO cannot fund such a loan in an owner-occupied dwelling."
)
_MIXED = msg(
    "Mixed property is measured part by part. Enter the other part's type, and how much of the assessed "
    "value is that part's. If one type has 80 % of the floor area, enter the whole property as that type."
)
_BANK_LOAN = msg(
    "A bank loan counts at its amount. It is converted as a private mortgage only if it has a fixed rate, "
    "can be redeemed below par and is not due on sale."
)

HELP: dict[str, Message] = {
    "reference": msg("Your own case number. It is printed in the report, and the case can be found by it."),
    "purpose": msg(
        "A purchase sum is converted to its cash value. Prior charges are weighed, to find the room for a "
        "new loan."
    ),
    "date": msg(
        "The day on which the buyer signed or, for prior charges, the day of the offer. It decides which "
        "tables are used, so it is never filled in for you."
    ),
    "property_type": msg("It decides the safe limit for private mortgages, and the lending limit."),
    "agreed_price": msg(
        "The nominal price in the contract. You are warned if the lines do not add up to it."
    ),
    "cash_price": msg(
        "If the contract states a cash price, that is the cash value, and nothing is converted."
    ),
    "assessed_value": msg(
        "The institution's own value of the property, and not the public assessment. The safe limit and the "
        "lending limit are then shares of it."
    ),
    "funding": msg(
        "The kind of bonds behind the new loan. Only RO loans get the allowance for charges to an owners' "
        "association. If it is left empty, the lending limit for SDO is used."
    ),
    "new_loan_price": msg(
        "The room limits the new loan's cash proceeds. With the bonds' price you get the largest principal."
    ),
    "euro_rate": msg(
        "A euro loan converts at the previous day's official rate, or at the edition's fixed rate."
    ),
    "new_loan_years": _NEW_LOAN,
    "new_loan_interest_only_years": _NEW_LOAN,
    "commercially_let": msg("A holiday home that is let commercially has a lower lending limit."),
    "extra_collateral": msg(
        "Extra collateral raises the limit of an SDO or SDRO loan in business property and farms."
    ),
    "other_part_type": _MIXED,
    "other_part_value": _MIXED,
    "kind": msg(
        "Choose the loan by its name. A name such as F5 or Kontantlån means an existing loan. Terms that are "
        "the same for nearly all such loans are taken as usual and shown under the name. You can change them "
        "under “More fields”."
    ),
    "debt": msg(
        "What is still owed, in the loan's own currency. For a new loan or a payment, enter its amount."
    ),
    "bond_debt": msg(
        "The face value of the bonds behind the loan. It is this that is converted. For a cash loan it "
        "differs from the debt, and stands on the lender's statement."
    ),
    "rate_type": msg(
        "An adjustable rate is fixed for some years at a time, as in an F5. A variable rate follows a short "
        "reference rate, as in an F-kort, and such a loan counts at its bond debt."
    ),
    "redeemable_below_par": _BANK_LOAN,
    "due_on_sale": _BANK_LOAN,
    "coupon": msg(
        "The yearly nominal rate, in per cent and without the administration margin. For a mortgage-bank "
        "loan it is the bonds' coupon, and not the cash loan's rate. For an adjustable-rate loan it is the "
        "bonds' weighted coupon."
    ),
    "remaining_term": msg(
        "The time until the last payment, with any interest-only period. For an adjustable-rate loan it is "
        "the weighted term of the bonds, which is at most the time between two resets. With the loan's own "
        "term the value would be far off."
    ),
    "next_reset": msg(
        "If the statement of an adjustable-rate loan has no weighted term, the time to the next reset may "
        "stand in for it. The result then says so."
    ),
    "amortisation": msg(
        "How the loan is repaid. A loan with an interest-only period is still an annuity loan."
    ),
    "callable": msg(
        "Whether the borrower may repay the bonds at par. Most fixed-rate loans are callable, and "
        "adjustable-rate loans are not."
    ),
    "redeemable_at_par": msg(
        "Whether the mortgage can be repaid at a price of 100 or below. If so, it never counts at over 100."
    ),
    "forced_sale_clause": msg(
        "Without this clause, a private mortgage weighs at least its debt as a prior charge."
    ),
    "cap_reached": msg("Once the rate has reached its cap, the loan counts at the series' price on the day."),
    "day_price": msg(
        "The bond series' price on the sheet's date. With an ISIN it is taken from the register."
    ),
    "cash_loan_amount": msg(
        "If the buyer may choose between a bond loan and a cash loan, the cash loan counts."
    ),
    "isin": msg(
        "The code of the bond series. The register then fills in what you leave empty, and shows it in grey. "
        "“Find the series” searches by coupon, year and issuer."
    ),
    "terms_per_year": msg(
        "A term such as “110 terminer” is counted in quarters, unless you choose otherwise here."
    ),
    "annual_payment": msg(
        "If an annuity's remaining term is unknown, it is worked out from a year's interest and repayments. "
        "Leave out the administration margin."
    ),
    "last_instalment": msg(
        "If an index serial loan's term is unknown, it is worked out from the last instalment."
    ),
    "favourable_price": msg(
        "A price in the contract at which the mortgage can be repaid. It replaces the tables."
    ),
    "highest_coupon": msg("A stepped loan counts at the highest coupon that is still to come."),
    "interest_only_term": msg(
        "It does not change the price, as the loan counts by its whole remaining term."
    ),
    "stated_price": _OWN_PRICE,
    "stated_unsafe_price": _OWN_PRICE,
    "stated_price_reason": _OWN_PRICE,
    "lenders_table": _LENDERS,
    "lenders_price": _LENDERS,
    "currency": msg("A code such as EUR. Enter the line's amounts in that currency."),
    "exchange_rate": msg("Kroner per 100, such as 746. If it is left empty, the official rate is used."),
    "label": msg("Your own words for the line, such as the lender's name. They are shown in the result."),
    "terms_not_final": msg("If the repayment terms are still open, the result carries a reservation."),
}


def _topics(inputs: dict[str, Any]) -> list[tuple[Message, list[tuple[str, Message]]]]:
    """Return each paragraph of help together with the inputs that share it."""
    topics: dict[Message, list[tuple[str, Message]]] = {}
    for name, field in inputs.items():
        topics.setdefault(HELP[name], []).append((name, field.label))
    return list(topics.items())


def context() -> dict[str, Any]:
    """Return the context for the template `valuation/help.html`."""
    kinds = [NAMES.choices[name] for _, options in kind_groups() for name, _ in options]
    return {
        "sections": [
            (msg("The property and the date"), _topics(SHEET_FIELDS)),
            (msg("Lines"), _topics(LINE_INPUTS)),
        ],
        "vocabularies": [
            (msg("Words for loans"), [kind for kind in kinds if len(kind.spellings) > 2]),
            (msg("Words for types of property"), list(PROPERTY_TYPES.values())),
        ],
    }
