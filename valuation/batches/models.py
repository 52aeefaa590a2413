import json
import zlib
from typing import Any

from django.db import models
from django.urls import reverse

from core.messages import Message


def pack(data: object) -> bytes:
    return zlib.compress(json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(), 3)


def unpack(packed: bytes | memoryview) -> Any:
    return json.loads(zlib.decompress(packed))


class Batch(models.Model):
    """An uploaded file of sheets. Its job tells how far it is, and who began it when."""

    institution = models.ForeignKey("accounts.Institution", models.PROTECT, related_name="+")
    job = models.OneToOneField("jobs.Job", models.PROTECT, related_name="batch")
    file_name = models.CharField(max_length=255)
    digest = models.CharField(max_length=64)
    language = models.CharField(max_length=2)
    uploaded_by_name = models.CharField(max_length=200)
    single = models.BooleanField(default=False)
    stored_notices = models.JSONField(default=list)
    # This is set when the names have been erased from all its sheets.
    erased_at = models.DateTimeField(null=True)
    # This counts erasures of any of its sheets, so that a workbook begun before an erasure is not kept.
    erasures = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("batches:batch", args=[self.pk])

    @property
    def notices(self) -> list[Message]:
        return [Message.from_json(stored) for stored in self.stored_notices]


class BatchFile(models.Model):
    """A file of a batch: the upload until it is split, or the workbook of results once it is fetched."""

    class Role(models.TextChoices):
        UPLOAD = "upload"
        WORKBOOK = "workbook"

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="files", db_index=False)
    role = models.CharField(max_length=10, choices=Role)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["batch", "role"], name="one_file_for_each_role")]

    def __str__(self) -> str:
        return self.role


class Part(models.Model):
    """The sheets that one worker values in one go. The large fields are packed JSON."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="parts", db_index=False)
    # The number in the file, from 1, of its first sheet.
    first = models.PositiveIntegerField()
    sheets = models.PositiveIntegerField()
    warned = models.PositiveIntegerField(default=0)
    faulty = models.PositiveIntegerField(default=0)
    entries = models.BinaryField()
    summaries = models.BinaryField(null=True)
    results = models.BinaryField(null=True)
    # The number of nulls in `results`: sheets whose explanations are yet to be written out.
    unexplained = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["first"]
        constraints = [models.UniqueConstraint(fields=["batch", "first"], name="parts_do_not_overlap")]

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.first}"
