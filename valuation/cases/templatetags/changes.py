from decimal import Decimal

from django import template

from core import formats
from core.messages import active_language

register = template.Library()


@register.filter
def signed(change: Decimal) -> str:
    """Format an amount with its plus or minus sign."""
    sign = "+" if change > 0 else "−" if change < 0 else ""
    return sign + formats.amount(abs(change), active_language())
