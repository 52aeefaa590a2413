"""The columns of a loan book."""

from dataclasses import replace

from core.intake.columns import Column
from core.intake.dates import parse_file_date, parse_years
from core.intake.numbers import parse_bool
from core.intake.plausible import YEARS, Plausible, Unit
from core.intake.text import name_key
from portfolios.cover.engine.book import KRONER
from portfolios.cover.files import columns, words
from portfolios.cover.files.columns import optional, parse_sum

_YEARS = Plausible(Unit.PLAIN, 0, 60, counts=YEARS)
_DEBT = Plausible(Unit.AMOUNT, 10_000, 10**10)
# It is what the bonds fund, so it goes before the debt in each row that has it.
_BOND_DEBT = optional("bond_debt", parse_sum, "obligationsrestgæld", "obl. restgæld", plausible=_DEBT)
_WITHOUT_MODEL = frozenset(
    {"mix", "mixlaan", "mixed", "afdragsfri", "afdragsfrit", "uamortisabel", "perpetual"}
)


def _parse_amortisation(text: str) -> str:
    """Read the amortisation, or return "" for a kind that has no model.

    Such a loan still has an LTV, so it is not left out.
    """
    return "" if name_key(text) in _WITHOUT_MODEL else columns.AMORTISATION.parse(text)


COLUMNS = (
    Column(
        "loan",
        words.parse_name,
        danish="lånenummer",
        aliases=("lån", "lånenr", "lånnr", "låne-id", "lån id", "loan id", "loan no", "loan number"),
    ),
    Column(
        "property",
        words.parse_name,
        danish="ejendom",
        aliases=("ejendomsnummer", "ejendomsnr", "ejendoms-id", "BFE", "BFE-nummer", "BFE-nr", "property id"),
        vague=("adresse", "address", "pant"),
    ),
    Column(
        "property_type",
        words.parse_property_type,
        danish="ejendomstype",
        aliases=("ejendomskategori", "ejendomsart", "property category"),
    ),
    Column(
        "property_value",
        parse_sum,
        danish="ejendomsværdi",
        aliases=("belåningsværdi", "ejendommens værdi", "pantets værdi", "vurderet værdi", "assessed value"),
        vague=("værdi", "value", "vurdering", "seneste vurdering", "kontantværdi", "markedsværdi"),
        plausible=Plausible(Unit.AMOUNT, 50_000, 10**10, shared=True, in_kroner=True),
    ),
    Column(
        "valued_on",
        parse_file_date,
        danish="vurderingsdato",
        aliases=("vurderet", "vurderet den", "værdiansættelsesdato", "valuation date"),
        vague=("seneste vurdering",),
    ),
    Column(
        "debt",
        parse_sum,
        danish="restgæld",
        aliases=("gæld", "remaining debt"),
        vague=(*_BOND_DEBT.spellings, "outstanding"),
        plausible=_DEBT,
    ),
    _BOND_DEBT,
    Column(
        "funding",
        words.parse_funding,
        danish="finansiering",
        aliases=("obligationstype", "fundingtype", "bond type"),
    ),
    optional(
        "prior_charges",
        parse_sum,
        "foranstående",
        *(
            f"{before} {what}"
            for before in ("foranstående", "foranst.")
            for what in ("lån", "hæftelser", "gæld", "restgæld", "prioriteter", "pant", "beløb")
        ),
        plausible=Plausible(Unit.AMOUNT, 0, 10**10, shared=True, in_kroner=True),
    ),
    optional(
        "priority", words.parse_priority, "prioritet", "prioritetsstilling", "prioritetsnr", "rang", "rank"
    ),
    columns.PRICE,
    optional("loan_years", parse_years, "løbetid", "lånets løbetid", "oprindelig løbetid", plausible=_YEARS),
    optional(
        "interest_only_years",
        words.parse_interest_only_years,
        "afdragsfrie år",
        *("afdragsfrihed", "afdragsfri periode"),
        plausible=_YEARS,
    ),
    optional("extra_collateral", parse_bool, "ekstra sikkerhed", "supplerende sikkerhed"),
    optional("commercially_let", parse_bool, "erhvervsmæssig udlejning", "erhvervsmæssigt udlejet"),
    columns.CENTRE,
    optional("price_index", words.parse_index_name, "prisindeks", default=""),
    columns.ISIN,
    replace(columns.CURRENCY, default=KRONER),
    columns.COUPON,
    columns.MATURITY,
    replace(columns.AMORTISATION, parse=_parse_amortisation),
    columns.CALLABLE,
    columns.TERMS_PER_YEAR,
    columns.RATE_TYPE,
)
# LTV needs none of these, so a cell that cannot be read does not leave its loan out.
FOR_PAYMENTS_ONLY = frozenset({"coupon", "maturity", "amortisation", "callable", "terms_per_year"})
