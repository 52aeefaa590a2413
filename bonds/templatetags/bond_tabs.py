from typing import Any

from django import template
from django.utils.translation import gettext as _

from bonds import extensions

register = template.Library()


@register.inclusion_tag("bonds/tabs.html")
def bond_tabs(current: str) -> dict[str, Any]:
    """Return the tabs of the bond pages. `current` is the URL name of the page that is shown."""
    own = [
        (_("Bond series"), "bonds:list"),
        (_("Interest and exchange rates"), "bonds:rates"),
        (_("Zero curves"), "bonds:curves"),
    ]
    return {"tabs": [*own, *extensions.tabs], "current": current}
