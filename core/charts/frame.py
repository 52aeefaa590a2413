"""What every chart has: the plot area, its axes, a legend and a text alternative."""

from collections.abc import Iterable, Sequence
from html import escape

from django.utils.safestring import SafeString, mark_safe

from core.charts.axes import Axis, number_axis
from core.messages import msg

COLOURS = 6
CHARACTER_WIDTH = 7


def text(x: float, y: float, content: object, css: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" class="{css}">{escape(str(content))}</text>'


def rule(x1: float, y1: float, x2: float, y2: float, css: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" class="{css}"/>'


def tooltip(content: str) -> str:
    return f"<title>{escape(content)}</title>"


def colour(index: int) -> str:
    return f"colour-{index % COLOURS + 1}"


def empty_chart() -> SafeString:
    message = msg("There is nothing to draw.")
    return mark_safe(f'<p class="empty">{escape(str(message))}</p>')


class Frame:
    def __init__(self, low: float, high: float, x_label: object, y_label: object, *, wide: bool) -> None:
        self.wide, self.x_label, self.y_label = wide, x_label, y_label
        self.width, self.height = (1000, 300) if wide else (540, 270)
        self.y_axis = number_axis(low, high, 5)
        self.left = 14 + CHARACTER_WIDTH * max(len(label) for _, label in self.y_axis.ticks)
        self.right = self.width - 26
        self.top = 28 if y_label else 14
        self.bottom = self.height - (44 if x_label else 26)

    def x(self, axis: Axis, place: float) -> float:
        return self.left + axis.share(place) * (self.right - self.left)

    def y(self, value: float) -> float:
        return self.bottom - self.y_axis.share(value) * (self.bottom - self.top)

    def figure(
        self, description: str, x_axis: Axis, shapes: Iterable[str], legend: Sequence[tuple[str, object]]
    ) -> SafeString:
        """Return the whole chart as HTML.

        `legend` holds each key's CSS classes and label, and is not shown if it has only one key.
        """
        keys = "".join(
            f'<li><span class="key {css}"></span>{escape(str(label))}</li>' for css, label in legend
        )
        return mark_safe(
            f'<figure class="chart{" wide" if self.wide else ""}">'
            f'<svg viewBox="0 0 {self.width} {self.height}" role="img" aria-label="{escape(description)}">'
            f"{''.join(self._axes(x_axis))}{''.join(shapes)}</svg>"
            + (f'<ul class="legend">{keys}</ul>' if len(legend) > 1 else "")
            + "</figure>"
        )

    def _axes(self, x_axis: Axis) -> Iterable[str]:
        for value, label in self.y_axis.ticks:
            y = self.y(value)
            yield rule(self.left, y, self.right, y, "grid" if value else "axis")
            yield text(self.left - 8, y + 4, label, "end")
        yield rule(self.left, self.bottom, self.right, self.bottom, "axis")
        for place, label in x_axis.ticks:
            x = self.x(x_axis, place)
            yield rule(x, self.bottom, x, self.bottom + 4, "axis")
            yield text(x, self.bottom + 18, label, "middle")
        if self.x_label:
            yield text((self.left + self.right) / 2, self.height - 6, self.x_label, "middle")
        if self.y_label:
            yield text(2, 12, self.y_label, "start")
