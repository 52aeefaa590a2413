"""A result as plain text, for the terminal."""

import textwrap
from collections.abc import Iterable, Iterator

from core.messages import msg
from valuation.display import statement
from valuation.display.statement import ResultJson, Row

_WIDTH = 100


def _cells(row: Row) -> list[str]:
    indent = "   " if row.part else ""
    name = f"{row.number}. {row.name}" if row.number else f"{indent}{row.name}"
    price = f"({row.table}) {row.price}" if row.table else row.price
    return [name, row.term, row.debt, row.bond_debt, row.coupon, price, row.cash_value]


def _table(result: ResultJson) -> Iterator[str]:
    head = [str(heading) for heading in statement.headings(result)]
    body = [_cells(row) for row in statement.rows(result)]
    total = _cells(statement.total_row(result))
    widths = [max(map(len, column)) for column in zip(head, total, *body, strict=True)]
    rule = ["-" * width for width in widths]
    for name, *figures in (head, rule, *body, rule, total):
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]).rstrip()


def _bullets(title: object, sentences: Iterable[str]) -> Iterator[str]:
    items = [
        textwrap.fill(text, _WIDTH, initial_indent="  - ", subsequent_indent="    ") for text in sentences
    ]
    if items:
        yield from ("", str(title), *items)


def result_as_text(result: ResultJson) -> str:
    lines = [result["reference"]] if result["reference"] else []
    for figure in statement.main_figures(result):
        lines.append(str(msg("{label}: {total:amount} kr", label=figure.label, total=figure.value)))
    if result["lines"]:
        lines += ["", *_table(result)]
    lines += _bullets(msg("Warnings"), result["warnings"])
    lines += _bullets(msg("Reservations"), result["reservations"])
    for line in result["lines"]:
        lines += _bullets(f"{line['line']}. {statement.line_name(line)}", line["explanation"])
    lines += _bullets(msg("The whole sheet"), result["explanation"] + result["notes"])
    return "\n".join(lines) + "\n"
