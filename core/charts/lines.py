"""Line and step charts over numbers or dates."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from itertools import groupby

from django.utils.safestring import SafeString

from core.charts.axes import Axis, Number, Value, date_axis, number_axis, place_of, shown
from core.charts.frame import Frame, colour, empty_chart, rule, text, tooltip
from core.messages import msg

Point = tuple[Value, Number | None]
_MOST_TOOLTIPS = 150


@dataclass(frozen=True)
class Line:
    """A line in a chart, with its points in order of rising x. A y of None or NaN leaves a gap."""

    label: object
    points: Sequence[Point]
    _: KW_ONLY
    step: bool = False  # each value holds until the next point
    dashed: bool = False
    markers: bool = False
    joined: bool = True  # False gives markers alone


@dataclass(frozen=True)
class Mark:
    """A labelled upright rule."""

    x: Value
    label: object


def line_chart(
    title: object,
    lines: Sequence[Line],
    *,
    x_label: object = "",
    y_label: object = "",
    marks: Sequence[Mark] = (),
    from_zero: bool = False,
    wide: bool = False,
) -> SafeString:
    """Draw a line chart.

    `title` is for those who cannot see it, and `wide` suits a card as wide as the page.
    """
    lines = [line for line in lines if _known(line.points)]
    if not lines:
        return empty_chart()
    points = [point for line in lines for point in _known(line.points)]
    values = [y for _, y in points]
    if from_zero:
        values.append(0.0)
    frame = Frame(min(values), max(values), x_label, y_label, wide=wide)
    places = [place_of(x) for x, _ in points] + [place_of(mark.x) for mark in marks]
    most_ticks = 11 if wide else 6
    first_x, _ = points[0]
    if isinstance(first_x, date):
        axis = date_axis(min(places), max(places), most_ticks)
    else:
        axis = number_axis(min(places), max(places), most_ticks + 2, round_ends=False)

    shapes = [shape for mark in marks for shape in _mark(frame, axis, mark)]
    legend = []
    for index, line in enumerate(lines):
        css = f"{colour(index)} dashed" if line.dashed else colour(index)
        shapes.extend(_line(frame, axis, line, css))
        legend.append((f"{css} {'line' if line.joined else 'dot'}", line.label))
    return frame.figure(" ".join([f"{title}.", *map(_in_words, lines)]), axis, shapes, legend)


def _is_known(point: Point) -> bool:
    _, y = point
    return y is not None and math.isfinite(y)


def _known(points: Sequence[Point]) -> list[tuple[Value, float]]:
    return [(x, float(y)) for x, y in points if y is not None and math.isfinite(y)]


def _line(frame: Frame, axis: Axis, line: Line, css: str) -> Iterator[str]:
    with_tooltips = len(line.points) <= _MOST_TOOLTIPS
    for is_known, group in groupby(line.points, _is_known):
        if not is_known:
            continue
        stretch = _known(list(group))
        spots = [(f"{frame.x(axis, place_of(x)):.1f}", f"{frame.y(y):.1f}") for x, y in stretch]
        if line.joined:
            (start_x, start_y), *later = spots
            moves = "".join(f"H{x}V{y}" if line.step else f"L{x} {y}" for x, y in later)
            yield f'<path class="line {css}" d="M{start_x} {start_y}{moves}"/>'
        visible = line.markers or not line.joined or len(spots) == 1
        if visible or with_tooltips:
            for (x, y), (across, up) in zip(stretch, spots, strict=True):
                words = tooltip(f"{line.label}, {shown(x)}: {shown(y)}")
                kind = "dot" if visible else "dot faint"
                yield f'<circle class="{kind} {css}" cx="{across}" cy="{up}" r="3">{words}</circle>'


def _mark(frame: Frame, axis: Axis, mark: Mark) -> Iterator[str]:
    x = frame.x(axis, place_of(mark.x))
    yield rule(x, frame.top, x, frame.bottom, "mark")
    on_right = x < (frame.left + frame.right) / 2
    yield text(x + (5 if on_right else -5), frame.top + 12, mark.label, "start" if on_right else "end")


def _in_words(line: Line) -> str:
    places, values = zip(*_known(line.points), strict=True)
    return str(
        msg(
            "{label}: {first} at {start} and {last} at {end}; lowest {low}, highest {high}.",
            label=line.label,
            first=shown(values[0]),
            start=shown(places[0]),
            last=shown(values[-1]),
            end=shown(places[-1]),
            low=shown(min(values)),
            high=shown(max(values)),
        )
    )
