"""The types of property, each with its words, its safe limit, its lending limits and its unsafe table."""

import dataclasses
from datetime import date
from decimal import Decimal

from core.messages import Message, msg
from core.parameters.dated import DatedValue, Parameter, Unit
from valuation.engine.vocabulary import words

RO, SDO = "ro", "sdo"

_RULES = msg("The conversion rules, II.B.1")
_LAW = msg("The statutory lending limits")

_LONGEST_TERM_YEARS = 30
_LONGEST_INTEREST_ONLY_YEARS = 10


def is_long_loan(years: Decimal | int | None, interest_only_years: Decimal | int | None) -> bool:
    """Return whether the term or the interest-only period is so long that housing has the lower limit."""
    return (years or 0) > _LONGEST_TERM_YEARS or (interest_only_years or 0) > _LONGEST_INTEREST_ONLY_YEARS


def _share(name: str, label: Message, source: Message, first: int, *later: DatedValue) -> Parameter:
    shipped = (DatedValue(date.min, Decimal(first), source), *later)
    return Parameter(f"valuation.{name}", label, Unit.PER_CENT, shipped, minimum=1, maximum=100)


def _safe(name: str, label: Message, per_cent: int) -> Parameter:
    return _share(f"safe_limit.{name}", label, _RULES, per_cent)


def _lending(name: str, label: Message, per_cent: int, *later: DatedValue) -> Parameter:
    return _share(f"lending_limit.{name}", label, _LAW, per_cent, *later)


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class PropertyType:
    """A type of property and its limits.

    `lending_limit` holds unless one of the four `if_` limits is set and applies. The rules give no safe limit
    for some types, and then the lending limit is used (V).
    """

    label: Message
    spellings: tuple[str, ...]
    lending_limit: Parameter
    if_let_commercially: Parameter | None = None
    if_ro: Parameter | None = None
    if_long_sdo_loan: Parameter | None = None
    if_sdo_with_collateral: Parameter | None = None
    own_safe_limit: Parameter | None = None
    unsafe_table: str = "C"
    owner_occupied: bool = False

    @property
    def safe_limit(self) -> Parameter:
        return self.own_safe_limit or self.lending_limit

    @property
    def parameters(self) -> list[Parameter]:
        values = (getattr(self, field.name) for field in dataclasses.fields(self))
        return [value for value in values if isinstance(value, Parameter)]

    def limit_for(
        self, funding: str, *, long_loan: bool, commercially_let: bool, extra_collateral: bool
    ) -> Parameter:
        """Return a new loan's lending limit. A long loan runs over 30 years, or over 10 interest-only."""
        if commercially_let and self.if_let_commercially:
            return self.if_let_commercially
        if funding == RO:
            return self.if_ro or self.lending_limit
        if long_loan and self.if_long_sdo_loan:
            return self.if_long_sdo_loan
        if extra_collateral and self.if_sdo_with_collateral:
            return self.if_sdo_with_collateral
        return self.lending_limit


LONG_LOAN_LIMIT = _lending(
    "dwelling_long_loan",
    msg("Lending limit, dwellings with a term over 30 years or over 10 years interest-only"),
    75,
)
LET_HOLIDAY_HOME_LIMIT = _lending(
    "holiday_home_let", msg("Lending limit, holiday homes let commercially"), 60
)
EXTRA_COLLATERAL_LIMIT = _lending(
    "extra_collateral", msg("Lending limit, trade, industry and farms against extra collateral"), 70
)

