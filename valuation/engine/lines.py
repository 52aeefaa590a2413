"""Works out what each line gives on its own: it is filled in, judged by its rule and converted to kroner."""

import dataclasses
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine.basis import Basis
from valuation.engine.doubts import doubts
from valuation.engine.exchange import exchange_rate
from valuation.engine.explaining import Step
from valuation.engine.fields import LINE_FIELDS
from valuation.engine.loan_fields import in_words
from valuation.engine.placing import Placed
from valuation.engine.products import PRODUCTS
from valuation.engine.register import fill_from_register
from valuation.engine.results import (
    PAR,
    SAFE,
    UNSAFE,
    WHOLE,
    LineResult,
    Part,
    record,
    whole_kroner,
    whole_oere,
)
from valuation.engine.rules import LINE_KINDS
from valuation.engine.rules.verdict import Price, Verdict
from valuation.engine.sheet import KRONER, Line, Sheet
from valuation.engine.unused import set_aside

_NOTHING_FILLED: Mapping[str, Any] = {}

_PART_NAMES = {WHOLE: msg("Cash value"), SAFE: msg("Safe part"), UNSAFE: msg("Unsafe part")}


def _explain_part(part: Part, exact: Decimal) -> Iterator[Message]:
    value = part.cash_value
    if part.price is None:
        yield msg("{exact:amount} is rounded to {value:amount} kr.", exact=exact, value=value)
        return
    figures = {"part": _PART_NAMES[part.part], "amount": part.amount, "price": part.price, "value": value}
    if value == exact:
        yield msg("{part}: {amount:amount} × {price:price} / 100 = {value:amount} kr.", **figures)
    else:
        yield msg(
            "{part}: {amount:amount} × {price:price} / 100 = {exact:amount}, rounded to {value:amount} kr.",
            exact=exact,
            **figures,
        )


@dataclasses.dataclass(slots=True)
class Judged:
    """A line whose rule has been applied. `amount`, which counts, and the debt, `nominal`, are in kroner.

    Splitting or weighing the line adds to its `explanation` and its `warnings`.
    """

    number: int
    line: Line
    verdict: Verdict
    amount: Decimal
    nominal: Decimal
    explanation: list[Step]
    warnings: list[Message]
    filled: Mapping[str, Any]
    own_prices: tuple[Price, ...] = ()

    def part(self, name: str, amount: Decimal, price: Price | None) -> Part:
        """Value an amount at a price, and explain the sum."""
        if price is None:
            exact, table, per_100 = amount, None, None
        else:
            table, per_100 = price.table, price.value
            exact = amount * per_100 / PAR
        cash_value = whole_kroner(exact)
        part = record(Part, (name, amount, table, per_100, cash_value))
        if price is not None or cash_value != exact:
            self.explanation.append(partial(_explain_part, part, exact))
        return part

    def use(self, price: Price | None) -> None:
        """Record how a price that the line counts at was found."""
        if price is not None:
            self.explanation += price.explanation
            self.warnings += price.notices
            if price.stated_in:
                self.own_prices += (price,)

    def result(self, *parts: Part) -> LineResult:
        cash_value = parts[0].cash_value if len(parts) == 1 else parts[0].cash_value + parts[1].cash_value
        verdict, line = self.verdict, self.line
        if line.stated_price or line.stated_unsafe_price:
            self.warnings += _own_prices_not_used(line, self.own_prices)
        if line.lenders_price or line.lenders_table:
            self._compare_with_lender(parts[0])
        allowance = None
        return record(
            LineResult,
            (
                self.number,
                line,
                verdict.section,
                self.nominal,
                cash_value,
                parts,
                self.explanation,
                verdict.months,
                self.filled,
                allowance,
            ),
        )

    def _compare_with_lender(self, part: Part) -> None:
        table, price = self.line.lenders_table, self.line.lenders_price
        sides = {"theirs": _table_and_price(table, price), "ours": _table_and_price(part.table, part.price)}
        if table in (None, part.table) and price in (None, part.price):
            self.explanation.append(msg("The lender's statement agrees: {theirs}.", **sides))
        else:
            differs = msg(
                "The lender's statement has {theirs}, where we have {ours}. Ours is used.",
                code="lender_differs",
                **sides,
            )
            self.warnings.append(Placed(differs, "lenders_price" if price else "lenders_table"))


