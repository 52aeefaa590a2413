"""Installs the project as a user would, and checks the Python interface, the demo and the worked example.

    python -m tools.check_install [wheel] [git]

Each goes into an empty environment outside the checkout. The git URL gives the last commit.
"""

import json
import re
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import httpx

from tests.deployment import Web, clean_environment, log_in
from tests.support import ROOT


def expect(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")
    print(f"  ok: {what}", flush=True)


def wheel(folder: Path) -> str:
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
    return str(next(folder.glob("*.whl")))


def git(folder: Path) -> str:
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    return f"git+{ROOT.as_uri()}@{commit}"


class Installation:
    def __init__(self, folder: Path, requirement: str) -> None:
        self.folder = folder
        self.bin = folder / "venv" / "bin"
        # No KONTANT_DATA_DIR, so that the default is tried; but in a home of its own.
        home = {"HOME": str(folder), "XDG_DATA_HOME": str(folder / "share"), "PYTHONPATH": ""}
        self.env = clean_environment() | home
        venv.create(self.bin.parent, with_pip=True)
        pinned = ["--constraint", str(ROOT / "requirements.txt")]
        install = ["install", "-q", "--disable-pip-version-check", *pinned, requirement]
        subprocess.run([self.bin / "pip", *install], cwd=folder, check=True)

    def run(self, *arguments: str | Path) -> str:
        command = [self.bin / "kontantvurdering", *arguments]
        return subprocess.check_output(command, cwd=self.folder, env=self.env, text=True)

    def check_worked_example(self) -> None:
        [worked] = self.bin.parent.glob("lib/*/site-packages/config/examples/worked")
        self.run("migrate")
        self.run("import_data", "averages", worked / "averages.csv")
        self.run("import_data", "rates", worked / "rates.csv")
        self.run("build_tables", "2009-10", "--publish")
        result = json.loads(self.run("value", worked / "sheet.json", "--format", "json"))
        expect(result["cash_value"] == "856289", "the worked example is worth 856,289 kr")
        expect(any(self.folder.glob("**/kontantvurdering/db.sqlite3")), "data is in the user's data folder")
        exported = self.run("export_tables", "--date", "2009-10-12", "--format", "csv")
        expect(exported.startswith("valid_from,"), "the edition is exported")

    def check_python_interface(self) -> None:
        examples: list[str | Path] = [self.bin / "python", "-m", "doctest", ROOT / "docs" / "python.md"]
        done = subprocess.run(examples, cwd=self.folder, env=self.env)
        expect(done.returncode == 0, "the manual's examples in Python give what it says")
        expect(
            any(self.bin.parent.glob("lib/*/site-packages/kontantvurdering/py.typed")),
            "it is marked as typed",
        )

    def check_demo(self) -> None:
        command = [self.bin / "kontantvurdering", "demo"]
        demo = Web(command, self.folder / "demo.log", cwd=self.folder, env=self.env).start()
        try:
            printed = dict(re.findall(r"^(Login|Password): +(\S+)", demo.log, re.MULTILINE))
            with demo.client(follow_redirects=True) as client:
                self._check_page(client, log_in(client, printed["Login"], printed["Password"]))
        finally:
            demo.stop()

    def _check_page(self, client: httpx.Client, page: httpx.Response) -> None:
        expect(page.is_success and "Log ud" in page.text, "the printed login opens a page in Danish")
        files = set(re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text))
        expect(any(name.endswith(".css") for name in files), "the page has style sheets")
        files.add("/static/admin/css/base.css")
        expect(all(client.get(name).status_code == 200 for name in files), f"{len(files)} static files load")


def main(names: list[str]) -> None:
    ways = {"wheel": wheel, "git": git}
    if not set(names) <= set(ways):
        sys.exit(__doc__)
    for name in names or ways:
        print(f"Installing from {name}", flush=True)
        with tempfile.TemporaryDirectory(prefix="kontant-install-") as scratch:
            installation = Installation(Path(scratch), ways[name](Path(scratch)))
            installation.check_python_interface()
            installation.check_demo()
            installation.check_worked_example()


if __name__ == "__main__":
    main(sys.argv[1:])
