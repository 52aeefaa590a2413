"""What each app declares in its `jobs.py`: handlers by name, and when they are due."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from django.core.exceptions import ImproperlyConfigured

from core.lazy import Discovered
from core.messages import Message

if TYPE_CHECKING:
    from core.jobs.context import JobContext
    from core.jobs.models import Job

COPENHAGEN = ZoneInfo("Europe/Copenhagen")

Params = dict[str, Any]
Step = Callable[["JobContext"], Any]
Title = Message | Callable[[Params], Message]
Link = Callable[["Job"], str]


@dataclass(frozen=True)
class Handler:
    start: Step
    title: Title
    chunk: Step | None = None
    finish: Step | None = None
    link: Link | None = None
    summary: Callable[[Any], Message] | None = None
    ended: Callable[["Job"], None] | None = None

    def title_for(self, params: Params) -> Message:
        return self.title if isinstance(self.title, Message) else self.title(params)


@dataclass(frozen=True)
class Run:
    """One run of a schedule. The key makes it happen once; the time is Copenhagen's."""

    key: str
    day: date
    at: time = time(6)
    params: Params = field(default_factory=dict)

    @property
    def due_at(self) -> datetime:
        return datetime.combine(self.day, self.at, COPENHAGEN)


Schedule = Callable[[date, date], Iterable[Run]]

HANDLERS = Discovered[Handler]("jobs")
SCHEDULES = Discovered[Schedule]("jobs")
SWEEPS = Discovered[Callable[[], None]]("jobs")


def handler(
    name: str,
    *,
    title: Title,
    chunk: Step | None = None,
    finish: Step | None = None,
    link: Link | None = None,
    summary: Callable[[Any], Message] | None = None,
    ended: Callable[["Job"], None] | None = None,
) -> Callable[[Step], Step]:
    """Register the decorated function as the work of jobs called `name`.

    `chunk` and `finish` are the later steps of a job that fans out. For a job that has
    succeeded, `link` gives the address of what it made and `summary` words its result.
    `ended` is called in the transaction in which the whole job succeeds or fails.
    """

    def register(start: Step) -> Step:
        if name in HANDLERS.declared:
            raise ImproperlyConfigured(f"Two job handlers are called {name!r}.")
        HANDLERS.declared[name] = Handler(start, title, chunk, finish, link, summary, ended)
        return start

    return register


def schedule(name: str) -> Callable[[Schedule], Schedule]:
    """Register a function that lists the runs of handler `name` from one day to another.

    Both days are included. Runs that it lists outside the span are ignored.
    """

    def register(runs: Schedule) -> Schedule:
        if name in SCHEDULES.declared:
            raise ImproperlyConfigured(f"The job {name!r} has two schedules.")
        SCHEDULES.declared[name] = runs
        return runs

    return register


def on_sweep(queue_due: Callable[[], None]) -> Callable[[], None]:
    """Register a function that queues what has fallen due. Each sweep calls it, in any process."""
    SWEEPS.declared[f"{queue_due.__module__}.{queue_due.__name__}"] = queue_due
    return queue_due
