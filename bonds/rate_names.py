"""The rates that the tables and the valuations read, and the names that they answer to."""

from core.messages import msg

CONSTRUCTION_COST = "CONSTRUCTION_COST"

# The names that are our own, and not the market's.
MEANINGS = {
    "LONG_BOND": msg("The long bond rate"),
    "INDEX_REAL": msg("Real yield on index-linked bonds"),
    "REFERENCE_AVERAGE": msg("Reference average"),
    "FX_EUR": msg("Euro exchange rate"),
    "EURSWAP10Y": msg("10-year euro swap rate"),
    CONSTRUCTION_COST: msg("Construction cost index for dwellings"),
}

# Every label that a page gives one of them, in both languages, and the publishers' own names and codes.
OTHER_NAMES = {
    "LONG_BOND": (
        *("Lang rente", "Den lange rente", "Lang obligationsrente", "Den lange obligationsrente"),
        *("Lang realkreditrente", "Lang rente, til C og CL"),
        *("Long rate", "Long bond rate", "The long bond rate", "Long rate, for C and CL", "CRO30Y"),
    ),
    "INDEX_REAL": (
        *("Realrente", "Realrenten", "Effektiv realrente", "Realrente på indeksobligationer"),
        *("Realrente, til AB-I og C-I", "Real rate", "Real yield on index-linked bonds"),
        "Real rate, for AB-I and C-I",
    ),
    "REFERENCE_AVERAGE": ("Referencerentegennemsnit", "Referencegennemsnit"),
    "FX_EUR": ("Eurokurs", "Eurokursen", "Euro exchange rate"),
    "EURSWAP10Y": ("10-årig swaprente i euro", "10-year euro swap rate"),
    "DESTR": ("DESNAA", "DESTR Referencerente", "DESTR Reference rate"),
    CONSTRUCTION_COST: (
        *("Byggeomkostningsindeks for boliger", "Byggeomkostningsindeks", "BYG42", "BYG43"),
        *("Construction cost index for dwellings", "Construction cost index"),
    ),
}
