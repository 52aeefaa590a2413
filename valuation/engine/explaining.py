"""An explanation whose sentences are put together only if someone reads it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from core.messages import Message

# A function that words one step. `functools.partial` gives it the figures that the calculation had there.
Wording = Callable[[], Iterable[Message]]
# The same as a tuple of the function and its figures, which programs written for 1.0.0 may pass.
Deferred = tuple[Callable[..., Iterable[Message]], *tuple[Any, ...]]
Step = Message | Wording | Deferred


def sentences(steps: Iterable[Step]) -> Iterator[Message]:
    """Give the sentences of an explanation, and word the steps that were put off."""
    for step in steps:
        if isinstance(step, Message):
            yield step
        elif callable(step):
            yield from step()
        else:
            word, *figures = step
            yield from word(*figures)
