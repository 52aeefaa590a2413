"""The record of each import, and files that wait for someone to confirm them."""

import re
import uuid
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.audit.triggers import refuse_changes
from core.errors import Problem
from core.intake import previews
from core.intake.registry import importers
from core.intake.runs import Run
from core.messages import Message, msg


class Import(models.Model):
    kind = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    size_bytes = models.PositiveBigIntegerField()
    digest = models.CharField(max_length=64, db_index=True)
    date = models.DateField(null=True, blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    at = models.DateTimeField(default=timezone.now)
    new = models.PositiveIntegerField()
    changed = models.PositiveIntegerField()
    unchanged = models.PositiveIntegerField()
    details = models.JSONField(default=dict)
    stored_link = models.CharField(max_length=255, blank=True, db_column="link")  # as `Run.link`
    sender = models.CharField(max_length=255, blank=True)  # the feed or the API key, where no user did it

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.kind}: {self.file_name}"

    def get_absolute_url(self) -> str:
        return reverse("intake:import", args=[self.pk])

    @classmethod
    def of(cls, kind: str, run: Run) -> Self:
        changes = run.changes
        details: dict[str, Any] = {
            "notices": [notice.to_json() for notice in run.notices],
            "examples": changes.examples,
            "first_rows": run.first_rows,
        }
        is_named = isinstance(run.actor, str)
        return cls(
            kind=kind,
            file_name=run.source.name,
            size_bytes=len(run.source.data),
            digest=run.source.digest,
            date=run.date,
            user=None if is_named else run.actor,
            new=changes.new,
            changed=changes.changed,
            unchanged=changes.unchanged,
            details=details,
            stored_link=run.link,
            sender=run.actor if is_named else "",
        )

    @property
    def link(self) -> str:
        """Return the path of the page that shows what was imported, or "" if there is none."""
        is_name = re.fullmatch(r"\w+:\w+", self.stored_link)
        return reverse(self.stored_link) if is_name else self.stored_link

    @link.setter
    def link(self, path: str) -> None:
        self.stored_link = path

    @property
    def title(self) -> Message | str:
        importer = importers().get(self.kind)
        return importer.title if importer else self.kind

    @property
    def summary(self) -> Message:
        return msg(
            "{new:number} new, {changed:number} changed, {unchanged:number} unchanged",
            new=self.new,
            changed=self.changed,
            unchanged=self.unchanged,
        )

    @property
    def notices(self) -> list[Message]:
        return [Message.from_json(notice) for notice in self.details["notices"]]

    @property
    def first_rows(self) -> dict[str, Any] | None:
        """Return the first rows for display, or None if the format has no columns or no rows were stored."""
        importer, stored = importers().get(self.kind), self.details.get("first_rows")
        return (
            previews.worded(stored, (importer.columns or importer.figures) if importer else ())
            if stored
            else None
        )

    @property
    def examples(self) -> list[dict[str, Any]]:
        """Return the first changed records and then the first new ones, with their old and new values."""
        importer = importers().get(self.kind)
        columns = {column.name: column for column in importer.columns} if importer else {}
        labels = {**{name: c.label for name, c in columns.items()}, **(importer.labels if importer else {})}
        return [
            {
                "state": example["state"],
                "key": [Message.from_json(part) for part in example["key"]],
                "fields": [
                    (labels.get(n, n), *(previews.in_words(columns.get(n), value) for value in values))
                    for n, *values in example["fields"]
                ],
            }
            for example in sorted(self.details["examples"], key=lambda example: example["state"])
        ]


class Upload(models.Model):
    """An uploaded file. It is kept in the database, where a worker on another machine can reach it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    file_name = models.CharField(max_length=255)
    size_bytes = models.PositiveBigIntegerField()
    content = models.BinaryField()  # emptied once it is imported
    kind = models.CharField(max_length=40, blank=True)
    date = models.DateField(null=True, blank=True)
    chosen = models.JSONField(default=dict)
    create_series = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=1)  # of the choices above
    preview = models.JSONField(null=True, blank=True)
    job = models.ForeignKey("jobs.Job", models.SET_NULL, null=True, blank=True, related_name="+")
    result = models.OneToOneField(Import, models.CASCADE, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("intake:preview", args=[self.pk])

    @property
    def problems(self) -> list[Problem]:
        return [Problem.from_json(problem) for problem in (self.preview or {}).get("problems", [])]

    @property
    def expected(self) -> Import | None:
        """Return what importing would do, once the file has been checked and found sound."""
        return Import(**self.preview["expected"]) if self.preview and "expected" in self.preview else None


refuse_changes(Import, "The record of an import cannot be changed.")
