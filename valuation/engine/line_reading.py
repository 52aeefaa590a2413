"""Completes a line that has been read: its name becomes a kind and terms, and its term becomes months."""

import datetime
import re
from typing import Any

from dateutil.relativedelta import relativedelta

from core.errors import InputError, Problem
from core.intake.text import quoted
from core.messages import Message, msg
from valuation.engine.choices import KINDS
from valuation.engine.fields import END_DATE, LINE_FIELDS, TERM_TWINS, TERMS_LEFT
from valuation.engine.loan_names import NAMES, LoanName, precision
from valuation.engine.products import PRODUCTS
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import Note
from valuation.engine.typed_terms import read_term

GIVES_THE_TERM = ("remaining_months", "remaining_term", TERMS_LEFT, END_DATE, "annual_payment", "isin")
_NAMES_A_PRODUCT = re.compile(r"\s*f ?[0-9]{1,2}\s*", re.IGNORECASE).fullmatch


def with_product_in_place(texts: dict[str, Any]) -> dict[str, Any]:
    """Move a type of rate such as F3 to the product field, as it also says how often the loan resets."""
    if texts.get("product") or not _NAMES_A_PRODUCT(str(texts["rate_type"])):
        return texts
    return texts | {"product": texts["rate_type"], "rate_type": ""}


def _contradict(one: LoanName, other: LoanName) -> bool:
    """Return whether two names for the same kind of line give different terms, as F3 and F5 do."""
    facts = []
    for name in (one, other):
        product = PRODUCTS.get(name.product or "")
        implied = {**product.terms, "reset_years": product.reset_years} if product else {}
        facts.append(
            {field: value for field, value in {**name.terms, **implied}.items() if value is not None}
        )
    return any(facts[1].get(field, value) != value for field, value in facts[0].items())


def _shown(name: LoanName) -> Message | str:
    return quoted(name.written) if name.terms else NAMES.choices[name.product or name.kind].label


def _agreeing(kind: LoanName | None, product: LoanName | None, problems: list[Problem]) -> LoanName | None:
    """Merge the names in the kind and product fields, or add a problem if they disagree.

    A document may have "Realkreditlån" in one and "F5" in the other.
    """
    if kind is None or product is None:
        return kind or product
    if kind.kind == product.kind and not _contradict(kind, product):
        other, best = sorted((kind, product), key=lambda name: precision(name.product or name.kind))
        terms = {**(PRODUCTS[other.product].terms if other.product else {}), **other.terms, **best.terms}
        written = best.written or other.written
        return best._replace(terms=terms, year=best.year or other.year, written=written)
    if product.product and PRODUCTS[product.product].as_new == kind.kind != product.kind:
        return kind
    is_on_bonds = any(need.field == "isin" for need in LINE_KINDS[product.kind].needs)
    is_general = (kind.kind, kind.product) == ("mortgage_loan", None) and product.kind != kind.kind
    if is_general and (is_on_bonds or LINE_KINDS[product.kind].is_new):
        return product
    reason = msg(
        "“{product}” does not go with “{kind}”.",
        product=_shown(product),
        kind=_shown(kind),
    )
    problems.append(Problem(reason, code="invalid_choice", field="product"))
    return None


def spell_out(found: dict[str, Any], problems: list[Problem], notes: list[Note]) -> int | None:
    """Replace the names in `found` by what they stand for, and return the year in the name, if any."""
    if "product" in found:
        found["kind"] = _agreeing(found.get("kind"), found.pop("product"), problems)
    name: LoanName | None = found.get("kind")
    if name is None:
        return None
    found["kind"] = name.kind
    if not name.written:
        return None

    for field, value in name.terms.items():
        if found.setdefault(field, value) not in (value, None):
            reason = msg(
                "The name “{name}” says otherwise ({term}). Correct one of them.",
                name=quoted(name.written),
                term=LINE_FIELDS[field].describe(value),
            )
            problems.append(Problem(reason, code="contradiction", field=field))
    if name.product is None:
        read_as = msg("“{name}” is read as: {kind}.", name=quoted(name.written), kind=KINDS[name.kind].label)
        notes.append(Note("kind", read_as))
    else:
        found["product"] = name.product
        _add_products_terms(found, notes)
    # The year in an adjustable-rate loan's name is not the bonds' term.
    if name.year and found.get("rate_type") != "adjustable" and not any(f in found for f in GIVES_THE_TERM):
        found["remaining_term"] = read_term(str(name.year))
    return name.year


def outlives_series(months: int, day: datetime.date, year: int) -> list[Note]:
    """Return a warning if the loan ends more than a year after the year in its series' name."""
    ends = (day + relativedelta(months=months)).year
    doubt = msg(
        "The term runs to {ends}, but the loan's name says {year}. Check both.",
        code="term_outlives_series",
        ends=ends,
        year=year,
    )
    return [Note("remaining_months", doubt, warns=True)] if ends > year + 1 else []


def _add_products_terms(found: dict[str, Any], notes: list[Note]) -> None:
    product = PRODUCTS[found["product"]]
    for field, value in product.terms.items():
        if (other := found.get(field)) not in (value, None):
            overruled = msg(
                "“{other}” does not go with {product}, so “{term}” is used.",
                code="overruled_by_product",
                product=product.label,
                term=LINE_FIELDS[field].choices[value].label,
                other=LINE_FIELDS[field].choices[other].label,
            )
            notes.append(Note(field, overruled, warns=True))
        found[field] = value


def count_months(
    found: dict[str, Any], day: datetime.date | None, problems: list[Problem], notes: list[Note]
) -> None:
    """Replace each typed term in `found` by its months, or by None if they cannot be counted."""
    if END_DATE in found and any(
        name in found for name in ("remaining_months", "remaining_term", TERMS_LEFT)
    ):
        del found[END_DATE]
    for twin, name in TERM_TWINS.items():
        if twin not in found:
            continue
        term, months = found.pop(twin), None
        try:
            if term is not None and (day or term.ends is None):
                months = term.months(day, found.get("terms_per_year"))
                notes += filter(None, [term.note(name, months)])
        except InputError as error:
            problems += error.at(field=twin).problems
        if found.setdefault(name, months) not in (months, None) and months is not None:
            problems.append(Problem(msg("The term is given twice, and differently."), field=twin))