def _table_and_price(table: str | None, price: Decimal | None) -> list[Message]:
    said = [msg("table {table}", table=table)] if table else []
    return said if price is None else [*said, msg("price {price:price}", price=price)]


def _own_prices_not_used(line: Line, used: tuple[Price, ...]) -> Iterator[Message]:
    for name in ("stated_price", "stated_unsafe_price"):
        if getattr(line, name) is not None and not any(price.stated_in == name for price in used):
            label = LINE_FIELDS[name].label
            yield Placed(
                msg(
                    "“{label}” counts only where the tables have no price, and was not used.",
                    code="field_not_used",
                    label=label,
                ),
                name,
            )


def _how_read(line: Line, warnings: list[Message]) -> list[Message]:
    """Return the sentences on how the line's words were read, and add any doubts to `warnings`."""
    explanation = []
    if line.product:
        product = PRODUCTS[line.product]
        read_as = [LINE_KINDS[line.kind].label, *in_words(product.terms)]
        explanation.append(msg("“{name}” is read as: {kind}.", name=product.label, kind=read_as))
        if line.assumed:
            usual = in_words({name: getattr(line, name) for name in line.assumed})
            explanation.append(msg("Not given, and taken as usual for such a loan: {terms}.", terms=usual))
        if product.caution and "rate_type" in line.assumed:
            warnings.append(Placed(product.caution, "rate_type"))
    for note in line.notes:
        if note.field in line.unused:
            continue
        if note.warns:
            warnings.append(Placed(note.message, note.field))
        explanation.append(note.message)
    return explanation


def _judge(number: int, line: Line, sheet: Sheet, basis: Basis) -> Judged:
    explanation: list[Step] = []
    warnings: list[Message] = []
    filled = _NOTHING_FILLED
    if line.isin:
        line, filled, from_register, warnings = fill_from_register(line, sheet, basis)
        explanation += from_register
    if line.unused:
        line = set_aside(line, explanation, warnings)
    warnings += doubts(line)
    kind = LINE_KINDS[line.kind]
    verdict = kind.rule(line, basis.edition, sheet.property_type)
    explanation = [*verdict.explanation, *explanation]
    if line.product or line.notes:
        explanation[:0] = _how_read(line, warnings)
    if verdict.warnings:
        warnings += verdict.warnings
    if sheet.purpose in kind.cautions:
        warnings.append(Placed(kind.cautions[sheet.purpose], "kind"))

    amount, nominal = verdict.amount, line.debt
    if line.currency is not None and line.currency != KRONER:
        rate = exchange_rate(line, line.currency, sheet, basis)
        amount, nominal = amount * rate.per_100 / PAR, whole_oere(nominal * rate.per_100 / PAR)
        conversion = msg(
            "{foreign:amount} {currency} × {rate:price} / 100 = {amount:amount} kr.",
            foreign=verdict.amount,
            currency=line.currency,
            rate=rate.per_100,
            amount=amount,
        )
        explanation += (rate.explanation, conversion)
        warnings += (Placed(warning, "exchange_rate") for warning in rate.warnings)
    return Judged(number, line, verdict, amount, nominal, explanation, warnings, filled)


def judge_lines(sheet: Sheet, basis: Basis, misplaced: Mapping[str, Message] | None = None) -> list[Judged]:
    """Apply each line's rule, or raise InputError with the faults of all the lines.

    `misplaced` has more kinds of line to refuse, each with the reason.
    """
    judged = []
    problems: list[Problem] = []
    for number, line in enumerate(sheet.lines, 1):
        try:
            refusal = misplaced.get(line.kind) if misplaced else None
            if refusal := refusal or LINE_KINDS[line.kind].refusals.get(sheet.purpose):
                raise InputError(Problem(refusal, code="wrong_kind", field="kind"))
            judged.append(_judge(number, line, sheet, basis))
        except InputError as error:
            problems += error.at(line=number).problems
    if problems:
        raise InputError(*problems)
    return judged


def usable(price: Price | InputError, entry: Judged) -> Price:
    if isinstance(price, InputError):
        raise price.at(line=entry.number)
    return price
