"""The demo's made-up lender and its logins."""

import secrets
from typing import NamedTuple

from django.contrib.auth.hashers import make_password

from core.accounts.models import Institution, SecondFactor, User

INSTITUTION = "Demo Realkredit (fiktiv)"

ROLES = {
    "officer": {"is_officer": True},
    "administrator": {"is_table_admin": True, "is_staff": True},
    "publisher": {"is_publisher": True, "is_staff": True},
    "superuser": {"is_superuser": True, "is_staff": True},
}


def institution() -> Institution:
    return Institution.objects.get_or_create(name=INSTITUTION)[0]


class Password(NamedTuple):
    text: str
    hashed: str


def new_password() -> Password:
    text = secrets.token_urlsafe(9)
    return Password(text, make_password(text))


def create_logins(password: Password | None = None) -> str:
    """Make the users, all with this password or a new random one, and return its text."""
    password = password or new_password()
    # Whatever was tried out in the last run, the printed logins must work.
    common = {"institution": institution(), "password": password.hashed, "is_active": True}
    common |= {"must_change_password": False, "issuer": "", "subject": ""}
    Institution.objects.filter(name=INSTITUTION).update(is_active=True)
    SecondFactor.objects.filter(user__username__in=ROLES).delete()
    for name, roles in ROLES.items():
        User.objects.update_or_create(username=name, defaults=common | roles)
    return password.text
