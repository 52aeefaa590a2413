"""Charts drawn on the server as SVG, and styled by static/css/charts.css."""

from core.charts.bars import Bars, bar_chart
from core.charts.lines import Line, Mark, line_chart

__all__ = ["Bars", "Line", "Mark", "bar_chart", "line_chart"]
