"""Compiles the Danish catalogues, one `.po` file an area, into the one file that Django reads.

Done with polib, so that neither a checkout nor a wheel build needs GNU gettext.
"""

import os
from pathlib import Path


def compile_if_stale(locale_dir: Path) -> Path:
    sources = sorted((locale_dir / "da").glob("*.po"))
    target = locale_dir / "da" / "LC_MESSAGES" / "django.mo"
    if target.exists() and all(s.stat().st_mtime < target.stat().st_mtime for s in sources):
        return target

    import polib

    merged = polib.POFile()
    merged.metadata = {
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": "nplurals=2; plural=(n != 1);",
    }
    merged.extend(entry for source in sources for entry in polib.pofile(str(source)))
    target.parent.mkdir(exist_ok=True)
    draft = target.with_name(f"{os.getpid()}.mo")
    merged.save_as_mofile(str(draft))
    draft.replace(target)
    return target
