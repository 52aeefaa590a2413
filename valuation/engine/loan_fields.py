"""The fields that hold a loan's amounts and terms. `fields` adds the two that say what kind of loan it is."""

from collections.abc import Mapping
from typing import Any, TypeVar

from core.errors import InputError
from core.messages import Message, msg
from tables.engine.catalogue import KINDS as TABLES
from valuation.engine.field_types import Field, Type
from valuation.engine.vocabulary import Choice, words

T = TypeVar("T")

AMORTISATIONS = {
    "annuity": Choice(msg("Annuity loan"), words("annuitetslån; annuitet; ann.; annu.")),
    "serial": Choice(msg("Serial loan"), words("serielån; serie; ser.; lige store afdrag")),
    "mixed": Choice(msg("Mixed loan"), words("mixlån; mix")),
    "bullet": Choice(msg("Bullet loan"), words("stående lån; stående; st.")),
    "land_improvement": Choice(msg("Land improvement loan"), words("grundforbedringslån; grundforbedring")),
    "atypical": Choice(msg("Atypical repayment"), words("atypisk afvikling; atypisk; særlig afvikling")),
}

RATE_TYPES = {
    "fixed": Choice(msg("Fixed rate"), words("fast rente; fast; fastforrentet")),
    "adjustable": Choice(
        msg("Adjustable rate"),
        (*words("rentetilpasning; rentetilpasset; tilpasning"), *(f"F{years}" for years in range(1, 11))),
    ),
    "variable": Choice(
        msg("Variable rate"),
        words("variabel rente; variabel; variabelt forrentet; flydende rente; CIBOR; CITA; Euribor; F-kort"),
    ),
    "capped": Choice(
        msg("Variable with a cap"),
        words("variabel med loft; renteloft; variabel med renteloft; variabel rente med loft"),
    ),
}

TERMS_PER_YEAR = {
    "4": Choice(msg("Quarterly"), words("kvartalsvis; kvartal; kvartårlig; kvartårlige; kvt.")),
    "2": Choice(msg("Half-yearly"), words("halvårlig; halvårlige; halvårligt; halvår")),
    "1": Choice(msg("Yearly"), words("årlig; årlige; årligt; helårlig; helårlige")),
    "12": Choice(msg("Monthly"), words("månedlig; månedlige; månedligt; månedsvis")),
}

_IF_TERM_UNKNOWN = msg("Amount, if the term is unknown")
_IF_NO_TABLE_PRICE = msg("Only where the tables have none")

