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
    from django.db import InterfaceError, NotSupportedError, OperationalError, ProgrammingError

    from config.environment import SettingError

    try:
        try:
            execute_from_command_line(sys.argv)
        finally:
            if sys.stdout:
                sys.stdout.flush()  # Here, where a failure can still be worded.
    except SettingError as error:
        sys.exit(str(error))
    except (InterfaceError, NotSupportedError, OperationalError, ProgrammingError) as error:
        from core.serving.database import explain

        if (explanation := explain(error)) is None or "--traceback" in sys.argv:
            raise
        sys.exit(explanation)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough.
        _drop_output()
        sys.exit(141)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        from core.shortages import Shortage, shortage_behind

        if (shortage := shortage_behind(error)) is None or "--traceback" in sys.argv:
            raise
        _drop_output()
        lacking = "disk space" if shortage is Shortage.DISK else "memory"
        sys.exit(f"The command ran out of {lacking} and stopped. Its output is not complete.")


def _drop_output() -> None:
    """Python would try to write what is left when it exits, and complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
