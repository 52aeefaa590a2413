"""Keeps the Danish catalogues in step with the code.

    python -m tools.translations missing [PATH …]   texts that lack Danish, as JSON to fill in
    python -m tools.translations add AREA           add {"English": "Dansk"} from standard input
    python -m tools.translations prune [AREA …]     drop entries that nothing uses

A stored message is found in the catalogues by its English sentence. So a sentence that a release could
store stays in them after the code has reworded it. Each release lists its sentences in `RELEASES`.

A plural is written {"one|many": "en|flere"}, and a text with a context {"context::text": "tekst"}.
"""

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import polib
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
CATALOGUES = ROOT / "locale" / "da"
RELEASES = ROOT / "tests" / "upgrade" / "releases"
SOURCES = [
    "api",
    "bonds",
    "config",
    "core",
    "demo",
    "kontantvurdering",
    "portfolios",
    "tables",
    "templates",
    "valuation",
]

# Each function that marks a text, and what joins its first two arguments if both are part of the text.
_MARKERS = dict.fromkeys(["_", "msg", "gettext", "gettext_lazy", "gettext_noop"], "") | {
    "ngettext": "|",
    "ngettext_lazy": "|",
    "pgettext": "::",
    "pgettext_lazy": "::",
}
_ONLY_STORED = "No longer in the code, but data stored by an earlier release may hold it."
_LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL_IN_TEMPLATE = re.compile(rf"\b(?:{'|'.join(_MARKERS)})\({_LITERAL}(?:, ?{_LITERAL})?")


def _texts_in(path: Path, markers: dict[str, str]) -> Iterator[str]:
    code = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        # Django blanks out all of a template but its marked texts, which it writes as calls.
        code = "\n".join(f"{call})" for call in _CALL_IN_TEMPLATE.findall(templatize(code)))
    for node in ast.walk(ast.parse(code)):
        if not isinstance(node, ast.Call):
            continue
        joint = markers.get(getattr(node.func, "id", None) or getattr(node.func, "attr", ""))
        if joint is None:
            continue
        arguments = node.args[: 2 if joint else 1]
        if arguments and all(isinstance(argument, ast.Constant) for argument in arguments):
            yield joint.join(ast.literal_eval(argument) for argument in arguments)


def used_texts(paths: list[str] = SOURCES, markers: dict[str, str] = _MARKERS) -> list[str]:
    roots = [ROOT / path for path in paths]
    files = (file for root in roots for file in ([root] if root.is_file() else sorted(root.rglob("*"))))
    wanted = (f for f in files if f.suffix in {".py", ".html", ".txt", ".svg"})
    return list(dict.fromkeys(text for file in wanted for text in _texts_in(file, markers)))


def storable_texts() -> list[str]:
    """The sentences of all messages, since any of them can be stored."""
    return sorted(used_texts(markers={"msg": ""}))


def released_texts() -> set[str]:
    return {text for path in RELEASES.glob("*-messages.json") for text in json.loads(path.read_bytes())}


def _key(entry: polib.POEntry) -> str:
    text = f"{entry.msgid}|{entry.msgid_plural}" if entry.msgid_plural else entry.msgid
    return f"{entry.msgctxt}::{text}" if entry.msgctxt else text


def catalogue_entries() -> list[tuple[str, str]]:
    """Every (English, Danish) pair of every area."""
    return [
        (_key(entry), entry.msgstr or "|".join(entry.msgstr_plural.values()))
        for path in sorted(CATALOGUES.glob("*.po"))
        for entry in polib.pofile(str(path))
    ]


def missing(paths: list[str]) -> list[str]:
    known = {english for english, danish in catalogue_entries() if danish}
    wanted = used_texts(paths) if paths else [*used_texts(), *sorted(released_texts())]
    return [text for text in dict.fromkeys(wanted) if text not in known]


def _save(area: str, entries: list[polib.POEntry]) -> None:
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = {"Language": "da", "Content-Type": "text/plain; charset=UTF-8"}
    catalogue.extend(sorted(entries, key=_key))
    catalogue.save(str(CATALOGUES / f"{area}.po"))


def _entry(english: str, danish: str) -> polib.POEntry:
    context, _, text = english.rpartition("::")
    if "|" not in text:
        return polib.POEntry(msgctxt=context or None, msgid=text, msgstr=danish)
    one, many = text.split("|")
    return polib.POEntry(msgid=one, msgid_plural=many, msgstr_plural=dict(enumerate(danish.split("|"))))


def add(area: str, pairs: dict[str, str]) -> None:
    path = CATALOGUES / f"{area}.po"
    own = {_key(entry): entry for entry in polib.pofile(str(path))} if path.exists() else {}
    elsewhere = {english for english, _ in catalogue_entries()} - set(own)
    own |= {english: _entry(english, pairs[english]) for english in pairs.keys() - elsewhere}
    _save(area, list(own.values()))


def prune(areas: list[str]) -> None:
    """Keep each used or released text once, in the first area that has it."""
    used = set(used_texts())
    wanted = used | released_texts()
    for path in sorted(CATALOGUES.glob("*.po")):
        kept = [entry for entry in polib.pofile(str(path)) if _key(entry) in wanted]
        wanted -= {_key(entry) for entry in kept}
        for entry in kept:
            entry.tcomment = "" if _key(entry) in used else _ONLY_STORED
        if not areas or path.stem in areas:
            _save(path.stem, kept)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["missing", *given]:
            print(json.dumps(dict.fromkeys(missing(given), ""), indent=0, ensure_ascii=False))
        case ["add", name]:
            add(name, json.load(sys.stdin))
        case ["prune", *given]:
            prune(given)
        case _:
            sys.exit(__doc__)
