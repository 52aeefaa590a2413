"""The fields that take one of a few values: each value's label, and its Danish spellings in files."""

from typing import NamedTuple

from core.messages import Message, msg


class Choice(NamedTuple):
    label: Message
    spellings: tuple[str, ...]


KINDS = {
    "mortgage_loan": Choice(
        msg("Existing mortgage-bank loan"), ("realkreditlån", "indestående realkreditlån")
    ),
    "new_cash_loan": Choice(msg("New cash loan"), ("nyt kontantlån",)),
    "new_bond_loan": Choice(msg("New bond loan"), ("nyt obligationslån",)),
    "private_mortgage": Choice(msg("Private mortgage"), ("privat pantebrev", "sælgerpantebrev")),
    "down_payment": Choice(msg("Down payment"), ("udbetaling", "kontant udbetaling")),
    "bank_loan": Choice(msg("Bank loan"), ("banklån", "pengeinstitutlån")),
    "index_loan": Choice(msg("Existing index loan"), ("indekslån", "indestående indekslån")),
    "new_index_loan": Choice(msg("New index loan"), ("nyt indekslån",)),
    "private_index_mortgage": Choice(
        msg("Private index mortgage"), ("privat indekspantebrev", "indekspantebrev")
    ),
    "perpetual_loan": Choice(msg("Perpetual loan"), ("uamortisabelt lån",)),
    "equity_release_loan": Choice(msg("Equity release loan"), ("nedsparingslån",)),
    "state_loan": Choice(msg("State loan"), ("statslån",)),
    "k_loan": Choice(msg("K-loan"), ("k-lån",)),
    "owners_mortgage": Choice(msg("Owner's mortgage"), ("ejerpantebrev",)),
    "association_charge": Choice(
        msg("Charge to an owners' association"), ("hæftelse til ejerforening", "ejerforening")
    ),
}

PROPERTY_TYPES = {
    "dwelling": Choice(msg("Year-round dwelling"), ("helårsbolig", "bolig", "ejerbolig")),
    "holiday_home": Choice(msg("Holiday home"), ("fritidshus", "sommerhus")),
    "commercial": Choice(msg("Commercial property"), ("erhvervsejendom", "erhverv")),
    "farm": Choice(msg("Farm"), ("landbrugsejendom", "landbrug")),
}

PURPOSES = {
    "purchase": Choice(msg("Purchase sum"), ("købesum", "køb")),
    "prior_charges": Choice(msg("Prior charges"), ("foranstående lån", "foranstående")),
}

FUNDING = {
    "ro": Choice(msg("RO"), ()),
    "sdo": Choice(msg("SDO or SDRO"), ("sdro", "sdo eller sdro")),
}

EURO_RATES = {
    "previous_day": Choice(msg("The previous day's rate"), ("foregående dags kurs",)),
    "edition": Choice(msg("The edition's fixed rate"), ("udgavens faste kurs", "fast kurs")),
}

AMORTISATIONS = {
    "annuity": Choice(msg("Annuity loan"), ("annuitet", "annuitetslån")),
    "serial": Choice(msg("Serial loan"), ("serie", "serielån")),
    "mixed": Choice(msg("Mixed loan"), ("mix", "mixlån")),
    "bullet": Choice(msg("Bullet loan"), ("stående", "stående lån")),
    "land_improvement": Choice(msg("Land improvement loan"), ("grundforbedring", "grundforbedringslån")),
    "atypical": Choice(msg("Atypical repayment"), ("atypisk", "atypisk afvikling")),
}

RATE_TYPES = {
    "fixed": Choice(msg("Fixed rate"), ("fast", "fast rente")),
    "adjustable": Choice(msg("Adjustable rate"), ("rentetilpasning",)),
    "variable": Choice(msg("Variable rate"), ("variabel", "variabel rente")),
    "capped": Choice(msg("Variable with a cap"), ("renteloft", "variabel med loft")),
}
