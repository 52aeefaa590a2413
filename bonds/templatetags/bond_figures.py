"""Lets a page show the figures that `bonds.catalogue` puts in a place."""

from typing import Any

from django import template

from bonds.catalogue import MODELLED, SCHEDULED, Figure, Place, shown_in
from bonds.figures.models import Figures
from core.templatetags.display import fixed

register = template.Library()


@register.simple_tag
def scheduled_figures(place: str) -> list[Figure[Any]]:
    return shown_in(Place[place], SCHEDULED)


@register.simple_tag
def modelled_figures(place: str) -> list[Figure[Any]]:
    return shown_in(Place[place], MODELLED)


@register.filter
def shown(figure: Figure[Any], found: Any) -> str:
    """Write the figure's value in `found`, which is a series' stored figures or its key figures."""
    return fixed(
        found.figure(figure.name) if isinstance(found, Figures) else figure.of(found), figure.decimals
    )
