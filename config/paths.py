"""Where the application's own files and its users' data are."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path

import platformdirs

from config.environment import SettingError

_PACKAGE = Path(__file__).resolve().parent

IN_CHECKOUT = (_PACKAGE.parent / "manage.py").is_file()

# Holds templates/, static/, locale/ and examples/. A wheel carries them inside this package.
ASSETS_DIR = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE


def data_dir(*, demo: bool) -> Path:
    """The folder for the SQLite file, uploads and the secret key, made if it is missing."""
    default = ASSETS_DIR / "var" if IN_CHECKOUT else platformdirs.user_data_path("kontantvurdering")
    folder = Path(os.environ.get("KONTANT_DATA_DIR") or default).resolve()
    if demo:
        folder /= "demo"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(folder, error) from None
    return folder


def generated_secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    try:
        if not path.exists():
            _generate(path)
        key = path.read_text().strip()
    except OSError as error:
        raise _unusable(folder, error) from None
    if not key:
        raise SettingError(f"{path} is empty. Restore it, or delete it to have a new key made.")
    return key


def _generate(path: Path) -> None:
    # Written aside and linked in, so that processes starting together agree on one whole key.
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, contextlib.suppress(FileExistsError):
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.link(draft.name, path)


def _unusable(folder: Path, error: OSError) -> SettingError:
    return SettingError(f"The data folder {folder} cannot be used: {error.strerror}. See KONTANT_DATA_DIR.")
