"""The columns of a file of sheets: every field of a sheet and of a line, by its English or Danish name."""

import functools
from collections.abc import Callable
from itertools import chain

from django.conf import settings
from django.utils import translation

from core.intake.columns import Column, parse_currency, parse_text
from core.intake.dates import parse_file_date
from core.messages import active_language
from valuation.editor import input_name
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, TWIN_DANISH
from valuation.engine.needs import LINE_NEEDS, SHEET_NEEDS
from valuation.engine.typed_terms import parse_sheet_date
from valuation.engine.vocabulary import words

_FIELDS = SHEET_FIELDS | LINE_FIELDS
DANISH = {name: field.danish for name, field in _FIELDS.items()} | TWIN_DANISH
REQUIRED = ("date", "property_type", "kind", "debt")

# Beside "Obligationsrente", "Rente" is the cash loan's rate. Our own table heads the loans' names "Linje".
_VAGUE = {
    "kind": (*DANISH["product"], *words("product; linje; line; lån")),
    "debt": words("beløb; lånebeløb; amount"),
    "coupon": words("rente; rentesats; renteprocent; rente p.a.; rente kontant/pålydende"),
    "date": words("dato; købsdato; handelsdato"),
}
# Sales sheets, loan statements and our own reports have these headers, which only look like fields.
_LOOKALIKES = {
    "debt": words("restgældsdato; restgæld pr.; hovedstol; oprindelig hovedstol; lånenummer; lånenr."),
    "coupon": words("kontantlånsrente; effektiv rente; renter; bidrag; bidragssats; ÅOP"),
    "annual_payment": words("ydelse; 1. års ydelse; månedlig ydelse; terminsydelse; afdrag"),
    "cash_price": words("kontantværdi; kursværdi; Cash value; tynge; Weight"),
    "assessed_value": words("offentlig vurdering; ejendomsværdi; grundværdi; vurderingsdato; værdi; Value"),
    "day_price": words("kurs; Price; indfrielseskurs; tabel; Table"),
    "property_type": words("ejendom; ejendomsnummer; ejendomsnr."),
    "lenders_price": words("kreditor; långiver; långivertype; Lender"),
    "purpose": words("køber; sælger"),
}


@functools.cache
def columns(required: tuple[str, ...] = REQUIRED) -> tuple[Column, ...]:
    """Return the columns that a file of sheets can have.

    The form's labels are accepted as headers too. A term's label means years, as it does on the form.
    """
    aliases = {name: list(danish[1:]) for name, danish in DANISH.items()}
    for language, _ in settings.LANGUAGES:
        with translation.override(language):
            for name, field in _FIELDS.items():
                aliases[input_name(name)].append(str(field.label))
            for need in (*SHEET_NEEDS, *chain.from_iterable(LINE_NEEDS.values())):
                aliases[input_name(need.field)] += [str(need.label)] if need.label else []
    return tuple(
        Column(
            name,
            danish=danish[0],
            aliases=tuple(dict.fromkeys(aliases[name])),
            optional=name not in required,
            vague=_VAGUE.get(name, ()),
            lookalikes=_LOOKALIKES.get(name, ()),
        )
        for name, danish in DANISH.items()
    )


def header_of(name: str) -> str:
    """Return the field's column header in the active language."""
    return DANISH[name][0] if active_language() == "da" and name in DANISH and name != "reference" else name


@functools.lru_cache(maxsize=8192)
def _date(text: str) -> str:
    return (parse_file_date(text) if text.isdigit() else parse_sheet_date(text)).isoformat()


# These undo what only spreadsheets do to a value (day numbers, formula guards, "kr.") before it is read.
UNDO_SPREADSHEET: dict[str, Callable[[str], str]] = {
    "reference": parse_text,
    "date": _date,
    "label": parse_text,
    "currency": parse_currency,
}
