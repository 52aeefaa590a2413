"""An empty SQLite database for the benchmarks that store things."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.management import call_command


@contextmanager
def scratch_database(url: str = "") -> Iterator[None]:
    """Sets Django up, so import models inside the block. `url` names an empty database to use instead."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="config.settings", KONTANT_DATA_DIR=folder, DATABASE_URL=url, REDIS_URL=""
        )
        django.setup()
        call_command("migrate", verbosity=0)
        yield
