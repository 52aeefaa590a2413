"""Carries text between a line in the sheet editor and a calculation's form."""

import contextlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from core.errors import InputError
from core.messages import Message, msg
from portfolios.loans.questions import adjustable_rate, cash_loan, redemption
from portfolios.loans.questions.question import Answer, Question
from valuation import editor
from valuation.engine.products import PRODUCTS
from valuation.engine.rules.loans import LONGEST_FUNDING_MONTHS
from valuation.engine.typed_terms import parse_sheet_date, read_term

# A calculation keeps these fields of the line, as they say nothing about the loan's amounts and terms.
_KEPT = ("label", "currency", "exchange_rate")
_KEPT_ON_THE_SAME_LOAN = ("callable", "lenders_table", "lenders_price")


class EditorLine:
    """A line as it is typed in the editor, on a sheet whose date is typed as `date`."""

    def __init__(self, texts: Mapping[str, Any], date: str) -> None:
        self.texts = {name: text for name, text in texts.items() if isinstance(text, str) and text}
        self.date = date
        self.kind = self.texts.get("kind", "")
        self.product = PRODUCTS.get(self.kind)
        self.is_new = self.kind == "new_cash_loan"
        self.terms: dict[str, Any] = dict(self.texts)
        if self.product:
            terms = {**self.texts, **self.product.terms}
            self.terms = editor.typed_fields(self.product.usual_terms(terms)) | terms
        self.is_adjustable = self.terms.get("rate_type") == "adjustable"
        self.is_cash_loan = bool(self.product and self.product.is_cash_loan)

    def likely_question(self) -> Question:
        if self.is_adjustable:
            return adjustable_rate.QUESTION
        if self.is_cash_loan or self.is_new:
            return cash_loan.QUESTION
        return redemption.QUESTION

    def inputs_for(self, question: Question) -> dict[str, str]:
        """Give the text that the form starts with."""
        # With an ISIN the terms come from the register, so the product's defaults must not override them.
        known = dict(self.texts if "isin" in self.texts else self.terms)
        if not (self.is_cash_loan or self.is_adjustable) and "debt" in known:
            known.setdefault("bond_debt", known["debt"])
        sources = question.from_new_line if self.is_new else question.from_line
        inputs = {name: known[source] for name, source in sources.items() if source in known}
        if question is adjustable_rate.QUESTION and self._has_the_loans_own_term():
            inputs["remaining_months"] = self.texts["remaining_term"]
        return inputs | {"date": self.date}

    def _has_the_loans_own_term(self) -> bool:
        with contextlib.suppress(InputError, KeyError):
            months = read_term(self.texts["remaining_term"]).months(parse_sheet_date(self.date), None)
            return months > LONGEST_FUNDING_MONTHS
        return False

    def filled_in(self, answer: Answer) -> "Filling":
        """Give the whole line with the answer in it."""
        fields = dict(answer.line)
        fields["kind"] = fields.pop("product", fields["kind"])
        kept: tuple[str, ...] = _KEPT
        warnings = []
        if self.is_new and fields["kind"] != self.kind:
            # A new loan counts at its amount, whichever bonds are behind it (II.A.1).
            fields = {"kind": self.kind, "debt": fields["debt"], "currency": fields.get("currency")}
        elif fields["kind"] in PRODUCTS:
            is_adjustable = fields["kind"] == "adjustable_rate_loan"
            if is_adjustable == self.is_adjustable:
                kept += _KEPT_ON_THE_SAME_LOAN
            if is_adjustable and self.product and self.product.reset_years:
                fields["kind"] = self.kind
            if answer.is_new:
                warnings.append(_AS_NEW)
        changes = editor.typed_fields(fields)
        if "label" in self.texts:
            changes.pop("label", None)
        texts = {name: self.texts[name] for name in kept if name in self.texts} | changes
        return Filling(texts, [_shown(name, text, texts) for name, text in changes.items()], warnings)


_AS_NEW = msg(
    "These are the figures of a loan that is made at the prices given. If the loan has been running, give "
    "its own rate instead, as today's prices do not tell its bond debt."
)


class Change(NamedTuple):
    label: Message
    text: Message | str


class Filling(NamedTuple):
    texts: dict[str, str]
    changes: list[Change]
    warnings: list[Message]


def _shown(name: str, text: str, texts: Mapping[str, str]) -> Change:
    choice = editor.LINE_INPUTS[name].choices.get(text)
    words = {"yes": msg("Yes"), "no": msg("No")}
    return Change(editor.screen_label(name, texts), choice.label if choice else words.get(text, text))
