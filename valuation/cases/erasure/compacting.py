"""Clearing what has been erased from the database's own files."""

from django.db import connection

from core.errors import InputError, Problem
from core.messages import msg


def compact() -> None:
    """Clear erased text from the database's files. Call this outside a transaction.

    SQLite keeps old text in free pages, in the unused parts of other pages and in its write-ahead log. So
    the file is written anew and the log emptied, while writers wait. PostgreSQL frees its old rows for
    reuse and draws its samples of the columns again, without stopping anyone.
    """
    with connection.cursor() as cursor:
        if connection.vendor != "sqlite":
            cursor.execute("VACUUM (ANALYZE)")
            return
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        is_busy = cursor.fetchone()[0]
    if is_busy:
        reason = msg(
            "The erased text is still in the database's file, as another program is reading it. Close that "
            "program, and try again."
        )
        raise InputError(Problem(reason, code="database_busy"))
