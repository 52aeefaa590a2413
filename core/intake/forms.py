"""Choosing a file, and saying how it is to be read."""

from itertools import islice
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import TypedField
from core.intake.columns import Column
from core.intake.dates import parse_date
from core.intake.headers import Table, likeliest_table
from core.intake.limits import MAX_FILE_BYTES
from core.intake.models import Upload
from core.intake.registry import importers, in_listing_order
from core.intake.services import columns_of, format_of
from core.intake.sources import Source
from core.intake.text import quoted

_MAX_CHOOSABLE_COLUMNS = 100


def _kinds() -> list[tuple[str, str]]:
    return [(importer.kind, str(importer.title)) for importer in in_listing_order()]


class _ReadingForm(forms.Form):
    kind = forms.ChoiceField(label=_("Kind of data"), choices=lambda: [("", gettext("Choose…")), *_kinds()])
    date = TypedField(
        parse_date,
        label=_("Date of the data"),
        required=False,
        help_text=_("Only for a file without dates in it. Like 31-12-2025."),
        widget=forms.TextInput({"autocomplete": "off"}),
    )


class UploadForm(_ReadingForm):
    file = forms.FileField(
        label=_("File"),
        help_text=_("CSV, XLSX or XML, up to 100 MB."),
        widget=forms.FileInput({"data-max-bytes": MAX_FILE_BYTES}),
    )
    kind = forms.ChoiceField(
        label=_("Kind of data"),
        required=False,
        choices=lambda: [("", gettext("Recognise it from the file")), *_kinds()],
    )


class ChoicesForm(_ReadingForm):
    """The kind, the date and, for a file that is read by its columns, what each of them is."""

    create_series = forms.BooleanField(
        label=_("Register series from the terms in the price list"),
        required=False,
        help_text=_("Terms that have been stated for a series are never overwritten."),
    )

    def __init__(self, upload: Upload, source: Source, data: Any = None) -> None:
        super().__init__(
            data, initial={"kind": upload.kind, "date": upload.date and f"{upload.date:%d-%m-%Y}"}
        )
        self.upload = upload
        self.table: Table | None = None
        self.columns: list[Column] = []
        importer = importers().get(upload.kind)
        self.initial["create_series"] = upload.create_series
        if not (importer and importer.can_create_series):
            del self.fields["create_series"]
        if importer and not importer.takes_date and not upload.date:
            del self.fields["date"]
        if importer and importer.columns and (upload.chosen or not format_of(importer, source)):
            self.columns = columns_of(importer, upload.date)
            self.table = likeliest_table(source, self.columns, upload.chosen)
        choices = [("", gettext("Leave out")), *((c.name, c.label) for c in self.columns)]
        for position, (header, name) in enumerate(self._headers()):
            field = forms.ChoiceField(label=header, choices=choices, initial=name or "", required=False)
            self.fields[f"column_{position}"] = field

    def _headers(self) -> list[tuple[str, str | None]]:
        pairs = zip(self.table.headers, self.table.names, strict=True) if self.table else ()
        return list(islice(pairs, _MAX_CHOOSABLE_COLUMNS))

    def chooser(self) -> list[dict[str, Any]]:
        """Return for each of the file's columns its field, its first values and whether it is unknown."""
        if not self.table:
            return []
        rows = [cells for number, cells in self.table.grid.top() if number > self.table.header_row]
        return [
            {
                "field": self[f"column_{position}"],
                "samples": [quoted(cells[position], 24) for cells in rows if any(cells[position:][:1])][:3],
                "unknown": header in self.table.unknown,
            }
            for position, (header, _name) in enumerate(self._headers())
        ]

    def missing(self) -> list[str]:
        return [column.label for column in self.table.missing] if self.table else []

    def chosen(self) -> dict[str, str]:
        """Return the user's choices of columns that differ from the headers. A change of kind clears them."""
        if self.cleaned_data["kind"] != self.upload.kind:
            return {}
        return self.upload.chosen | {
            header: choice
            for position, (header, name) in enumerate(self._headers())
            if (choice := self.cleaned_data[f"column_{position}"]) != (name or "")
        }
