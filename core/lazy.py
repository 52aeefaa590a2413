"""Ways to put off an import until it is needed, so that a command starts quickly."""

from collections import UserDict
from collections.abc import Callable
from typing import Any, TypeVar

from django.utils.module_loading import autodiscover_modules, import_string

T = TypeVar("T")


def imported_on_call(dotted_path: str) -> Callable[..., Any]:
    """Return a function that imports the real one only when it is called, for use in `AppConfig.ready`."""

    def call(*args: Any, **kwargs: Any) -> Any:
        return import_string(dotted_path)(*args, **kwargs)

    return call


class Discovered(UserDict[str, T]):
    """A registry that imports the module `module_name` of every app when it is first used.

    Those modules add to `declared`, which imports nothing.
    """

    def __init__(self, module_name: str) -> None:
        self.declared: dict[str, T] = {}
        self._module_name = module_name
        self._is_complete = False

    @property
    def data(self) -> dict[str, T]:  # type: ignore[override]
        if not self._is_complete:
            autodiscover_modules(self._module_name)
            self._is_complete = True
        return self.declared
