"""An edition's way from draft through review to published."""

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone

from core.accounts.models import MAY_LOG_IN, User
from core.accounts.roles import Role, has_role
from core.audit.log import Actor, record
from core.errors import InputError, Problem
from core.messages import Message, msg
from core.webhooks.models import Event
from core.webhooks.services import announce
from tables.drafts import actor_name, editions_locked
from tables.models import PENDING, Edition, SinglePublisher, Status


def submit(edition: Edition, *, actor: Actor) -> None:
    _move(edition, [Status.DRAFT], Status.REVIEW, "edition.submitted", actor)


def send_back(edition: Edition, *, actor: Actor, comment: str = "") -> None:
    _move(edition, [Status.REVIEW], Status.DRAFT, "edition.returned", actor, comment=comment)


def discard(edition: Edition, *, actor: Actor, comment: str = "") -> None:
    _move(edition, PENDING, Status.DISCARDED, "edition.discarded", actor, comment=comment)


def would_supersede(edition: Edition) -> Edition | None:
    """Return the published edition of the same day, which publishing this one would correct."""
    return Edition.objects.current().filter(valid_from=edition.valid_from).exclude(pk=edition.pk).first()


def standing(edition: Edition) -> Message:
    """Return a sentence with the edition's status."""
    if edition.is_pending:
        return msg("{title} (no. {id}) awaits review.", title=edition.title, id=edition.pk)
    if edition.supersedes_id:
        return msg(
            "{title} (no. {id}) is published, and supersedes no. {old}.",
            title=edition.title,
            id=edition.pk,
            old=edition.supersedes_id,
        )
    if edition.is_published:
        return msg("{title} (no. {id}) is published.", title=edition.title, id=edition.pk)
    return msg("{title} (no. {id}) is discarded.", title=edition.title, id=edition.pk)


def why_not_publisher(edition: Edition, user: User) -> Message | None:
    if not has_role(user, Role.PUBLISHER):
        return msg("Only a publisher can publish an edition.")
    if edition.built_by_id != user.pk or may_publish_own():
        return None
    if has_other_publisher(user):
        return msg("You built this edition, so another publisher must publish it.")
    return msg(
        "You built this edition, so another publisher must publish it, and there is none yet. On the front "
        "page a superuser can add one, or choose to do without."
    )


def has_other_publisher(user: User) -> bool:
    publishers = User.objects.filter(Q(is_publisher=True) | Q(is_superuser=True), MAY_LOG_IN)
    return publishers.exclude(pk=user.pk).exists()


def may_publish_own() -> bool:
    """Return whether one person may both build and publish.

    The operator's setting or a superuser's choice can allow it.
    """
    return settings.PUBLISH_OWN_EDITIONS or SinglePublisher.objects.exists()


@transaction.atomic
def choose_single_publisher(single: bool, *, actor: Actor) -> None:
    if single == SinglePublisher.objects.exists():
        return
    if single:
        SinglePublisher.objects.create()
    else:
        SinglePublisher.objects.all().delete()
    record("publishing.single_allowed" if single else "publishing.second_required", actor=actor)


def publish(edition: Edition, *, user: User, reason: str = "", supersedes_id: int | None = None) -> None:
    """Publish a reviewed edition. `supersedes_id` is the edition that the user was told it corrects."""
    with editions_locked():
        _require(edition, [Status.REVIEW])
        if refusal := why_not_publisher(edition, user):
            raise InputError(Problem(refusal, code="not_allowed"))
        old = would_supersede(edition)
        if (old.pk if old else None) != supersedes_id:
            message = msg(
                "Another edition of {day:date} was published while you were reviewing. Review this one "
                "against it.",
                day=edition.valid_from,
            )
            raise InputError(Problem(message, code="conflict"))
        _publish(edition, old, user, reason)


def publish_as_operator(edition: Edition, *, reason: str = "") -> None:
    """Publish from the command line, without a review. One that is published already is left so."""
    with editions_locked():
        _require(edition, [*PENDING, Status.PUBLISHED])
        if not edition.is_published:
            _publish(edition, would_supersede(edition), None, reason)


def _publish(edition: Edition, old: Edition | None, actor: Actor, reason: str) -> None:
    reason = reason.strip()
    if old and not reason:
        message = msg(
            "An edition of {day:date} is already published. To correct it, give a reason.", day=old.valid_from
        )
        raise InputError(Problem(message, code="reason_required", field="reason"))
    # Later than every earlier publication even if a clock is behind: polling lenders rely on it.
    now, last = timezone.now(), Edition.objects.aggregate(last=Max("published_at"))["last"]
    edition.published_at = max(now, last + timedelta(microseconds=1)) if last else now
    edition.published_by_name = actor_name(actor)
    edition.status = Status.PUBLISHED
    edition.supersedes = old
    edition.reason = reason if old else ""
    edition.save()
    record("edition.published", actor=actor, subject=edition, digest=edition.digest, reason=reason)
    _announce(Event.EDITION_PUBLISHED, edition, supersedes=old.pk if old else None)
    if old:
        record("edition.superseded", actor=actor, subject=old, by=edition.pk, reason=reason)
        _announce(Event.EDITION_SUPERSEDED, old, superseded_by=edition.pk)


def _announce(event: Event, edition: Edition, **links: int | None) -> None:
    facts = {
        name: getattr(edition, name) for name in ("id", "valid_from", "extraordinary", "made_up", "digest")
    }
    announce(event, facts | links, to="all")


def _move(
    edition: Edition, allowed: list[Status], status: Status, action: str, actor: Actor, comment: str = ""
) -> None:
    with editions_locked():
        _require(edition, allowed)
        edition.status = status
        edition.save(update_fields=["status"])
        record(action, actor=actor, subject=edition, **({"comment": comment} if comment else {}))


def _require(edition: Edition, allowed: list[Status]) -> None:
    edition.refresh_from_db()
    if edition.status not in allowed:
        message = msg(
            "That cannot be done, as the edition's status is now “{status}”.",
            status=edition.get_status_display(),
        )
        raise InputError(Problem(message, code="conflict"))
