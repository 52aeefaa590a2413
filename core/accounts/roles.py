"""Who may do what."""

import enum
import functools
from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase

View = Callable[..., HttpResponseBase]


class Role(enum.Enum):
    OFFICER = "is_officer"
    TABLE_ADMIN = "is_table_admin"
    PUBLISHER = "is_publisher"


ADMINISTRATORS = (Role.TABLE_ADMIN, Role.PUBLISHER)


def has_role(user: Any, *roles: Role) -> bool:
    """Return whether the user has any of the roles. A superuser has them all."""
    return bool(user.is_active and (user.is_superuser or any(getattr(user, r.value) for r in roles)))


def role_required(*roles: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @functools.wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not has_role(request.user, *roles):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return guarded

    return decorate


# As the command line and the audit log spell them, each with its field on the user.
ROLE_FIELDS = {
    "officer": Role.OFFICER.value,
    "table-admin": Role.TABLE_ADMIN.value,
    "publisher": Role.PUBLISHER.value,
    "superuser": "is_superuser",
}


def role_names(user: Any) -> list[str]:
    return [name for name, field in ROLE_FIELDS.items() if getattr(user, field)]
