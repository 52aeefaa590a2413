"""An explanation whose sentences are put together only if someone reads it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from core.messages import Message

# A function that makes the sentences of one step. `functools.partial` gives it the figures of that step.
Wording = Callable[[], Iterable[Message]]
# Programs written for 1.0.0 may instead pass a tuple of the function and its figures.
Deferred = tuple[Callable[..., Iterable[Message]], *tuple[Any, ...]]
Step = Message | Wording | Deferred


def sentences(steps: Iterable[Step]) -> Iterator[Message]:
    """Yield the sentences of an explanation. A step that is a function is called now to make them."""
    for step in steps:
        if isinstance(step, Message):
            yield step
        elif callable(step):
            yield from step()
        else:
            word, *figures = step
            yield from word(*figures)
