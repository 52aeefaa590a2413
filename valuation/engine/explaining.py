"""An explanation whose sentences are put together only if someone reads it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from core.messages import Message

# A function that words a step, and then the figures that the calculation had at that step.
Deferred = tuple[Callable[..., Iterable[Message]], *tuple[Any, ...]]
Step = Message | Deferred


def sentences(steps: Iterable[Step]) -> Iterator[Message]:
    for step in steps:
        if isinstance(step, Message):
            yield step
        else:
            yield from step[0](*step[1:])
