"""How the kernels are compiled, and where the result is kept."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any

import numba

logger = logging.getLogger(__name__)

# A division by zero gives inf, as in NumPy; a check for it would keep the loops from being vectorised.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile the function with Numba.

    The machine code is kept in NUMBA_CACHE_DIR, beside the source, or in the user's cache folder.
    """
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        _tell_of_missing_cache()
        return numba.njit(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a formula so that it is written into the loops that use it."""
    return numba.njit(inline="always", **_OPTIONS)(function)


@cache
def _tell_of_missing_cache() -> None:
    logger.warning(
        "The pricing code is compiled again in each process, as there is no folder to keep it in. "
        "Set NUMBA_CACHE_DIR to a folder that can be written."
    )
