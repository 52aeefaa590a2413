"""Where the application's own files and its users' data are."""

import os
import secrets
from pathlib import Path

import platformdirs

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
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def generated_secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        # Written aside and linked in, so that processes starting together agree on one whole key.
        draft = folder / f"secret_key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return path.read_text().strip()
