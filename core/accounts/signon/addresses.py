"""The addresses that a provider may have."""

from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

DISCOVERY_PATH = "/.well-known/openid-configuration"
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def is_safe(address: object, issuer: str) -> bool:
    """Return whether secrets may be sent to the address.

    Plain HTTP is only for a provider on this machine.
    """
    try:
        parts = urlsplit(str(address))
        if not parts.hostname or parts.port == 0 or "@" in parts.netloc:
            return False
    except ValueError:
        return False
    is_here = parts.hostname in _LOOPBACK and urlsplit(issuer).hostname in _LOOPBACK
    return parts.scheme == "https" or (parts.scheme == "http" and is_here)


def check_issuer(issuer: str) -> None:
    if not is_safe(issuer, issuer) or any(part in issuer for part in ("?", "#", " ", DISCOVERY_PATH)):
        raise ValidationError(_("Give an address like https://login.lender.example/realms/staff."))
