"""The models' inner loops, compiled by Numba.

A module here is loaded when it is first used, as in `kernels.steps.solve(…)`, so a command that
prices nothing never imports Numba. A compiled function calls only functions in its own file,
because Numba renews its cache when that file changes and looks at no other.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bonds.pricing.kernels import exercise, loans, steps

__all__ = ["exercise", "loans", "steps"]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")
