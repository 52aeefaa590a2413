"""Every field of a sheet and of a line: its type, its label and its Danish headers in files."""

from core.messages import msg
from valuation.engine import choices
from valuation.engine.field_types import Field as Field
from valuation.engine.field_types import Type as Type
from valuation.engine.loan_fields import LOAN_FIELDS
from valuation.engine.property_types import PROPERTY_ADVICE
from valuation.engine.vocabulary import words

SHEET_FIELDS = {
    "reference": Field(Type.TEXT, msg("Reference"), words("sagsnummer; sagsnr; sag; sags-id; journalnr.")),
    "purpose": Field(Type.CHOICE, msg("To be valued"), ("formål",), choices=choices.PURPOSES),
    "date": Field(
        Type.DATE,
        msg("Date"),
        words("dato; underskriftsdato; tilbudsdato; underskrevet; underskrift; købsdato; handelsdato"),
    ),
    "property_type": Field(
        Type.CHOICE,
        msg("Type of property"),
        words("ejendomstype; boligtype; ejendomskategori; ejendomsart"),
        choices=choices.PROPERTY_TYPES,
        advice=PROPERTY_ADVICE,
    ),
    "agreed_price": Field(
        Type.AMOUNT,
        msg("Agreed price"),
        words("aftalt købesum; købesum; købspris; handelspris; nominel købesum; Nominal price"),
        msg("The lines should add up to it"),
    ),
    "cash_price": Field(
        Type.AMOUNT, msg("Cash price"), ("kontantpris",), msg("Only if the contract states one")
    ),
    "assessed_value": Field(
        Type.AMOUNT,
        msg("Assessed value"),
        words("ansat værdi; vurdering; værdiansættelse; belåningsværdi"),
        msg("The institution's own, if any"),
    ),
    "funding": Field(
        Type.CHOICE,
        msg("The new loan's funding"),
        words("finansiering; funding"),
        msg("Decides the limit and the allowance"),
        choices.FUNDING,
    ),
    "new_loan_price": Field(
        Type.PRICE, msg("The new bond loan's price"), ("nyt låns kurs",), msg("Gives the largest principal")
    ),
    "euro_rate": Field(Type.CHOICE, msg("Euro loans convert at"), ("eurokurs",), choices=choices.EURO_RATES),
    "new_loan_years": Field(Type.YEARS, msg("The new loan's term, years"), ("nyt låns løbetid",)),
    "new_loan_interest_only_years": Field(
        Type.YEARS, msg("Of which interest-only, years"), ("nyt låns afdragsfrihed",)
    ),
    "commercially_let": Field(Type.FLAG, msg("Let commercially"), ("erhvervsmæssig udlejning",)),
    "extra_collateral": Field(Type.FLAG, msg("Extra collateral is given"), ("supplerende sikkerhed",)),
    "other_part_type": Field(
        Type.CHOICE,
        msg("Mixed property: other part"),
        ("anden dels ejendomstype",),
        msg("Not if one type has 80 % of the floor area"),
        choices.PROPERTY_TYPES,
    ),
    "other_part_value": Field(
        Type.AMOUNT, msg("That part's value"), ("anden dels værdi",), msg("Part of the assessed value")
    ),
}

LINE_FIELDS = {
    "kind": Field(
        Type.CHOICE,
        msg("Kind of line"),
        words("art; type; låntype; lånetype; låneart; lånform; låneform"),
        choices=choices.KINDS,
    ),
    "product": Field(
        Type.CHOICE,
        msg("Product"),
        words("produkt; låneprodukt; produktnavn; realkreditlåntype"),
        msg("The loan's name in the trade, which supplies its usual terms"),
        choices.PRODUCT_NAMES,
    ),
    **LOAN_FIELDS,
}

# People give a term in years ("27½") and programs in months, and a bare 30 could be either. So each
# field of months has a second field for typed text, its "twin", in which a bare number is years.
# In `terms_left` it is a number of payments. `end_date` counts only on a line that has no other term.
TERMS_LEFT, END_DATE = "terms_left", "end_date"
TERM_TWINS = {
    END_DATE: "remaining_months",
    TERMS_LEFT: "remaining_months",
    "remaining_term": "remaining_months",
    "interest_only_term": "interest_only_months",
    "next_reset": "months_to_reset",
}
TWIN_DANISH = {
    "remaining_term": words(
        "restløbetid; restløbetid i år; restløbetid, år; restløbetid, ca. år; resterende løbetid; vejet "
        "løbetid; Term left"
    ),
    END_DATE: words("udløb; udløber; udløbsdato; udløbsår; slutdato; sidste termin; sidste ydelse"),
    TERMS_LEFT: words(
        "restterminer; antal restterminer; resterende terminer; restløbetid, terminer; restløbetid i terminer"
    ),
    "interest_only_term": words("afdragsfrihed; afdragsfri til; afdragsfrihed udløber"),
    "next_reset": words("næste rentetilpasning; næste refinansiering; rentetilpasningsdato"),
}
