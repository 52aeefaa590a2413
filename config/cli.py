"""The `kontantvurdering` command, which is also `manage.py`."""

import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    if sys.argv[1:2] == ["demo"]:
        # The demo has a database of its own, which must be chosen before the settings load.
        os.environ["KONTANT_DEMO"] = "1"

    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
