"""Stacked bars over named categories."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from core.charts.axes import Axis, Number, shown
from core.charts.frame import CHARACTER_WIDTH, Frame, colour, empty_chart, tooltip
from core.messages import msg

_WIDEST_BAR = 56


@dataclass(frozen=True)
class Bars:
    """One layer of the stack, with a value for each category."""

    label: object
    values: Sequence[Number]


def bar_chart(
    title: object,
    categories: Sequence[object],
    layers: Sequence[Bars],
    *,
    x_label: object = "",
    y_label: object = "",
    wide: bool = False,
) -> SafeString:
    """Draw a stacked bar chart, with positive values upwards and negative ones downwards.

    If the labels would collide, some are left out.
    """
    if not (len(categories) and layers):
        return empty_chart()
    names = [str(category) for category in categories]
    stacks = [[float(v) for v in stack] for stack in zip(*(layer.values for layer in layers), strict=True)]
    low = min(sum(min(value, 0) for value in stack) for stack in stacks)
    high = max(sum(max(value, 0) for value in stack) for stack in stacks)
    frame = Frame(low, high if high > low else 1, x_label, y_label, wide=wide)
    slot = (frame.right - frame.left) / len(names)
    every = math.ceil((CHARACTER_WIDTH * max(map(len, names)) + 10) / slot)
    axis = Axis(-0.5, len(names) - 0.5, list(enumerate(names))[::every])
    width = min(slot * 0.76, _WIDEST_BAR)

    shapes = []
    for position, (name, stack) in enumerate(zip(names, stacks, strict=True)):
        reached = {"up": 0.0, "down": 0.0}
        for index, value in enumerate(stack):
            direction = "up" if value > 0 else "down"
            start = reached[direction]
            reached[direction] += value
            top, bottom = sorted((frame.y(start), frame.y(start + value)))
            if value:
                shapes.append(
                    f'<rect class="bar {colour(index)}" x="{frame.x(axis, position) - width / 2:.1f}" '
                    f'y="{top:.1f}" width="{width:.1f}" height="{bottom - top:.1f}">'
                    f"{tooltip(f'{layers[index].label}, {name}: {shown(value)}')}</rect>"
                )
    totals = [sum(stack) for stack in stacks]
    summary = msg(
        "Bars from {first} to {last}. The highest is {name}, at {value}.",
        first=names[0],
        last=names[-1],
        name=names[totals.index(max(totals))],
        value=shown(max(totals)),
    )
    legend = [(f"{colour(index)} bar", layer.label) for index, layer in enumerate(layers)]
    return frame.figure(f"{title}. {summary}", axis, shapes, legend)
