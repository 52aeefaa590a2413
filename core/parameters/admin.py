"""Every parameter with its shipped and entered values, and the form that adds one."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core import formats
from core.accounts.admin_access import RoleAdmin, acting_user
from core.accounts.roles import Role
from core.errors import InputError
from core.intake.dates import parse_date
from core.intake.numbers import parse_amount, parse_rate
from core.messages import Message, active_language
from core.parameters import store
from core.parameters.dated import Parameter, ParameterValues, Unit
from core.parameters.models import EnteredValue
from core.parameters.registry import PARAMETERS


def _choices() -> list[tuple[str, str]]:
    return [("", "–"), *((name, str(parameter.label)) for name, parameter in PARAMETERS.items())]


class _ValueForm(forms.ModelForm):
    name = forms.ChoiceField(label=_("Parameter"), choices=_choices)
    valid_from = forms.CharField(label=_("In force from"), help_text=_("Day first, as in 01-01-2027."))
    value = forms.CharField(
        label=_("Value"), help_text=_("In the unit that the list shows: kroner, per cent or points.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["valid_from"] = f"{self.instance.valid_from:%d-%m-%Y}"
            self.initial["value"] = formats.number(self.instance.value, active_language())

    def clean_valid_from(self) -> date:
        return self._read("valid_from", parse_date)

    def clean_value(self) -> Decimal | None:
        parameter = PARAMETERS.get(self.cleaned_data.get("name", ""))
        if parameter is None:
            raise forms.ValidationError(_("Choose the parameter first."))

        def parse(text: str) -> Decimal:
            value = parse_amount(text) if parameter.unit is Unit.KRONER else parse_rate(text)
            parameter.check(value)
            return value

        return self._read("value", parse)

    def _read(self, field: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parse(self.cleaned_data[field])
        except InputError as error:
            raise forms.ValidationError([str(problem.message) for problem in error.problems]) from error


@dataclass(frozen=True)
class _Row:
    valid_from: date | None
    value: Message
    source: Message | str
    in_force: bool
    entered_id: int | None


def _rows(parameter: Parameter, values: ParameterValues, ids: dict[tuple[str, date], int]) -> list[_Row]:
    history = values.history(parameter)
    today = timezone.localdate()
    current = next((dated for dated in reversed(history) if dated.valid_from <= today), None)
    return [
        _Row(
            valid_from=None if dated.valid_from == date.min else dated.valid_from,
            value=parameter.describe(dated.value),
            source=dated.source,
            in_force=dated is current,
            entered_id=ids.get((parameter.name, dated.valid_from)),
        )
        for dated in reversed(history)
    ]


@admin.register(EnteredValue)
class EnteredValueAdmin(RoleAdmin):
    change_roles = (Role.TABLE_ADMIN,)
    form = _ValueForm
    fields = ("name", "valid_from", "value", "source")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        values = store.load()
        ids = {(row.name, row.valid_from): row.pk for row in EnteredValue.objects.all()}
        context = {
            **self.admin_site.each_context(request),
            "title": _("Parameters"),
            "opts": self.opts,
            "may_change": self.has_change_permission(request),
            "parameters": [(parameter, _rows(parameter, values, ids)) for parameter in PARAMETERS.values()],
        }
        return TemplateResponse(request, "admin/parameters/overview.html", context)

    def save_model(self, request: HttpRequest, obj: EnteredValue, form: Any, change: bool) -> None:
        store.save(obj, actor=acting_user(request))

    def delete_model(self, request: HttpRequest, obj: EnteredValue) -> None:
        store.remove(obj, actor=acting_user(request))
