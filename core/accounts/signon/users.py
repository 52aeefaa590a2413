"""From a provider's claims to a user of the provider's own institution."""

import itertools
import re
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from core.accounts import services
from core.accounts.models import Provider, SecondFactor, User
from core.audit.log import SIGN_ON, record
from core.errors import InputError, Problem
from core.messages import msg


def claim(claims: dict[str, Any], name: str) -> Any:
    """Return the claim of that name, or else the one at that path, such as `realm_access.roles`."""
    if name in claims:
        return claims[name]
    first, _, rest = name.partition(".")
    return claim(claims[first], rest) if isinstance(claims.get(first), dict) else None


def user_for(provider: Provider, claims: dict[str, Any]) -> User:
    """Make or update the person's user, and return it. Raise InputError if they may not log in."""
    subject = claims["sub"]
    if not (isinstance(subject, str) and 0 < len(subject) <= 255 and subject.isprintable()):
        message = msg("The provider's proof of who you are is not valid ({cause}).", cause="sub")
        raise InputError(Problem(message, "sub"))
    groups = claim(claims, provider.groups_claim)
    # One group alone may come as a text, and not as a list.
    listed = groups if isinstance(groups, list) else [groups]
    roles = provider.roles_for({group for group in listed if isinstance(group, str)})
    user = _bring_up_to_date(provider, claims, roles)
    if user is None:
        message = (
            msg("The provider sent no groups in “{claim}”. Ask your superuser.", claim=provider.groups_claim)
            if groups is None
            else msg(
                "You are in no group that gives access here. Ask those who manage your institution's logins."
            )
        )
        raise InputError(Problem(message, "no_role"))
    return user


@transaction.atomic
def _bring_up_to_date(provider: Provider, claims: dict[str, Any], roles: dict[str, bool]) -> User | None:
    """Make or update the user from the claims, and return None for a person without a role.

    A user who had a role before loses it, and is logged out.
    """
    # The lock keeps two first sign-ons of one person from making two users.
    Provider.objects.select_for_update().order_by().get(pk=provider.pk)
    # No claim can reach beyond these users.
    own = User.objects.select_for_update().filter(institution=provider.institution, is_superuser=False)
    identity = {"issuer": provider.issuer, "subject": claims["sub"]}
    email, has_role = _email(claims), any(roles.values())

    user = own.filter(**identity).first()
    if user is None and not has_role:
        return None
    if user is None and provider.takes_over_users and email:
        matches = [u for u in own.exclude(issuer=provider.issuer) if u.email.lower() == email.lower()]
        user = matches[0] if len(matches) == 1 else None
    user = user or User(username=_free_name(claims), institution=provider.institution)
    if not user.may_log_in:
        raise InputError(
            Problem(msg("Your user has been deactivated here. Ask your superuser."), "deactivated")
        )

    if user.issuer != provider.issuer:
        user.set_unusable_password()
        user.must_change_password = False
        if user.pk:
            SecondFactor.objects.filter(user=user).delete()
            record("user.taken_over", actor=SIGN_ON, subject=user, issuer=provider.issuer)
    names = {"first_name": _text(claims, "given_name"), "last_name": _text(claims, "family_name")}
    wanted = identity | roles | names | {"email": User.objects.normalize_email(email)}
    if any(getattr(user, field) != value for field, value in wanted.items()):
        for field, value in wanted.items():
            setattr(user, field, value)
        services.save_user(user, actor=SIGN_ON)
    if not has_role:
        services.end_sessions(own.filter(pk=user.pk))
    return user if has_role else None


def _text(claims: dict[str, Any], name: str, most: int = 150) -> str:
    value = claims.get(name)
    return "".join(filter(str.isprintable, value)).strip()[:most] if isinstance(value, str) else ""


def _email(claims: dict[str, Any]) -> str:
    """Return the e-mail address, or "" if the provider gives none or says that it is not verified."""
    email = _text(claims, "email", 254)
    try:
        validate_email(email)
    except ValidationError:
        return ""
    return email if claims.get("email_verified", True) in (True, "true") else ""


def _free_name(claims: dict[str, Any]) -> str:
    """Return a user name that is not in use, adding a number if the wanted one is taken.

    The name is only shown, and never used to find the user.
    """
    given = _text(claims, "preferred_username") or _text(claims, "upn") or _email(claims) or claims["sub"]
    wanted = re.sub(r"[^\w.@+-]+", "-", User.normalize_username(given))[:140]
    names = itertools.chain([wanted], (f"{wanted}-{number}" for number in itertools.count(2)))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
