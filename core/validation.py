"""Turns Django's validation errors into the application's own."""

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model

from core.errors import InputError, Problem
from core.messages import msg


def check_model(instance: Model) -> None:
    """Raise InputError unless the instance passes its fields' and constraints' checks."""
    try:
        instance.full_clean()
    except ValidationError as error:
        raise InputError(
            *(
                Problem(msg("{text}", text=text), field=None if field == NON_FIELD_ERRORS else field)
                for field, texts in error.message_dict.items()
                for text in texts
            )
        ) from error
