"""`bonds`: the terms of series."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from bonds.conventions.checks import contradictions
from bonds.conventions.fixing import fits_resets
from bonds.conventions.repayments import lending
from bonds.conventions.schedule import Schedule
from bonds.conventions.terms import MONEY_MARKET_FACTOR, Amortisation, Kind, Terms
from bonds.extensions import other_isins
from bonds.importers.cells import SERIES_CODE, parse_interest, parse_price, parse_rate_name
from bonds.importers.notices import announce_history, refresh_fixings, some, tell_of_fund_codes
from bonds.importers.successors import check_successor
from bonds.models import PublishedCoupon, Series
from bonds.models.series import TERM_LABELS, TERMS_PER_YEAR
from core.errors import InputError
from core.intake.columns import Choice, Column, between, parse_currency
from core.intake.dates import parse_file_date, parse_years
from core.intake.numbers import parse_bool, parse_integer, parse_rate
from core.intake.plausible import INTEREST, YEARS, Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.text import quoted, refusal
from core.intake.upserts import upsert
from core.messages import Message, msg

parse_kind = Choice(
    {
        Kind.FIXED: ["fast", "fast rente", "fastforrentet", "fixed rate"],
        Kind.FLOATER: ["variabel", "variabel rente", "variabelt forrentet", "floating", "floating rate"],
        Kind.RATCHET: ["rentefald", "automatisk rentefald"],
        Kind.INDEX: ["indeks", "indekseret", "indeksobligation", "index-linked"],
    }
)
parse_amortisation = Choice(
    {
        Amortisation.ANNUITY: ["annuitet", "annuitetslån"],
        Amortisation.SERIAL: ["serie", "serielån"],
        Amortisation.BULLET: ["stående", "stående lån"],
        Amortisation.PERPETUAL: ["uamortisabel", "uamortisabelt", "evig"],
    }
)


def parse_terms_per_year(text: str) -> int:
    if (count := parse_integer(text)) not in TERMS_PER_YEAR:
        raise refusal(
            msg("A series has 1, 2, 4 or 12 terms a year, not {count}.", count=count), "out_of_range"
        )
    return count


def parse_factor(text: str) -> str:
    """Parse a factor of 1 or 365/360. The latter may also be a decimal: 1.014, 1.0139, 1.01388889."""
    if "".join(text.split()).lstrip("'=") == "365/360":
        return "365/360"
    try:
        value = parse_rate(text)
    except InputError:
        value = Decimal(0)
    if value == 1:
        return "1"
    if abs(float(value) - MONEY_MARKET_FACTOR) < 0.00012:
        return "365/360"
    raise refusal(msg("The factor is 1 or 365/360, not “{text}”.", text=quoted(text)), "out_of_range")


def parse_reset_months(text: str) -> list[int]:
    """Parse month numbers that are evenly spread over the year: `4 10`, `1+4+7+10`."""
    parts = re.split(r"(?:[\s,;/+&]|og|and)+", text.strip().lower())
    months = (
        sorted({int(part) for part in parts}) if all(re.fullmatch("[0-9]{1,2}", p) for p in parts) else []
    )
    if len(months) not in TERMS_PER_YEAR or months != list(range(months[0] or 1, 13, 12 // len(months))):
        message = msg("“{text}” is not a list of evenly spread months, such as 4 10.", text=quoted(text))
        raise refusal(message, "not_months")
    return months


_PLAUSIBLE = {
    "loan_years": Plausible(Unit.PLAIN, 0, 60, counts=YEARS),
    "interest_only_years": Plausible(Unit.PLAIN, 0, 35, counts=YEARS),
    "call_price": Plausible(Unit.PER_100, 95, 115),
    "spread": Plausible(Unit.PER_CENT, -2, 5, fractions_under=Decimal("0.02")),
    "cap": Plausible(Unit.PER_CENT, Decimal("0.5"), 20, fractions_under=0),
    "floor": INTEREST,
    "successor_spread": Plausible(Unit.PER_CENT, -2, 2, fractions_under=Decimal("0.005")),
}


def _optional(name: str, parse: Any, danish: str, *aliases: str) -> Column:
    return Column(name, parse, danish=danish, aliases=aliases, optional=True, plausible=_PLAUSIBLE.get(name))


@register
class Bonds(Importer):
    kind, title = "bonds", msg("Bond series")
    monthly = True
    description = msg("The terms of each series: coupon, amortisation, maturity and how a floater is fixed.")
    key = ("isin",)
    labels = {"inferred": msg("Inferred")}
    columns = (
        SERIES_CODE,
        Column("name", danish="navn", aliases=("papirnavn",)),
        Column("currency", parse_currency, danish="valuta", aliases=("møntsort",)),
        Column("kind", parse_kind, danish="type", aliases=("art", "slags", "rentetype", "obligationstype")),
        Column(
            "amortisation",
            parse_amortisation,
            danish="amortisering",
            aliases=("amortization", "afdragsform", "afdragsprofil", "afvikling"),
        ),
        Column("callable", parse_bool, danish="konverterbar"),
        Column(
            "coupon",
            parse_interest,
            danish="kupon",
            aliases=("kuponrente", "rente", "pålydende rente"),
            plausible=INTEREST,
        ),
        Column(
            "terms_per_year",
            parse_terms_per_year,
            danish="terminer pr. år",
            aliases=("terminer", "terminer per år", "antal terminer", "årlige terminer", "terminer om året"),
        ),
        Column("maturity", parse_file_date, danish="udløb", aliases=("udløbsdato",), blank=True),
        Column("issuer", danish="udsteder", aliases=("institut",), optional=True),
        _optional("loan_years", between(parse_years, 0, 100), "løbetid", "lånets løbetid", "låneår"),
        _optional(
            "interest_only_years",
            between(parse_years, 0, 100),
            "afdragsfri år",
            "afdragsfrie år",
            "afdragsfrihed",
        ),
        _optional("opens", parse_file_date, "åbner", "åbning", "åbningsdato", "åbnet"),
        _optional("closes", parse_file_date, "lukker", "lukning", "lukkedato", "lukningsdato", "lukket"),
        _optional("average_maturity", parse_file_date, "gennemsnitligt udløb"),
        _optional("call_price", parse_price, "indfrielseskurs", "konverteringskurs"),
        _optional("notice_months", between(parse_integer, 1, 6), "opsigelsesvarsel", "varsel"),
        _optional("interest_from", parse_file_date, "rente fra"),
        _optional("first_term", parse_file_date, "første termin"),
        _optional("reference", parse_rate_name, "referencerente"),
        _optional("spread", parse_interest, "rentetillæg", "tillæg"),
        _optional("factor", parse_factor, "faktor"),
        _optional("cap", parse_interest, "renteloft", "loft"),
        _optional("floor", parse_interest, "rentegulv"),
        _optional("locks_at_cap", parse_bool, "låser ved loft"),
        _optional("reset_months", parse_reset_months, "fastsættelsesmåneder"),
        _optional("observation_days", between(parse_integer, 1, 20), "observationsdage"),
        _optional("observation_lag", between(parse_integer, 1, 20), "bankdage før"),
        _optional("reference_decimals", between(parse_integer, 0, 6), "decimaler i referencerente"),
        _optional("coupon_decimals", between(parse_integer, 0, 6), "decimaler i kupon"),
        _optional("successor", parse_rate_name, "afløser", "ny referencerente", "erstatningsrente"),
        _optional("successor_from", parse_file_date, "afløser fra", "ny referencerente fra"),
        _optional("successor_spread", parse_interest, "tillæg til afløser", "justeringstillæg"),
        _optional("month_end", parse_bool, "termin ultimo", "ultimo", "end of month"),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        tell_of_fund_codes(rows, run)
        # A column that the file lacks keeps its stored value, so the two are checked together.
        stored = {record["isin"]: dict(record) for record in Series.objects.values()}
        floaters, other_currencies, ending_early = {}, set(), []
        taken = other_isins()
        for row in rows:
            if row.values["isin"] in taken:
                run.refuse(msg("{isin} is an equity-linked note.", isin=row.values["isin"]), row, "isin")
            before = stored.get(row.values["isin"], {})
            _complete(row.values, before)
            _replace_inferred(row.values, before)
            values = {name: value for name, value in (before | row.values).items() if value is not None}
            terms = Series(**values).terms
            for problem in contradictions(terms):
                run.refuse(problem, row)
            if terms.kind == Kind.FIXED and values.get("reference"):
                run.refuse(msg("A fixed-rate series has no reference rate."), row, "reference")
            check_successor(values, before, row, run)
            if terms.fixing:
                floaters[terms.isin] = terms
            if terms.currency not in ("DKK", "EUR"):
                other_currencies.add(terms.currency)
            if terms.interest_only_years:
                _tell_if_without_cash_flow(terms, run)
            if _loans_end_early(terms):
                ending_early.append(terms.isin)
        if ending_early:
            message = msg(
                "By closing date and loan term, these series are repaid years before maturity: {isins}.",
                isins=some(ending_early),
            )
            run.notice(message)
        if other_currencies:
            run.notice(
                msg(
                    "There are series in other currencies than DKK and EUR: {codes}.",
                    codes=some(other_currencies),
                )
            )
        _tell_of_floaters(floaters, run)

    def store(self, rows: list[Row], run: Run) -> None:
        if touched := upsert(Series, rows, run, key=self.key, words={"inferred": inferred_in_words}):
            announce_history(touched, run)
            refresh_fixings(Series.objects.filter(isin__in=[row.values["isin"] for row in rows]), run)
        run.link = "bonds:list"


def inferred_in_words(names: list[str]) -> Message | None:
    return Message("{terms}", terms=[TERM_LABELS[name] for name in names]) if names else None


def _complete(values: dict[str, Any], before: dict[str, Any]) -> None:
    """Treat a loan term of 0 as not given, and work out reset months that are not given."""
    if values.get("loan_years") == 0:
        values["loan_years"] = None
    reference = values.get("reference") or ""
    keeps_stored = "reset_months" not in values and reference == before.get("reference")
    if values.get("reset_months") is None and reference and not keeps_stored:
        values["reset_months"] = _usual_resets(reference, values["maturity"], values["terms_per_year"])


def _replace_inferred(values: dict[str, Any], before: dict[str, Any]) -> None:
    """Unmark the inferred terms that the file states.

    If the maturity changes, opening and closing dates that were inferred from the old one are cleared.
    """
    if inferred := before.get("inferred"):
        if values["maturity"] != before["maturity"]:
            values |= {name: None for name in ("opens", "closes") if name in inferred and name not in values}
        values["inferred"] = [name for name in inferred if name not in values]


def _usual_resets(reference: str, maturity: date | None, terms_per_year: int) -> list[int]:
    """Return the usual reset months: as often as the reference rate's term, or else every half year.

    They include October if it has a term date and there is more than one reset a year.
    """
    term = re.search(r"[A-Z_](1|3|12)M$", reference)
    step, month = int(term[1]) if term else 6, maturity.month if maturity else 1
    if step < 12 and (10 - month) % (12 // terms_per_year) == 0:
        month = 10
    return list(range((month - 1) % step + 1, 13, step))


def _tell_if_without_cash_flow(terms: Terms, run: Run) -> None:
    """Warn if no generic cash flow can be made. The series is still stored, as one may be published."""
    try:
        lending(terms, Schedule.of(terms))
    except InputError as error:
        run.notice(error.problems[0].message)


def _loans_end_early(terms: Terms) -> bool:
    if terms.amortisation == Amortisation.BULLET or not (
        terms.closes and terms.loan_years and terms.maturity
    ):
        return False
    return terms.maturity.year - terms.closes.year - terms.loan_years > 3


def _tell_of_floaters(floaters: dict[str, Terms], run: Run) -> None:
    if unnamed := [isin for isin, terms in floaters.items() if terms.fixing and not terms.fixing.reference]:
        message = msg(
            "With no reference rate, these series need published coupons: {isins}.", isins=some(unnamed)
        )
        run.notice(message)
    if undated := [isin for isin, terms in floaters.items() if terms.interest_start is None]:
        message = msg(
            "With no opening date, the first coupon of these series is not used: {isins}.",
            isins=some(undated),
        )
        run.notice(message)
    announced = PublishedCoupon.objects.filter(isin__in=list(floaters))
    if misfits := {row.isin for row in announced if not fits_resets(floaters[row.isin], row.coupon)}:
        message = msg(
            "Published coupons that do not follow the reset months are not used: {isins}.",
            isins=some(misfits),
        )
        run.notice(message)
