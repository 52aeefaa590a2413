"""Hatch's build hook: puts the templates, static files, translations and examples in the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WheelAssets(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # It reads them from the checkout.
            return
        root = Path(self.root)
        catalogue = runpy.run_path(str(root / "config/catalogues.py"))["compile_if_stale"](root / "locale")
        for asset in ("templates", "static", "examples", catalogue.relative_to(root).as_posix()):
            build_data["force_include"][asset] = f"config/{asset}"
