"""Records that are typed in. They become a small file, so that they pass the checks of any import."""

import csv
import io
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from core.audit.log import record
from core.errors import InputError
from core.forms import ProblemForm, TypedField
from core.intake.models import Import
from core.intake.registry import importer_of
from core.intake.services import import_file
from core.intake.sources import Source
from core.messages import Message, msg


@transaction.atomic
def import_typed(kind: str, rows: Sequence[Mapping[str, Any]], *, actor: Any) -> Import:
    """Import parsed values by column name. The audit log gets them, and what they replaced."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", quoting=csv.QUOTE_ALL)
    writer.writerows([list(rows[0]), *(map(_written, row.values()) for row in rows)])
    done = import_file(kind, Source(str(msg("Typed in")), text.getvalue().encode("utf-8-sig")), actor=actor)
    if done.new or done.changed:
        record("market_data.typed", actor=actor, subject=done, kind=kind, rows=rows, changes=_changes(done))
    return done


def _written(value: Any) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)


def _changes(done: Import) -> list[Message]:
    return [
        Message("{name}: {old} → {new}", name=name, old=old, new=new)
        for example in done.examples
        if example["state"] == "changed"
        for name, old, new in example["fields"]
    ]


def cell(kind: str, name: str, label: Any, **options: Any) -> TypedField:
    """Return a form field that is parsed like a cell in the column `name` of this kind of file."""

    def parse(text: str) -> Any:
        return next(column for column in importer_of(kind).columns if column.name == name).parse(text)

    return TypedField(parse, label=label, **options)


class RecordForm(ProblemForm):
    """One row of a kind of file. Its fields are named as the columns."""

    kind_of_data: str
    title: Any
    explanation: Any = ""

    def row(self) -> dict[str, Any]:
        return dict(self.cleaned_data)

    def get_initial_for_field(self, field: Any, field_name: str) -> Any:
        """Return a stored value as a user would type it."""
        value = super().get_initial_for_field(field, field_name)
        if isinstance(value, Decimal):
            return Message("{value:number}", value=value) if abs(value) < 1000 else f"{value:f}"
        return f"{value:%d-%m-%Y}" if isinstance(value, date) else value


def entry_page(request: HttpRequest, form: RecordForm, back: str) -> HttpResponse:
    """Show the form, or store it and go to `next` in the address, else `back`."""
    asked = request.GET.get("next", "")
    following = asked if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None) else ""
    if form.is_valid():
        try:
            done = import_typed(form.kind_of_data, [form.row()], actor=request.user)
        except InputError as error:
            form.add_problems(error)
        else:
            messages.success(request, str(_outcome(done)))
            for notice in done.notices:
                # A notice may begin with a row and a column of the file, which the user has never seen.
                messages.warning(request, str(notice.values["what"] if "where" in notice.values else notice))
            return redirect(following or back)
    return render(request, "intake/typed.html", {"form": form, "back": following or back})


def _outcome(done: Import) -> Message:
    if done.changed:
        return msg("The correction is saved. {changes}.", changes=_changes(done))
    return msg("It is saved.") if done.new else msg("All of this is stored already.")
