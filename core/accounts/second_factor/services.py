"""Setting up, checking and removing a second factor."""

import hashlib
import re
import secrets
import time

from django.db import transaction
from django.utils.crypto import constant_time_compare

from core.accounts.models import SecondFactor, User
from core.accounts.services import end_sessions
from core.audit.log import Actor, record

STEP_SECONDS = 30
RECOVERY_CODES = 10
# Without the signs that are mistaken for each other on paper. Sixteen of them hold 79 bits.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


def step_of(key: str, code: str) -> int | None:
    """Return the half minute that the code is for, or None. A clock may be one step ahead or behind."""
    import pyotp

    now = int(time.time()) // STEP_SECONDS
    steps = (now + 1, now, now - 1)
    return next((s for s in steps if constant_time_compare(pyotp.HOTP(key).at(s), _plain(code))), None)


@transaction.atomic
def set_up(user: User, key: str, step: int) -> list[str]:
    """Store the key and end the sessions begun without it. Returns the recovery codes, this once."""
    codes = [
        "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))
        for _ in range(RECOVERY_CODES)
    ]
    stored = {"key": key, "last_step": step, "recovery_digests": [_digest(code) for code in codes]}
    SecondFactor.objects.update_or_create(user=user, defaults=stored)
    user.session_salt = end_sessions(User.objects.filter(pk=user.pk))
    record("user.second_factor_set_up", actor=user, subject=user)
    return codes


@transaction.atomic
def use_code(user: User, code: str) -> bool:
    """Use up a code from the app or a recovery code, and return whether it was valid. Each works once."""
    factor = SecondFactor.objects.select_for_update().filter(user=user).first()
    if factor is None:
        return False
    step = step_of(factor.key, code)
    if step is not None and step > factor.last_step:
        factor.last_step = step
    elif _digest(code) in factor.recovery_digests:
        factor.recovery_digests.remove(_digest(code))
        record("user.recovery_code_used", actor=user, subject=user, left=len(factor.recovery_digests))
    else:
        return False
    factor.save()
    return True


@transaction.atomic
def remove(user: User, *, actor: Actor) -> bool:
    """Remove the user's second factor, and return False if there was none.

    The user's sessions end, since one may be on the phone that was lost.
    """
    if not SecondFactor.objects.filter(user=user).delete()[0]:
        return False
    user.session_salt = end_sessions(User.objects.filter(pk=user.pk))
    record("user.second_factor_removed", actor=actor, subject=user)
    return True


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


def _digest(code: str) -> str:
    return hashlib.sha256(_plain(code).encode()).hexdigest()
