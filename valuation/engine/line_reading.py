"""Completes a line whose fields have been read: its name becomes a kind and terms, and its term months."""

import datetime
from typing import Any

from core.errors import InputError, Problem
from core.intake.text import quoted
from core.messages import msg
from valuation.engine.choices import KINDS
from valuation.engine.fields import LINE_FIELDS, TERM_TWINS, TERMS_LEFT
from valuation.engine.loan_names import LoanName
from valuation.engine.products import PRODUCTS
from valuation.engine.sheet import Note
from valuation.engine.typed_terms import read_term

_SAME_END_MONTHS = 9
GIVES_THE_TERM = ("remaining_months", "remaining_term", TERMS_LEFT, "annual_payment", "isin")


def _agreeing(kind: LoanName | None, product: LoanName | None, problems: list[Problem]) -> LoanName | None:
    """One name from the two fields. A document may have "Realkreditlån" in one and "F5" in the other."""
    if kind is None or product is None:
        return kind or product
    as_new = PRODUCTS[product.product].as_new if product.product else None
    if kind.kind not in (product.kind, as_new):
        reason = msg(
            "“{product}” does not go with “{kind}”.",
            product=quoted(product.written) or KINDS[product.kind].label,
            kind=KINDS[kind.kind].label,
        )
        problems.append(Problem(reason, code="invalid_choice", field="product"))
    if kind.kind != product.kind or not product.product:
        return kind
    kept = PRODUCTS[kind.product].terms if kind.product else {}
    return product._replace(terms={**kept, **kind.terms, **product.terms}, year=product.year or kind.year)


def spell_out(found: dict[str, Any], problems: list[Problem], notes: list[Note]) -> None:
    """Replace the names in `found` by the kind, the product and the terms that they stand for."""
    if "product" in found:
        found["kind"] = _agreeing(found.get("kind"), found.pop("product"), problems)
    name: LoanName | None = found.get("kind")
    if name is None:
        return
    found["kind"] = name.kind
    if not name.written:
        return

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


def _add_products_terms(found: dict[str, Any], notes: list[Note]) -> None:
    product = PRODUCTS[found["product"]]
    for field, value in product.terms.items():
        if (other := found.get(field)) not in (value, None):
            overruled = msg(
                "{product} always has this ({term}), so the other is not used ({other}).",
                product=product.label,
                term=LINE_FIELDS[field].describe(value),
                other=LINE_FIELDS[field].describe(other),
            )
            notes.append(Note(field, overruled, warns=True))
        found[field] = value


def count_months(
    found: dict[str, Any], day: datetime.date | None, problems: list[Problem], notes: list[Note]
) -> None:
    """Replace each typed term in `found` by its months. A term that cannot be counted is there as None."""
    for twin, name in TERM_TWINS.items():
        if twin not in found:
            continue
        term, months = found.pop(twin), None
        try:
            if term is not None and (day or term.ends is None):
                months = term.months(day, found.get("terms_per_year"))
                # A statement counts the terms from its own day, and may give only the year of the last.
                if (
                    term.ends
                    and found.get(name) is not None
                    and abs(found[name] - months) <= _SAME_END_MONTHS
                ):
                    continue
                notes += filter(None, [term.note(name, months)])
        except InputError as error:
            problems += error.at(field=twin).problems
        if found.setdefault(name, months) not in (months, None) and months is not None:
            problems.append(Problem(msg("The term is given twice, and differently."), field=twin))
