"""The real settings, with a scratch data folder and a cheap password hash."""

import atexit
import gc
import os
import shutil
import sys
import tempfile

_scratch = tempfile.mkdtemp(prefix="kontantvurdering-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
for _name in [
    n for n in os.environ if n.startswith("KONTANT_") or n in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL")
]:
    del os.environ[_name]
os.environ["KONTANT_DATA_DIR"] = _scratch
# Without stored bytecode, each process that a test starts would compile the whole project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# As in the command. NumPy's threads would spin, and take the core of the next test process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(20_000)  # Also as in the command.

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_DIR, DATABASES  # noqa: E402

# A file, not memory, so that the live server's threads lock as they do in use.
DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = 0
# Nothing here has to outlive a power cut.
DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
# Otherwise each test's client would first list every static file.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
