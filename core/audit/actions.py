"""What the log's actions are called on screen. One that is not listed shows its code."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "api_key.changed": _("API key changed"),
    "api_key.created": _("API key made"),
    "api_key.revoked": _("API key revoked"),
    "institution.changed": _("Institution changed"),
    "institution.created": _("Institution made"),
    "parameter.added": _("Parameter value added"),
    "parameter.changed": _("Parameter value changed"),
    "parameter.removed": _("Parameter value removed"),
    "user.changed": _("User changed"),
    "user.created": _("User made"),
    "user.locked_out": _("User locked out"),
    "user.password_set": _("Password changed"),
    "user.unlocked": _("User unlocked"),
}


def label(action: str) -> str:
    return str(LABELS.get(action, action))
