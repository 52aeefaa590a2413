"""Runs the examples of docs/api.md in one shell, against the production server on loopback."""

import json
import re
import shlex
import shutil
import subprocess
import sys

from tests.support import EXAMPLES, ROOT, unavailable

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.DOTALL)
END = "-- end of block --"


def extract(whole, shown):
    """The parts of an answer that the guide shows."""
    if isinstance(shown, dict):
        return {name: extract(whole[name], part) for name, part in shown.items()}
    if isinstance(shown, list) and len(shown) == len(whole):
        return list(map(extract, whole, shown))
    return whole


def script(site, url):
    python = shlex.quote(sys.executable)
    yield f'set -ea; kontantvurdering() {{ {shlex.join(site.command())} "$@"; }}'
    for language, text in BLOCKS:
        if language == "sh":
            yield text.replace("http://127.0.0.1:8000", url)
        elif language == "python":
            yield f"{python} -c {shlex.quote(text)}"
        yield f"echo {shlex.quote(END)}"


def test_each_example_gives_the_answer_that_follows_it(sqlite_deployment, tmp_path):
    if not shutil.which("curl"):
        unavailable("curl is not installed")
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    web = sqlite_deployment.web("--processes", 1)
    done = subprocess.run(
        ["sh", "-c", "\n".join(script(sqlite_deployment, web.url))],
        cwd=tmp_path,
        env=sqlite_deployment.env | {"no_proxy": "*", "NO_PROXY": "*"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr

    outputs = done.stdout.split(END)
    expected = {
        place: json.loads(text) for place, (language, text) in enumerate(BLOCKS) if language == "json"
    }
    assert len(expected) == len(BLOCKS) // 2
    for place, shown in expected.items():
        assert extract(json.loads(outputs[place - 1]), shown) == shown, BLOCKS[place - 1][1]
    assert ",A,DKK,6.0,30," in (tmp_path / "tables.csv").read_text()
