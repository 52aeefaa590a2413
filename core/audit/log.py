"""Writing to the audit log, and reading a subject's history from it."""

import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model, QuerySet

from core.accounts.models import User
from core.audit.models import Entry
from core.messages import Message

OPERATOR = "operator"
SCHEDULE = "schedule"
SIGN_ON = "sign-on"

# A user, None for the operator at the command line, or a name such as SCHEDULE or an API key's.
Actor = User | str | None


class _Encoder(DjangoJSONEncoder):
    def default(self, o: Any) -> Any:
        return str(o) if isinstance(o, Message) else super().default(o)


def record(action: str, /, *, actor: Actor, subject: Model | str | None = None, **details: Any) -> Entry:
    """Log an act. Call it inside the act's transaction, so that both are stored or neither."""
    entry = Entry(
        action=action,
        actor=actor if isinstance(actor, User) else None,
        actor_name=actor.get_username() if isinstance(actor, User) else actor or OPERATOR,
        subject_name="" if subject is None else str(subject),
        details=json.loads(json.dumps(details, cls=_Encoder)),
    )
    if isinstance(subject, Model):
        entry.subject_type = subject._meta.label_lower
        entry.subject_id = str(subject.pk)
        entry.institution_id = getattr(subject, "institution_id", None)
    entry.save()
    return entry


def history(subject: Model) -> QuerySet[Entry]:
    """Return the log's entries about the subject, newest first."""
    return Entry.objects.filter(subject_type=subject._meta.label_lower, subject_id=str(subject.pk))