LOAN_FIELDS = {
    "debt": Field(
        Type.AMOUNT,
        msg("Debt"),
        words(
            "restgæld; gæld; aktuel restgæld; kontantrestgæld; kontantlånsrestgæld; pantebrevsrestgæld; "
            "lånerestgæld; nominel restgæld; restgæld/beløb; beløb; lånebeløb"
        ),
    ),
    "bond_debt": Field(
        Type.AMOUNT,
        msg("Bond debt"),
        words(
            "obligationsrestgæld; obl.restgæld; obl.gæld; obligationsgæld; oblig.restgæld; restgæld, "
            "obligationer; Debt in bonds"
        ),
        msg("If not the same"),
    ),
    "rate_type": Field(
        Type.CHOICE,
        msg("Type of rate"),
        words("rentetype; renteform; renteprofil; forrentning"),
        choices=RATE_TYPES,
    ),
    "redeemable_below_par": Field(Type.FLAG, msg("Redeemable below par"), ("kan indfries til underkurs",)),
    "due_on_sale": Field(
        Type.FLAG,
        msg("Due on sale"),
        words("forfalder ved ejerskifte; indfries ved ejerskifte; ejerskifteklausul"),
    ),
    "coupon": Field(
        Type.COUPON,
        msg("Coupon, %"),
        words(
            "rente; kupon; kuponrente; obligationsrente; obl.rente; pålydende rente; nominel rente; "
            "rentesats; renteprocent; rente p.a.; rente kontant/pålydende"
        ),
    ),
    "remaining_months": Field(
        Type.MONTHS,
        msg("Remaining term"),
        words("restløbetid i måneder; måneder; restløbetid, måneder; restløbetid, mdr.; Months left"),
        msg("Years, terms or the end date"),
    ),
    "months_to_reset": Field(
        Type.MONTHS,
        msg("Next reset"),
        ("måneder til rentetilpasning",),
        msg("The date, if the weighted term is unknown"),
    ),
    "amortisation": Field(
        Type.CHOICE,
        msg("Repayment profile"),
        words(
            "afvikling; amortisering; afviklingsform; afdragsform; afdragsprofil; afdragstype; "
            "amortisation; amortiseringsform"
        ),
        choices=AMORTISATIONS,
        # A loan of any profile can have an interest-only period.
        stand_ins=dict.fromkeys(words("afdragsfri; afdragsfrit; afdragsfrihed; med afdrag; uden afdrag")),
    ),
    "callable": Field(
        Type.FLAG,
        msg("Callable"),
        words("konverterbar; konverterbart; konvertibel; konv."),
        stand_ins=dict.fromkeys(words("konverterbar; konverterbart; konvertibel"), True)
        | dict.fromkeys(words("inkonverterbar; inkonverterbart; inkonvertibel"), False),
    ),
    "redeemable_at_par": Field(
        Type.FLAG,
        msg("Redeemable at par"),
        words("kan indfries til pari; indfries til pari; indfrielig til pari; kan indfries til kurs 100"),
        msg("At 100 or below"),
    ),
    "forced_sale_clause": Field(Type.FLAG, msg("Forced-sale clause"), ("tvangsauktionsklausul",)),
    "cap_reached": Field(Type.FLAG, msg("Cap reached"), words("loft nået; loftet er nået; renteloft nået")),
    "day_price": Field(Type.PRICE, msg("The day's price"), words("dagskurs; dagens kurs; børskurs")),
    "cash_loan_amount": Field(
        Type.AMOUNT, msg("Cash loan amount"), ("kontantlånsbeløb",), msg("If the buyer may choose it")
    ),
    "isin": Field(
        Type.ISIN, msg("ISIN"), words("fondskode; ISIN-kode; ISIN/fondskode"), msg("Fills in terms and price")
    ),
    "terms_per_year": Field(
        Type.CHOICE,
        msg("Terms a year"),
        words("terminer pr. år; terminer om året; årlige terminer; terminshyppighed"),
        msg("If the term is given in terms"),
        TERMS_PER_YEAR,
    ),
    "annual_payment": Field(
        Type.AMOUNT, msg("Yearly payment"), words("årlig ydelse; ydelse pr. år; årsydelse"), _IF_TERM_UNKNOWN
    ),
    "last_instalment": Field(
        Type.AMOUNT, msg("Last instalment"), words("seneste afdrag; sidste afdrag"), _IF_TERM_UNKNOWN
    ),
    "favourable_price": Field(
        Type.PRICE,
        msg("Agreed redemption price"),
        words("favørkurs; aftalt indfrielseskurs"),
        msg("Replaces the tables"),
    ),
    "highest_coupon": Field(
        Type.COUPON, msg("Highest later coupon, %"), ("højeste rente",), msg("For a stepped loan")
    ),
    "interest_only_months": Field(
        Type.MONTHS, msg("Interest-only period"), ("afdragsfri måneder",), msg("Part of the remaining term")
    ),
    "stated_price": Field(Type.PRICE, msg("Own price"), ("egen kurs",), _IF_NO_TABLE_PRICE),
    "stated_unsafe_price": Field(
        Type.PRICE, msg("Own price, unsafe part"), ("egen kurs, usikker del",), _IF_NO_TABLE_PRICE
    ),
    "stated_price_reason": Field(Type.TEXT, msg("Reason for the own price"), ("begrundelse for egen kurs",)),
    "lenders_table": Field(
        Type.CHOICE,
        msg("The lender's table"),
        ("kreditors tabel",),
        msg("Only for comparison"),
        {name: Choice(msg("Table {table}", table=name), (f"tabel {name}",)) for name in TABLES},
    ),
    "lenders_price": Field(
        Type.PRICE, msg("The lender's price"), ("kreditors kurs",), msg("Only for comparison")
    ),
    "currency": Field(
        Type.CURRENCY, msg("Currency"), words("valuta; lånevaluta; optaget i valuta; valutakode; møntsort")
    ),
    "exchange_rate": Field(Type.EXCHANGE_RATE, msg("Exchange rate"), ("valutakurs",), msg("Kroner per 100")),
    "label": Field(Type.TEXT, msg("Description"), words("beskrivelse; tekst")),
    "terms_not_final": Field(Type.FLAG, msg("Repayment terms not final"), ("vilkår ikke endelige",)),
}


def given(value: T | None, field: str) -> T:
    """Return the value, or raise InputError if it is missing. Rules use this for fields that they need."""
    if value is None:
        raise InputError(LOAN_FIELDS[field].missing(field))
    return value


def in_words(terms: Mapping[str, Any]) -> list[Message]:
    """Return a product's terms in the words that describe a loan, such as "Annuity loan, Callable"."""
    flags = {True: LOAN_FIELDS["callable"].label, False: msg("Non-callable")}
    return [
        flags[value] if name == "callable" else LOAN_FIELDS[name].choices[value].label
        for name, value in terms.items()
    ]
