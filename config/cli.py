"""The `kontantvurdering` command, which is also `manage.py`."""

import atexit
import gc
import os
import sys

SERVERS = ("serve", "worker", "beat")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    # Both must be chosen before the settings load.
    if command == "demo":
        os.environ["KONTANT_DEMO"] = "1"
    if command in SERVERS:
        os.environ.setdefault("KONTANT_LOG_LEVEL", "info")
    # The pricers' matrices are small, and servers run a process a core: NumPy's threads only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and little garbage, and what is left at the end goes with the process.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)

    from django.core.management import execute_from_command_line
    from django.db import InterfaceError, OperationalError, ProgrammingError

    from config.environment import SettingError

    try:
        execute_from_command_line(sys.argv)
    except SettingError as error:
        sys.exit(str(error))
    except (InterfaceError, OperationalError, ProgrammingError) as error:
        from core.serving.database import explain

        if (explanation := explain(error)) is None or "--traceback" in sys.argv:
            raise
        sys.exit(explanation)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except KeyboardInterrupt:
        sys.exit(130)
