"""The kinds of line that count as they stand, with no table (II.A.1, II.D, II.E.1 and III)."""

import dataclasses

from core.messages import Message, msg
from tables.engine.edition import EditionTables
from valuation.engine.rules.kind import LineKind
from valuation.engine.rules.verdict import AT_100, Price, Verdict
from valuation.engine.sheet import PRIOR_CHARGES, PURCHASE, Line
from valuation.engine.vocabulary import words

AMOUNT = msg("Amount")
NOT_PAID_OUT = {
    PRIOR_CHARGES: msg(
        "It is counted as a new loan. Once paid out, it weighs as an existing one.",
        code="counted_as_new_loan",
    )
}
_REGISTERED = msg("Registered principal")


@dataclasses.dataclass(frozen=True, slots=True)
class AsItStands:
    """The rule that counts the debt as it is. `price` is 100 where the rules name that price."""

    section: str
    why: Message
    price: Price | None = None

    def __call__(self, line: Line, edition: EditionTables, property_type: str) -> Verdict:
        return Verdict(self.section, line.debt, (self.why,), self.price)


KINDS = {
    "down_payment": LineKind(
        label=msg("Down payment"),
        spellings=words(
            "udbetaling; kontant udbetaling; udbetaling, kontant; kontantudbetaling; kontant; kontantbeløb; "
            "kontant betaling; egenbetaling; egenfinansiering; deponering; restkøbesum"
        ),
        rule=AsItStands("II.D", msg("A down payment counts at its amount, and ranks last (II.D).")),
        debt_label=AMOUNT,
        ranks_last=True,
        refusals={PRIOR_CHARGES: msg("A down payment is not a charge on the property.")},
    ),
    "new_cash_loan": LineKind(
        label=msg("New cash loan"),
        spellings=("nyt kontantlån",),
        rule=AsItStands("II.A.1", msg("A new cash loan counts at its amount (II.A.1).")),
        debt_label=AMOUNT,
        is_new=True,
        cautions=NOT_PAID_OUT,
    ),
    "new_index_loan": LineKind(
        label=msg("New index loan"),
        spellings=("nyt indekslån",),
        rule=AsItStands("II.E.1", msg("A new index loan counts at its amount (II.E.1).")),
        debt_label=AMOUNT,
        is_new=True,
        cautions=NOT_PAID_OUT,
    ),
    "equity_release_loan": LineKind(
        label=msg("Equity release loan"),
        spellings=words("nedsparingslån; nedsparingskredit"),
        rule=AsItStands(
            "II.D",
            msg("An equity release loan counts at its debt at 100, by Finans Danmark's later guidance."),
            AT_100,
        ),
        as_new="equity_release_loan",
    ),
    "state_loan": LineKind(
        label=msg("State loan"),
        spellings=("statslån",),
        rule=AsItStands("II.D", msg("A state loan counts at its amount (II.D).")),
        as_new="state_loan",
    ),
    "k_loan": LineKind(
        label=msg("K-loan"),
        spellings=("K-lån",),
        rule=AsItStands("II.D", msg("A K-loan counts at its debt (II.D).")),
    ),
    "owners_mortgage": LineKind(
        label=msg("Owner's mortgage"),
        spellings=words("ejerpantebrev; ejerpant; skadesløsbrev"),
        rule=AsItStands("III", msg("An owner's mortgage counts at 100 (III)."), AT_100),
        debt_label=_REGISTERED,
        as_new="owners_mortgage",
        cautions={
            PURCHASE: msg(
                "An owner's mortgage is counted at 100. In a purchase sum, enter the debt that it secures.",
                code="owners_mortgage_at_par",
            )
        },
    ),
    "association_charge": LineKind(
        label=msg("Charge to an owners' association"),
        spellings=(
            *(
                f"{charge} {to}{association}"
                for charge in words("hæftelse; pant; sikkerhed; ejerpantebrev; skadesløsbrev; deklaration")
                for to in ("til ", "")
                for association in words("ejerforening; ejerforeningen; grundejerforening; E/F")
            ),
            *words("ejerforening; grundejerforening; ejerforeningspant; pantstiftende vedtægter"),
        ),
        rule=AsItStands(
            "III",
            msg(
                "Charges to owners' associations count at 100, together, for what exceeds an allowance (III)."
            ),
            AT_100,
        ),
        debt_label=_REGISTERED,
        gets_allowance=True,
        refusals={PURCHASE: msg("A charge to an owners' association is no part of a purchase sum.")},
    ),
}

AS_THEY_STAND = {
    name: (kind.rule.section, kind.rule.why, kind.rule.price)
    for name, kind in KINDS.items()
    if isinstance(kind.rule, AsItStands)
}


def as_it_stands(line: Line, edition: EditionTables, property_type: str) -> Verdict:
    return KINDS[line.kind].rule(line, edition, property_type)
