"""The manual's examples give what it shows, and its links lead somewhere."""

import re
import shlex

import pytest

from tests.support import ROOT, run_command

PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted((ROOT / "docs").glob("*.md"))}
SESSIONS = {
    name: "".join(blocks)
    for name, text in PAGES.items()
    if "examples/" in "".join(blocks := re.findall(r"```console\n(.*?)```", text, re.DOTALL))
}


@pytest.mark.parametrize("page", SESSIONS)
def test_each_command_prints_the_lines_that_follow_it(db, monkeypatch, page):
    """Spaces make no difference, and … stands for any text in a line."""
    monkeypatch.chdir(ROOT)
    for step in SESSIONS[page].split("$ kontantvurdering ")[1:]:
        command, *shown = step.splitlines()
        printed = re.sub(" +", " ", "\n".join(run_command(*shlex.split(command))))
        for line in shown:
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("…"))
            assert re.search(pattern, printed), f"{command} does not print: {line}"


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_has_its_page_and_heading():
    broken = []
    for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"), *(ROOT / "examples").rglob("*.md")):
        for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", path.read_text(encoding="utf-8")):
            page = path.parent / target if target else path
            if not page.exists() or (anchor and anchor not in anchors(page.read_text(encoding="utf-8"))):
                broken.append((path.name, target, anchor))
    assert broken == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [name for name in PAGES if f"(docs/{name})" not in readme] == []
