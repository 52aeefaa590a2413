"""Making and changing users and institutions, with each act in the audit log."""

from django.db import transaction

from core.accounts import lockout
from core.accounts.models import Institution, User
from core.accounts.roles import role_names
from core.audit.log import Actor, record
from core.validation import check_model


@transaction.atomic
def save_institution(institution: Institution, *, actor: Actor) -> None:
    check_model(institution)
    action = "institution.changed" if institution.pk else "institution.created"
    institution.save()
    record(action, actor=actor, subject=institution)


def institution_named(name: str, *, actor: Actor) -> tuple[Institution, bool]:
    """The institution of that name in any capitals, made if there is none, and whether it is new."""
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
    """Failed logins were guesses at the old password, so they no longer count."""
    lockout.forget_failures(user)
    record("user.password_set", actor=actor, subject=user)


@transaction.atomic
def unlock(user: User, *, actor: Actor) -> None:
    if lockout.forget_failures(user):
        record("user.unlocked", actor=actor, subject=user)
