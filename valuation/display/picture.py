"""The priority stack as shapes: first priority at the bottom, and the limit drawn across.

Coordinates are whole numbers from the top left corner, as in SVG.
"""

import itertools
from decimal import Decimal
from typing import NamedTuple

from core import formats
from core.messages import Message, active_language, msg
from valuation.display.statement import ResultJson, line_name
from valuation.engine.results import SAFE, UNSAFE, WHOLE, whole_kroner
from valuation.engine.rules import LINE_KINDS
from valuation.engine.sheet import PRIOR_CHARGES

WIDTH = 620
STACK_LEFT, STACK_WIDTH = 140, 100
LABEL_LEFT = 275
_MARGIN = 14
_LABEL_HEIGHT = 21
_LEAST_HEIGHT = 230
_MOST_BLOCKS = 24
_LONGEST_LABEL = 42


class Block(NamedTuple):
    """One block of the stack. `style` is whole, safe, unsafe, cash (the down payment), room or free."""

    style: str
    label: str
    amount: str
    top: int
    height: int
    middle: int
    label_y: int


class LimitLine(NamedTuple):
    y: int
    label: str
    amount: str


class Picture(NamedTuple):
    height: int
    blocks: list[Block]
    limit: LimitLine | None
    width: int = WIDTH


class _Layer(NamedTuple):
    style: str
    label: str
    value: Decimal
    line: int = 0


def _line_layers(result: ResultJson) -> list[_Layer]:
    sides: dict[str, Message] = {SAFE: msg("safe"), UNSAFE: msg("unsafe")}
    layers = []
    for line in sorted(result["lines"], key=lambda line: LINE_KINDS[line["kind"]].ranks_last):
        for part in line["parts"]:
            style = WHOLE if result["purpose"] == PRIOR_CHARGES else part["part"]
            ending = f", {sides[style]}" if style in sides else ""
            name = f"{line['line']}. {line_name(line)}"
            if len(name + ending) > _LONGEST_LABEL:
                name = name[: _LONGEST_LABEL - len(ending) - 1] + "…"
            style = "cash" if LINE_KINDS[line["kind"]].ranks_last else style
            layers.append(_Layer(style, name + ending, Decimal(part["cash_value"]), line["line"]))
    return [layer for layer in layers if layer.value]


def _gathered(layers: list[_Layer]) -> list[_Layer]:
    """Merge layers that are too many to label.

    All before the first unsafe part become one block, the rest another, and the down payments a third.
    """
    styles, beyond = [], False
    for layer in layers:
        beyond = beyond or layer.style == UNSAFE
        styles.append("cash" if layer.style == "cash" else UNSAFE if beyond else WHOLE)
    gathered = []
    for style, pairs in itertools.groupby(zip(styles, layers, strict=True), key=lambda pair: pair[0]):
        group = [layer for _, layer in pairs]
        label = str(msg("Lines {first}–{last}", first=group[0].line, last=group[-1].line))
        total = sum((layer.value for layer in group), Decimal(0))
        gathered.append(group[0] if len(group) == 1 else _Layer(style, label, total))
    return gathered


def _layers(result: ResultJson) -> list[_Layer]:
    layers = _line_layers(result)
    if len(layers) > _MOST_BLOCKS:
        layers = _gathered(layers)
    if result["room"] is not None:
        room = Decimal(result["room"])
        above = Decimal(result["limit"]["of_value"]) - Decimal(result["cash_value"]) - room
        layers.append(_Layer("room", str(msg("Room for a new loan")), room))
        layers.append(_Layer("free", str(msg("The rest of the assessed value")), above))
    return [layer for layer in layers if layer.value > 0]


def _spread(wanted: list[int], lowest: int, highest: int) -> list[int]:
    """Move labels, given from the bottom up, apart until none covers another."""
    placed: list[int] = []
    for y in wanted:
        placed.append(min(y, placed[-1] - _LABEL_HEIGHT if placed else lowest))
    for index in reversed(range(len(placed))):
        placed[index] = max(placed[index], highest)
        highest = placed[index] + _LABEL_HEIGHT
    return placed


def priority_stack(result: ResultJson) -> Picture | None:
    layers = _layers(result)
    if not layers:
        return None
    language, limit = active_language(), result["limit"]
    span = max(_LEAST_HEIGHT, len(layers) * _LABEL_HEIGHT)
    levels = [Decimal(0), *itertools.accumulate(layer.value for layer in layers)]
    tallest = max(levels[-1], Decimal(limit["amount"]) if limit else Decimal(0))

    def y_of(value: Decimal) -> int:
        return _MARGIN + round(span * (1 - value / tallest))

    edges = [(y_of(top), y_of(bottom)) for bottom, top in itertools.pairwise(levels)]
    middles = [(top + bottom) // 2 for top, bottom in edges]
    label_ys = _spread(middles, _MARGIN + span, _MARGIN)
    blocks = [
        Block(
            style=layer.style,
            label=layer.label,
            amount=formats.amount(layer.value, language),
            top=top,
            height=max(1, bottom - top),
            middle=middle,
            label_y=label_y,
        )
        for layer, (top, bottom), middle, label_y in zip(layers, edges, middles, label_ys, strict=True)
    ]
    line = None
    if limit:
        name = msg("Lending limit") if result["purpose"] == PRIOR_CHARGES else msg("Safe limit")
        line = LimitLine(
            y_of(Decimal(limit["amount"])),
            f"{name} {formats.number(limit['per_cent'], language)} %",
            formats.amount(whole_kroner(Decimal(limit["amount"])), language),
        )
    return Picture(span + 2 * _MARGIN + 4, blocks, line)
