"""Making and changing users and institutions, with each act in the audit log."""

import secrets

from django.db import transaction
from django.db.models import QuerySet

from core.accounts import lockout
from core.accounts.models import Institution, Provider, User
from core.accounts.roles import role_names
from core.audit.log import Actor, record
from core.validation import check_model

# What decides who comes in through a provider, and with which roles.
_PROVIDER_TERMS = ("is_active", "issuer", "client_id", "groups_claim", *Provider.GROUP_FIELDS.values())


def end_sessions(users: QuerySet[User]) -> str:
    """End the users' sessions and reset links for good. Returns their new `session_salt`."""
    salt = secrets.token_hex(16)
    users.update(session_salt=salt)
    return salt


@transaction.atomic
def save_institution(institution: Institution, *, actor: Actor) -> None:
    check_model(institution)
    action = "institution.changed" if institution.pk else "institution.created"
    if Institution.objects.filter(pk=institution.pk, is_active=not institution.is_active).exists():
        action = "institution.reactivated" if institution.is_active else "institution.deactivated"
        end_sessions(institution.user_set.all())
    institution.save()
    record(action, actor=actor, subject=institution)


@transaction.atomic
def save_provider(provider: Provider, *, actor: Actor) -> None:
    """Save the provider and log the change.

    If its terms change, its users are logged out, and get their roles anew when they sign on.
    """
    check_model(provider)
    action = "provider.changed" if provider.pk else "provider.created"
    terms = {name: getattr(provider, name) for name in _PROVIDER_TERMS}
    if not Provider.objects.filter(pk=provider.pk, **terms).exists():
        end_sessions(provider.institution.user_set.exclude(subject=""))
    provider.save()
    record(action, actor=actor, subject=provider, takes_over_users=provider.takes_over_users, **terms)


def institution_named(name: str, *, actor: Actor) -> tuple[Institution, bool]:
    """Find or make the institution with that name, ignoring capitals. Return it and whether it is new."""
    name = " ".join(name.split())
    # Compared here, because SQLite knows the capitals of ASCII alone and would miss Æ, Ø and Å.
    for known in sorted(Institution.objects.all(), key=lambda known: known.name != name):
        if known.name.casefold() == name.casefold():
            return known, False
    institution = Institution(name=name)
    save_institution(institution, actor=actor)
    return institution, True


@transaction.atomic
def save_user(user: User, *, actor: Actor) -> None:
    check_model(user)
    action = "user.changed" if user.pk else "user.created"
    # At reactivation too, for a user who was deactivated in another way than this.
    if (stored := User.objects.filter(pk=user.pk).first()) and stored.may_log_in != user.may_log_in:
        user.session_salt = end_sessions(User.objects.filter(pk=user.pk))
    user.save()
    record(
        action,
        actor=actor,
        subject=user,
        institution=user.institution and user.institution.name,
        roles=role_names(user),
        email=user.email,
        active=user.is_active,
    )


@transaction.atomic
def password_was_set(user: User, *, actor: Actor) -> None:
    """Record a new password, which makes the user a local one.

    If someone else chose the password, the user must change it.
    """
    user.must_change_password = actor != user
    user.issuer = user.subject = ""
    user.save(update_fields=["must_change_password", "issuer", "subject"])
    # Guesses at the old password no longer count. Guesses at a code do, or each reset link would buy more.
    if actor != user or not user.has_second_factor:
        lockout.forget_failures(user)
    record("user.password_set", actor=actor, subject=user)


@transaction.atomic
def unlock(user: User, *, actor: Actor) -> None:
    if lockout.forget_failures(user):
        record("user.unlocked", actor=actor, subject=user)
