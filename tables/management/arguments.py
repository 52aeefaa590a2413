"""What the table commands do alike with their arguments."""

from core.errors import InputError
from core.messages import msg
from tables import publishing
from tables.models import Edition


def edition_by_number(number: int) -> Edition:
    edition = Edition.objects.filter(pk=number).first()
    if edition is None:
        raise InputError(msg("There is no edition with the number {id}.", id=number))
    return edition


def publish(edition: Edition, reason: str) -> None:
    try:
        publishing.publish_as_operator(edition, reason=reason)
    except InputError as error:
        (problem,) = error.problems
        if problem.field != "reason":
            raise
        advice = msg("The draft is kept. Run: publish_tables {id} --reason REASON", id=edition.pk)
        raise InputError(problem.message, advice) from None
