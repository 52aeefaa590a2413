"""`{% show_result result %}` draws a result from its JSON form: figures, table, picture and explanations."""

from typing import Any

from django import template

from valuation.display import picture, statement
from valuation.display.statement import ResultJson

register = template.Library()


@register.inclusion_tag("valuation/result.html")
def show_result(result: ResultJson, prefix: str = "result") -> dict[str, Any]:
    """Return the context for showing a result. `prefix` keeps the ids of two results on one page apart."""
    return {
        "result": result,
        "prefix": prefix,
        "figures": [(figure.key.replace("_", "-"), figure) for figure in statement.main_figures(result)],
        "headings": statement.headings(result),
        "rows": list(statement.rows(result)),
        "total": statement.total_row(result),
        "picture": picture.priority_stack(result),
        "stack_left": picture.STACK_LEFT,
        "stack_width": picture.STACK_WIDTH,
        "stack_right": picture.STACK_LEFT + picture.STACK_WIDTH,
        "label_left": picture.LABEL_LEFT,
        "explained": [(line, statement.line_name(line)) for line in result["lines"]],
    }
