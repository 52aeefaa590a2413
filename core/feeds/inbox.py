"""The inbox folder. A file in a subfolder is of the kind that the subfolder is named for."""

import hashlib
import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

from core.errors import InputError
from core.intake.text import quoted
from core.messages import msg

IMPORTED = "imported"

_UNFINISHED = re.compile(
    r"^[.~]|\.(?:tmp|part|partial|filepart|crdownload)$|^(?:thumbs\.db|desktop\.ini)$", re.I
)
_DAY = re.compile(r"(?<![0-9])[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9])")


class Waiting(NamedTuple):
    """A file in the inbox, as it was when it was seen. If it is saved again, it counts as a new file."""

    name: str
    fingerprint: str
    path: Path
    changed_at: datetime

    @property
    def kind(self) -> str:
        return self.name.rpartition("/")[0]

    @property
    def params(self) -> dict[str, str]:
        return {"id": self.fingerprint, "file": self.name}

    @property
    def day(self) -> date | None:
        """Return the date in the file's name, if any. It is used for a file that has no date inside."""
        with suppress(ValueError):
            return date.fromisoformat(found[0]) if (found := _DAY.search(self.path.name)) else None
        return None


def waiting() -> list[Waiting]:
    """Return the files that have been left alone long enough to be whole, oldest first."""
    root = settings.INBOX_DIR
    if root is None:
        return []
    try:
        folders = [entry for entry in _entries(root) if entry.is_dir() and entry.name != IMPORTED]
        found = [entry for folder in (root, *folders) for entry in _entries(folder) if entry.is_file()]
    except OSError:
        raise InputError(msg("The inbox {path} cannot be read as a folder.", path=str(root))) from None
    files = []
    for path in found:
        with suppress(FileNotFoundError):
            seen = path.stat()
            # Copying may keep a file's old time of modification, but not its time of change.
            if time.time() - seen.st_ctime >= settings.INBOX_SETTLE_SECONDS:
                name = path.relative_to(root).as_posix()
                marks = os.fsencode(f"{name} {seen.st_size} {seen.st_mtime_ns} {seen.st_ctime_ns}")
                changed_at = datetime.fromtimestamp(seen.st_ctime, UTC)
                files.append(Waiting(quoted(name, 200), hashlib.sha256(marks).hexdigest(), path, changed_at))
    return sorted(files, key=lambda file: (file.changed_at, file.name))


def _entries(folder: Path) -> Iterator[Path]:
    return (path for path in folder.iterdir() if not (path.is_symlink() or _UNFINISHED.search(path.name)))


def put_away(file: Waiting) -> None:
    """Move it among the imported files, unless another has taken its place in the meantime."""
    if file in waiting():
        assert settings.INBOX_DIR is not None
        folder = settings.INBOX_DIR / IMPORTED / f"{timezone.localtime():%Y-%m-%d %H.%M.%S.%f}"
        folder.mkdir(parents=True)
        file.path.rename(folder / file.path.name)
