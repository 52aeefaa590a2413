"""Forms that read typed values, and show a service's problems by their fields."""

from collections.abc import Callable
from typing import Any

from django import forms

from core.errors import InputError


class TypedField(forms.CharField):
    """A form field that reads a value as people type it, whatever the language of the page."""

    def __init__(self, parse: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self.parse = parse

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.parse(text) if text else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class ProblemForm(forms.Form):
    use_required_attribute = False
    # The field to which a problem belongs, where the service calls it something else.
    field_names: dict[str | None, str] = {}

    def add_problems(self, error: InputError) -> None:
        for problem in error.problems:
            name = self.field_names.get(problem.field, problem.field)
            self.add_error(name if name in self.fields else None, str(problem.message))
