"""Tells running out of disk space or memory from other errors, whichever library reports it."""

import errno
from enum import Enum

from core.messages import msg


class Shortage(Enum):
    DISK = msg("The server has run out of disk space")
    MEMORY = msg("The server has run out of memory")


_SHORTAGES = {
    **dict.fromkeys(("ENOSPC", "EDQUOT", "EFBIG", "SQLITE_FULL", "DISK_FULL"), Shortage.DISK),
    **dict.fromkeys(("ENOMEM", "SQLITE_NOMEM", "OUT_OF_MEMORY"), Shortage.MEMORY),
}


def causes(error: BaseException | None) -> list[BaseException]:
    """Return the error, the one that led to it, and so on."""
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    return chain


def error_name(error: BaseException) -> str | None:
    """Return the system's or the database's own name for the error.

    Unlike its text, it never quotes input.
    """
    if isinstance(error, OSError):
        return errno.errorcode.get(error.errno or 0)
    if code := getattr(error, "pgcode", None):
        from psycopg2 import errorcodes

        return next((name for name, value in vars(errorcodes).items() if value == code), code)
    return getattr(error, "sqlite_errorname", None)


def shortage_behind(error: BaseException | None) -> Shortage | None:
    for cause in causes(error):
        if isinstance(cause, MemoryError):
            return Shortage.MEMORY
        if shortage := _SHORTAGES.get(error_name(cause) or ""):
            return shortage
    return None
