"""The values of the fields that say what a sheet and its lines are, each with its label and its words."""

from core.messages import msg
from valuation.engine.loan_fields import AMORTISATIONS as AMORTISATIONS
from valuation.engine.loan_fields import RATE_TYPES as RATE_TYPES
from valuation.engine.products import PRODUCTS
from valuation.engine.property_types import PROPERTIES, RO, SDO
from valuation.engine.rules import LINE_KINDS
from valuation.engine.vocabulary import Choice as Choice
from valuation.engine.vocabulary import words

KINDS = {name: Choice(kind.label, kind.spellings) for name, kind in LINE_KINDS.items()}
PRODUCT_NAMES = {name: Choice(product.label, product.spellings) for name, product in PRODUCTS.items()}
PROPERTY_TYPES = {name: Choice(kind.label, kind.spellings) for name, kind in PROPERTIES.items()}

PURPOSES = {
    "purchase": Choice(msg("Purchase sum"), words("købesum; køb; handel; salg; ejerskifte")),
    "prior_charges": Choice(
        msg("Prior charges"),
        words("foranstående lån; foranstående; foranstående hæftelser; tynge; låneudmåling; tillægslån"),
    ),
}

FUNDING = {
    RO: Choice(msg("RO"), words("RO; realkreditobligationer")),
    SDO: Choice(
        msg("SDO or SDRO"),
        words(
            "SDO eller SDRO; SDRO; SDO/SDRO; særligt dækkede obligationer; "
            "særligt dækkede realkreditobligationer"
        ),
    ),
}

EURO_RATES = {
    "previous_day": Choice(msg("The previous day's rate"), ("foregående dags kurs",)),
    "edition": Choice(msg("The edition's fixed rate"), ("udgavens faste kurs", "fast kurs")),
}
