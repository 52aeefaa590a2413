"""Whether there is room to write: measured on this machine's disks, and remembered of the database's."""

import logging
import mmap
import shutil
import tempfile
import time
from pathlib import Path

from django.conf import settings
from django.db import connection

logger = logging.getLogger(__name__)

LEAST_FREE_BYTES = 10_000_000
REMEMBERED_SECONDS = 60

# One number, in memory that the server's processes share: the time until which a refused write counts.
_full_until = memoryview(mmap.mmap(-1, 8)).cast("d")


def note_full() -> None:
    _full_until[0] = time.time() + REMEMBERED_SECONDS


def forget() -> None:
    _full_until[0] = 0.0


def was_full_lately() -> bool:
    return time.time() < _full_until[0]


def has_no_room(folder: Path) -> bool:
    try:
        free_bytes = shutil.disk_usage(folder).free
    except OSError:  # A folder that is gone is not full.
        return False
    if free_bytes < LEAST_FREE_BYTES:
        logger.error("The disk of %s has only %d bytes free", folder, free_bytes)
    return free_bytes < LEAST_FREE_BYTES


def sqlite_has_no_room() -> bool:
    return connection.vendor == "sqlite" and has_no_room(Path(connection.settings_dict["NAME"]).parent)


def any_is_full() -> bool:
    """Return whether a write lately failed for lack of space, or the data or temporary folder is full.

    Uploads pass through the temporary folder.
    """
    return was_full_lately() or has_no_room(settings.DATA_DIR) or has_no_room(Path(tempfile.gettempdir()))
