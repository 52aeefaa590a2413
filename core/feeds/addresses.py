"""The addresses that are fetched on a schedule."""

import hashlib
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings


class Address(NamedTuple):
    kind: str
    url: str

    @property
    def id(self) -> str:
        """Return the hash that is stored in place of the address, whose query may hold a key."""
        return hashlib.sha256(f"{self.kind} {self.url}".encode()).hexdigest()[:12]

    @property
    def host(self) -> str:
        return urlsplit(self.url).hostname or ""

    @property
    def file_name(self) -> str:
        return PurePosixPath(urlsplit(self.url).path).name or self.host

    @property
    def params(self) -> dict[str, str]:
        return {"id": self.id, "kind": self.kind, "host": self.host}

    @property
    def sender(self) -> str:
        """Return the name that the address has among the imports and in the audit log."""
        return f"{self.host[:100]} ({self.id})"


def addresses() -> list[Address]:
    return [Address(*entry) for entry in settings.FETCH]
