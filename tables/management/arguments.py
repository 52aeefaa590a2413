"""Reading the arguments that the table commands share."""

from core.errors import InputError
from core.messages import msg
from tables.models import Edition


def edition_by_number(number: int) -> Edition:
    edition = Edition.objects.filter(pk=number).first()
    if edition is None:
        raise InputError(msg("There is no edition with the number {id}.", id=number))
    return edition
