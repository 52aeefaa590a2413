"""Reads a whole statement. The debtors (ADR) and all free text about a loan are never looked at."""

import datetime
from collections.abc import Iterator
from typing import Any, NamedTuple

from bonds.services import register
from core.errors import InputError, Problem
from core.intake.enettet import check_status
from core.intake.sources import Source
from core.intake.text import quoted, refusal
from core.messages import Message, msg
from valuation import editor
from valuation.engine.output import plain
from valuation.engine.placing import on_line
from valuation.engine.products import PRODUCTS
from valuation.engine.sheet import MAX_LINES
from valuation.statements.attributes import Element, code, day, number, required
from valuation.statements.loans import LoanPart

ROOT = "SRestgaeld63"


class Statement(NamedTuple):
    """A statement as it was read. The debts are chosen for `date`, and the terms are counted from it."""

    date: datetime.date
    address: str
    parts: list[LoanPart]
    notices: list[Message]

    def lines(self) -> list[dict[str, Any]]:
        """Return the lines in the form that `read_sheet` takes."""
        lines = [{name: plain(value) for name, value in part.fields.items()} for part in self.parts]
        for line in lines:
            if product := PRODUCTS.get(line.get("kind", "")):
                line |= {"kind": product.kind, "product": line["kind"]}
        return lines

    def typed_lines(self) -> list[dict[str, str]]:
        """Return the lines as text for the editor.

        A term is given as its end date, so that it follows the date that is entered.
        """
        return [
            editor.typed_fields(part.fields | ({"remaining_months": part.ends} if part.ends else {}))
            for part in self.parts
        ]


def _address(place: Element) -> str:
    street, floor, town = (
        " ".join(filter(None, (code(place, name) for name in names)))
        for names in (("Vejnavn", "Vej_nr"), ("Etage", "Lejlighedsnummer"), ("Postnummer", "Bynavn"))
    )
    return quoted(", ".join(filter(None, (street, floor, town))), 199)


def _to_check(loan: Element, part: LoanPart) -> Iterator[Message]:
    yield from part.notices
    if "kind" not in part.fields:
        yield msg(
            "The loan type “{code}” has no rule of its own. Choose the kind of line.",
            code=quoted(code(loan, "Laanetype")),
        )
    product = PRODUCTS.get(part.fields.get("kind", ""))
    if product and product.terms.get("rate_type") == "adjustable" and "bond_debt" not in part.fields:
        yield msg("A cash loan counts by its bond debt. None is given, so its debt is used instead.")
    if "day_price" in part.fields:
        yield msg("The day's price is the statement's. Replace it if the sheet has another date.")
    if part.fields.get("kind") in ("index_loan", "private_index_mortgage"):
        yield msg("The statement does not say whether the debt is indexed. Check that it is.")
    if code(loan, "Indfries_ved_ejerskifte") == "Ja":
        yield msg("The loan must be repaid on a sale, so a buyer cannot take it over.")
    if arrears := number(loan.find("RESTAN"), "Restance_kr"):
        yield msg("Arrears of {amount:amount} are not part of the line.", amount=arrears)


def read_statement(
    source: Source, on: datetime.date | None = None, term_unit: str | None = None
) -> Statement:
    """Read a statement with the debts on the day `on`, or else on its own date. Raises InputError if faulty.

    `term_unit` is one of `terms.UNITS`. It is used for the loans whose payments do not show the unit.
    """
    if source.xml_root != ROOT:
        reason = msg("The file is not e-nettet's statement of a property's loans ({root}).", root=ROOT)
        raise refusal(reason, "unknown_format")
    [root] = source.xml_elements(ROOT)
    notices = list(check_status(root))
    header = root.find("DOCINF")
    if header is None:
        raise InputError(Problem(msg("“{label}” is missing.", label="DOCINF"), code="missing"))
    on = on or required(header, "Dato", day)

    found = [(loan, part) for loan in root.findall("LAANOP") for part in loan.findall("LAANBE") or [loan]]
    if len(found) > MAX_LINES:
        reason = msg(
            "A sheet may have at most {most} lines; this has {count}.", most=MAX_LINES, count=len(found)
        )
        raise refusal(reason, "too_many_lines")
    parts = [LoanPart(loan, part, on, term_unit) for loan, part in found]

    # An ISIN that the register lacks would only give a warning that nothing was checked.
    known = register.look_up({part.fields["isin"] for part in parts if "isin" in part.fields}, on)
    for line, ((loan, _), part) in enumerate(zip(found, parts, strict=True), 1):
        if part.fields.get("isin") not in known:
            part.fields.pop("isin", None)
        notices += (on_line(line, notice) for notice in _to_check(loan, part))
    if not parts:
        notices.append(msg("The statement has no loans."))
    if len(parts) > 1:
        notices.append(
            msg("The statement does not give the order of priority. Check the order of the lines.")
        )
    return Statement(on, _address(root.find("EJDMID/STED")), parts, notices)