PROPERTIES = {
    "dwelling": PropertyType(
        label=msg("Year-round dwelling"),
        spellings=words(
            "helårsbolig; bolig; ejerbolig; villa; villa, 1 fam.; villa, 2 fam.; parcelhus; enfamiliehus; "
            "énfamiliehus; enfamilieshus; tofamiliehus; tofamilieshus; rækkehus; kædehus; dobbelthus; "
            "byhus; hus; helårshus; ejerlejlighed; ejerlejl.; lejlighed; villalejlighed; helårsbeboelse; "
            "beboelse; house; flat"
        ),
        own_safe_limit=_safe("dwelling", msg("Safe limit, year-round dwellings"), 80),
        lending_limit=_lending("dwelling", msg("Lending limit, year-round dwellings"), 80),
        if_long_sdo_loan=LONG_LOAN_LIMIT,
        owner_occupied=True,
    ),
    "holiday_home": PropertyType(
        label=msg("Holiday home"),
        spellings=words(
            "fritidshus; sommerhus; fritidsbolig; fritidsejendom; feriehus; feriebolig; ferielejlighed"
        ),
        own_safe_limit=_safe("holiday_home", msg("Safe limit, holiday homes"), 60),
        lending_limit=_lending(
            "holiday_home",
            msg("Lending limit, holiday homes"),
            60,
            DatedValue(date(2017, 5, 1), Decimal(75), _LAW),
        ),
        if_let_commercially=LET_HOLIDAY_HOME_LIMIT,
    ),
    "commercial": PropertyType(
        label=msg("Commercial property"),
        spellings=words(
            "erhvervsejendom; erhverv; kontor; kontorejendom; forretning; forretningsejendom; butik; "
            "butiksejendom; kontor og forretning; kontor- og forretningsejendom; industri; industriejendom; "
            "håndværk; industri og håndværk; industri- og håndværksejendom; lager; lagerejendom; værksted; "
            "fabrik; hotel; erhvervsejerlejlighed; office; shop; industry"
        ),
        own_safe_limit=_safe("commercial", msg("Safe limit, commercial property"), 60),
        lending_limit=_lending("commercial", msg("Lending limit, trade and industry"), 60),
        if_sdo_with_collateral=EXTRA_COLLATERAL_LIMIT,
    ),
    "farm": PropertyType(
        label=msg("Farm"),
        spellings=words(
            "landbrugsejendom; landbrug; gård; skov; skovbrug; skovejendom; skovbrugsejendom; gartneri; "
            "forest; market garden"
        ),
        own_safe_limit=_safe("farm", msg("Safe limit, farms"), 70),
        lending_limit=_lending("farm", msg("Lending limit, farms"), 60),
        if_ro=_lending("farm_ro", msg("Lending limit, farms with an RO loan"), 70),
        if_sdo_with_collateral=EXTRA_COLLATERAL_LIMIT,
        unsafe_table="CL",
    ),
    "rental_housing": PropertyType(
        label=msg("Rental, co-operative or social housing"),
        spellings=words(
            "udlejnings-, andels- eller almen bolig; udlejningsejendom; boligudlejning; "
            "boligudlejningsejendom; privat udlejning; andelsbolig; andelslejlighed; andelsboligforening; "
            "almen bolig; almene boliger; alment byggeri; ungdomsbolig; ældrebolig"
        ),
        lending_limit=_lending(
            "rental_housing", msg("Lending limit, rental, co-operative and social housing"), 80
        ),
        if_long_sdo_loan=LONG_LOAN_LIMIT,
    ),
    "institutional": PropertyType(
        label=msg("Social, cultural or educational building"),
        spellings=words(
            "ejendom til sociale, kulturelle eller undervisningsformål; institution; institutionsejendom; "
            "social og kulturel; undervisning; skole; efterskole; højskole; daginstitution; børnehave; "
            "plejehjem; kulturhus; forsamlingshus; idrætshal; museum"
        ),
        lending_limit=_lending(
            "institutional", msg("Lending limit, social, cultural and educational buildings"), 80
        ),
        if_long_sdo_loan=LONG_LOAN_LIMIT,
    ),
    "other": PropertyType(
        label=msg("Other property, or unbuilt land"),
        spellings=words(
            "anden ejendom eller ubebygget grund; anden ejendom; andet; øvrige ejendomme; grund; byggegrund; "
            "ubebygget grund; helårsgrund; fritidsgrund; sommerhusgrund; erhvervsgrund; unbuilt land"
        ),
        lending_limit=_lending("other", msg("Lending limit, other property and unbuilt land"), 40),
    ),
}

# Words that fit more than one type.
PROPERTY_ADVICE = dict.fromkeys(
    words("blandet; blandet ejendom; bolig og erhverv; blandet bolig og erhverv; bolig/erhverv; mixed"),
    msg(
        "Mixed property is measured part by part. Enter one part's type here and the other under “Mixed "
        "property: other part”, or one type alone if it has 80 % of the floor area."
    ),
) | dict.fromkeys(
    words("landejendom; lystejendom; nedlagt landbrug"),
    msg("That can be a farm or a year-round dwelling, and their limits differ. Enter one of the two."),
)
