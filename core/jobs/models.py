from datetime import timedelta

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.errors import Problem
from core.jobs.registry import HANDLERS
from core.messages import Message


class State(models.TextChoices):
    QUEUED = "queued", pgettext_lazy("job", "Queued")
    RUNNING = "running", pgettext_lazy("job", "Running")
    WAITING = "waiting", pgettext_lazy("job", "Running in parts")
    SUCCEEDED = "succeeded", pgettext_lazy("job", "Done")
    FAILED = "failed", pgettext_lazy("job", "Failed")


class Stage(models.TextChoices):
    """Which of the handler's functions the row is to run."""

    START = "start"
    CHUNK = "chunk"
    FINISH = "finish"


class Job(models.Model):
    name = models.CharField(max_length=100)
    key = models.CharField(max_length=200, blank=True)
    stored_title = models.JSONField(null=True)
    params = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="jobs"
    )
    # PROTECT, since a job without an institution is one that administrators may see.
    institution = models.ForeignKey(
        "accounts.Institution", null=True, on_delete=models.PROTECT, related_name="jobs"
    )
    parent = models.ForeignKey("self", null=True, on_delete=models.CASCADE, related_name="chunks")

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.START)
    attempts = models.PositiveSmallIntegerField(default=0)
    lease = models.UUIDField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    sent_at = models.DateTimeField(null=True)

    done = models.PositiveBigIntegerField(default=0)
    total = models.PositiveBigIntegerField(default=0)
    result = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    stored_problems = models.JSONField(default=list)

    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    scheduled_for = models.DateTimeField(null=True)
    mailed_at = models.DateTimeField(null=True)
    dismissed_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("job")
        verbose_name_plural = _("jobs")
        constraints = (
            models.UniqueConstraint(fields=("name", "key"), condition=~Q(key=""), name="job_key"),
            models.CheckConstraint(
                condition=Q(state=State.RUNNING, lease__isnull=False)
                | (~Q(state=State.RUNNING) & Q(lease__isnull=True)),
                name="job_leased_while_running",
            ),
        )
        indexes = (
            models.Index(fields=("state", "id"), name="job_state"),
            models.Index(fields=("heartbeat_at",), name="job_heartbeat"),
        )

    def __str__(self) -> str:
        return f"{self.name} #{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("jobs:detail", args=[self.pk])

    @property
    def title(self) -> Message | str:
        return Message.from_json(self.stored_title) if self.stored_title else self.name

    @property
    def succeeded(self) -> bool:
        return self.state == State.SUCCEEDED

    @property
    def failed(self) -> bool:
        return self.state == State.FAILED

    @property
    def finished(self) -> bool:
        return self.succeeded or self.failed

    @property
    def tone(self) -> str:
        """Return the style of the state's badge."""
        return "success" if self.succeeded else "error" if self.failed else "info"

    @property
    def percent(self) -> int | None:
        """Return the progress in per cent.

        It is None until the total is known, and 100 only when the job is done.
        """
        if self.succeeded:
            return 100
        return min(99, 100 * self.done // self.total) if self.total else None

    @property
    def seconds(self) -> float | None:
        if self.started_at and self.finished_at:
            return (self.finished_at - self.started_at).total_seconds()
        return None

    @property
    def waited_long(self) -> bool:
        return not self.started_at and timezone.now() - self.created_at > timedelta(seconds=15)

    @property
    def problems(self) -> list[Problem]:
        return [Problem.from_json(stored) for stored in self.stored_problems]

    @property
    def error(self) -> str:
        """Return why the job failed, in the active language; empty if it has not."""
        return "\n".join(str(problem) for problem in self.problems)

    @property
    def link(self) -> str | None:
        handler = HANDLERS.get(self.name)
        return handler.link(self) if self.succeeded and handler and handler.link else None

    @property
    def summary(self) -> Message | None:
        handler = HANDLERS.get(self.name)
        if self.succeeded and handler and handler.summary:
            return handler.summary(self.result)
        return None


class ScheduleMark(models.Model):
    """The day from which a schedule is read, which is how it catches up after downtime."""

    name = models.CharField(max_length=100, primary_key=True)
    day = models.DateField()

    def __str__(self) -> str:
        return f"{self.name} from {self.day}"
