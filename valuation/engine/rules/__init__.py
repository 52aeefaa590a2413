"""One rule for each kind of line. A rule says what amount counts, at what price, and why."""

from collections.abc import Callable

from tables.engine.edition import EditionTables
from valuation.engine.rules import loans, private
from valuation.engine.rules.verdict import Verdict
from valuation.engine.sheet import Line

Rule = Callable[[Line, EditionTables, str], Verdict]

RULES: dict[str, Rule] = {
    "mortgage_loan": loans.mortgage_loan,
    "new_bond_loan": loans.new_bond_loan,
    "index_loan": loans.index_loan,
    "perpetual_loan": loans.perpetual_loan,
    "private_mortgage": private.private_mortgage,
    "private_index_mortgage": private.private_index_mortgage,
    "bank_loan": private.bank_loan,
    **dict.fromkeys(loans.AS_THEY_STAND, loans.as_it_stands),
}
