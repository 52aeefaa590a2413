"""Filters for figures and dates, and the navigation's links. Loaded in every template."""

import datetime
from collections.abc import Callable
from typing import Any

from django import template
from django.urls import get_script_prefix, reverse
from django.utils import timezone
from django.utils.html import format_html

from core import formats
from core.messages import active_language

register = template.Library()

NOTHING = "–"


def _filter(show: Callable[[Any, str], str]) -> Callable[[Any], str]:
    return lambda value: NOTHING if value is None or value == "" else show(value, active_language())


for _name in ("amount", "price", "rate", "number", "month"):
    register.filter(_name, _filter(formats.BY_NAME[_name]))
register.filter("day", _filter(formats.date))


@register.filter
def fixed(value: formats.Number | None, decimals: int) -> str:
    return NOTHING if value is None or value == "" else formats.fixed(value, decimals, active_language())


@register.filter
def moment(value: datetime.datetime | None) -> str:
    if not value:
        return NOTHING
    local = timezone.localtime(value)
    return f"{formats.date(local, active_language())}, {local:%H:%M}"


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, url_name: str, label: str) -> str:
    """Return a link that is marked as current on every page whose path begins with the same segment."""
    url, path = reverse(url_name), getattr(context.get("request"), "path", "")
    current = _first_segment(url) == _first_segment(path)
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", label)


def _first_segment(path: str) -> str:
    return path.removeprefix(get_script_prefix()).partition("/")[0]
