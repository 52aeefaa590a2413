"""What the statement's codes mean for a sheet, by the schema's code lists 4, 29, 30, 32 and 34."""

CREDITORS = {
    "BRF": "BRFkredit",
    "BGK": "BG Kredit",
    "DK": "Danske Kredit",
    "DLR": "DLR Kredit",
    "FK": "Forenede Kreditforeninger",
    "GI": "Grundejernes Investeringsfond",
    "HKK": "Husejernes Kreditkasse",
    "IHF": "Industriens Hypotekfond",
    "IRF": "Industriens Realkreditfond",
    "JK": "Jyllands Realkreditfond",
    "KI": "Kreditforeningen for industrielle Ejendomme",
    "LRF": "Landsbankernes Reallånefond",
    "N": "Nykredit",
    "NOR": "Nordea Kredit",
    "PRF": "Provinsbankernes Reallånefond",
    "RD": "Realkredit Danmark",
    "TOT": "Totalkredit",
    "UNI": "Unikredit",
}
# If the creditor is not a mortgage bank, its code decides the kind of line.
KIND_BY_CREDITOR = {
    "PRI": "private_mortgage",
    "EJP": "owners_mortgage",
    "SKA": "owners_mortgage",
    "SPK": "bank_loan",
    "STA": "state_loan",
    "STK": "state_loan",
}
# Each loan type gives a product or a kind of line. Reserve-fund, foreign and "other" loans give none, so
# the officer chooses.
NAME_BY_LOAN_TYPE = {
    **dict.fromkeys(("K", "KM", "KO"), "cash_loan"),
    **dict.fromkeys(("O", "OM"), "bond_loan"),
    **dict.fromkeys(("S", "SA", "J", "JA"), "index_loan"),
    **dict.fromkeys(("VOM", "VOF"), "capped_loan"),
    "VOU": "floating_rate_loan",
    "RP": "adjustable_rate_loan",
    "P": "private_mortgage",
}
NAME_BY_AMORTISATION = {
    **dict.fromkeys(("I", "IE", "IS", "IJA", "IJB", "IJC", "IJD"), "index_loan"),
    "U": "perpetual_loan",
    "RTP": "adjustable_rate_loan",
    "G": "land_improvement_loan",
}
RATE_TYPES = {"F": "fixed", "V": "variable", "R": "adjustable"}
AMORTISATIONS = {"A": "annuity", "S": "serial", "ST": "bullet", "AM": "mixed", "SM": "mixed"}
CALLABLE = {"K": True, "KM": True, "I": False}
