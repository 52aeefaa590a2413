"""Every field of a sheet and of a line: its type, its label and its Danish headers in files."""

import dataclasses
import enum
from collections.abc import Mapping

from core.messages import Message, msg
from valuation.engine import choices
from valuation.engine.choices import Choice


class Type(enum.StrEnum):
    TEXT = "text"
    DATE = "date"
    CHOICE = "choice"
    FLAG = "flag"
    AMOUNT = "amount"
    COUPON = "coupon"
    PRICE = "price"
    EXCHANGE_RATE = "exchange_rate"
    MONTHS = "months"
    YEARS = "years"
    ISIN = "isin"
    CURRENCY = "currency"


@dataclasses.dataclass(frozen=True, slots=True)
class Field:
    type: Type
    label: Message
    danish: tuple[str, ...] = ()
    hint: Message | None = None
    choices: Mapping[str, Choice] = dataclasses.field(default_factory=dict)


SHEET_FIELDS = {
    "reference": Field(Type.TEXT, msg("Reference"), ("sagsnummer", "sagsnr", "sag")),
    "purpose": Field(Type.CHOICE, msg("To be valued"), ("formål",), choices=choices.PURPOSES),
    "date": Field(Type.DATE, msg("Date"), ("dato", "underskriftsdato", "tilbudsdato")),
    "property_type": Field(
        Type.CHOICE, msg("Type of property"), ("ejendomstype",), choices=choices.PROPERTY_TYPES
    ),
    "cash_price": Field(
        Type.AMOUNT, msg("Cash price"), ("kontantpris",), msg("Only if the contract states one")
    ),
    "assessed_value": Field(
        Type.AMOUNT, msg("Assessed value"), ("ansat værdi", "vurdering"), msg("The institution's own, if any")
    ),
    "funding": Field(
        Type.CHOICE,
        msg("The new loan's funding"),
        ("finansiering",),
        msg("Needed with charges to an association"),
        choices.FUNDING,
    ),
    "euro_rate": Field(Type.CHOICE, msg("Euro loans convert at"), ("eurokurs",), choices=choices.EURO_RATES),
    "new_loan_years": Field(Type.YEARS, msg("The new loan's term, years"), ("nyt låns løbetid",)),
    "new_loan_interest_only_years": Field(
        Type.YEARS, msg("Of which interest-only, years"), ("nyt låns afdragsfrihed",)
    ),
    "commercially_let": Field(Type.FLAG, msg("Let commercially"), ("erhvervsmæssig udlejning",)),
    "extra_collateral": Field(Type.FLAG, msg("Extra collateral is given"), ("supplerende sikkerhed",)),
}

LINE_FIELDS = {
    "kind": Field(Type.CHOICE, msg("Kind of line"), ("art", "type", "låntype"), choices=choices.KINDS),
    "debt": Field(Type.AMOUNT, msg("Debt"), ("restgæld", "beløb", "gæld")),
    "bond_debt": Field(Type.AMOUNT, msg("Bond debt"), ("obligationsrestgæld",), msg("If not the same")),
    "rate_type": Field(Type.CHOICE, msg("Type of rate"), ("rentetype",), choices=choices.RATE_TYPES),
    "redeemable_below_par": Field(Type.FLAG, msg("Redeemable below par"), ("kan indfries til underkurs",)),
    "due_on_sale": Field(Type.FLAG, msg("Due on sale"), ("forfalder ved ejerskifte",)),
    "coupon": Field(Type.COUPON, msg("Coupon, %"), ("rente", "kupon", "kuponrente", "obligationsrente")),
    "remaining_months": Field(
        Type.MONTHS, msg("Remaining term"), ("restløbetid i måneder", "måneder"), msg("27½ or 27 y 6 m")
    ),
    "amortisation": Field(
        Type.CHOICE, msg("Repayment profile"), ("afvikling", "amortisering"), choices=choices.AMORTISATIONS
    ),
    "callable": Field(Type.FLAG, msg("Callable"), ("konverterbar", "konverterbart")),
    "redeemable_at_par": Field(
        Type.FLAG, msg("Redeemable at par"), ("kan indfries til pari",), msg("At 100 or below")
    ),
    "forced_sale_clause": Field(Type.FLAG, msg("Forced-sale clause"), ("tvangsauktionsklausul",)),
    "cap_reached": Field(Type.FLAG, msg("Cap reached"), ("loft nået", "loftet er nået")),
    "day_price": Field(Type.PRICE, msg("The day's price"), ("dagskurs",)),
    "cash_loan_amount": Field(
        Type.AMOUNT, msg("Cash loan amount"), ("kontantlånsbeløb",), msg("If the buyer may choose it")
    ),
    "isin": Field(Type.ISIN, msg("ISIN"), ("fondskode",), msg("Fills in terms and price")),
    "annual_payment": Field(
        Type.AMOUNT, msg("Yearly payment"), ("årlig ydelse",), msg("Amount, if the term is unknown")
    ),
    "last_instalment": Field(
        Type.AMOUNT, msg("Last instalment"), ("seneste afdrag",), msg("Amount, if the term is unknown")
    ),
    "favourable_price": Field(
        Type.PRICE, msg("Agreed redemption price"), ("favørkurs",), msg("Replaces the tables")
    ),
    "highest_coupon": Field(
        Type.COUPON, msg("Highest later coupon, %"), ("højeste rente",), msg("For a stepped loan")
    ),
    "interest_only_months": Field(
        Type.MONTHS, msg("Interest-only period"), ("afdragsfri måneder",), msg("Part of the remaining term")
    ),
    "currency": Field(Type.CURRENCY, msg("Currency"), ("valuta",)),
    "exchange_rate": Field(Type.EXCHANGE_RATE, msg("Exchange rate"), ("valutakurs",), msg("Kroner per 100")),
    "label": Field(Type.TEXT, msg("Description"), ("beskrivelse", "tekst")),
    "terms_not_final": Field(Type.FLAG, msg("Repayment terms not final"), ("vilkår ikke endelige",)),
}

# People give a term in years ("27½") and programs in months, and a bare 30 could be either. So each
# field of months has a twin for typed text, in which a bare number is years.
TERM_TWINS = {"remaining_term": "remaining_months", "interest_only_term": "interest_only_months"}
TWIN_DANISH = {
    "remaining_term": ("restløbetid", "restløbetid i år"),
    "interest_only_term": ("afdragsfrihed",),
}
