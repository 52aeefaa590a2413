"""A message is stored with its English sentence, and keeps its Danish when the code rewords it."""

import contextlib
import json
import re
import shutil
import sqlite3
import zipfile

import pytest

from core.messages import Message
from tools import translations


def _messages_in(value):
    if isinstance(value, dict) and value.keys() == {"text", "values"}:
        yield Message.from_json(value)
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _messages_in(item)


@pytest.fixture(params=sorted(translations.RELEASES.glob("*-sqlite.zip")), ids=lambda path: path.stem)
def stored(request, tmp_path):
    """Every message with words of its own, in any column of a released database."""
    with zipfile.ZipFile(request.param) as archive:
        path = archive.extract("database", tmp_path)
    with contextlib.closing(sqlite3.connect(path)) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        cells = [
            cell for (name,) in tables for row in database.execute(f'SELECT * FROM "{name}"') for cell in row
        ]
    documents = [json.loads(cell) for cell in cells if isinstance(cell, str) and '"values":' in cell]
    messages = [found for found in _messages_in(documents) if re.sub(r"\{.*?\}|\W", "", found.text)]
    assert len(messages) > 10
    return messages


def test_a_released_database_still_speaks_danish(stored):
    danish = dict(translations.catalogue_entries())
    assert {message.text for message in stored} - set(danish) == set()
    for message in stored:
        assert message.render("da").startswith(danish[message.text].partition("{")[0])


def test_rewording_every_sentence_loses_no_stored_danish(stored, tmp_path, monkeypatch):
    monkeypatch.setattr(translations, "CATALOGUES", shutil.copytree(translations.CATALOGUES, tmp_path / "da"))
    monkeypatch.setattr(translations, "used_texts", lambda: ["Quite another sentence."])
    translations.prune([])
    kept = dict(translations.catalogue_entries())
    assert {message.text for message in stored} <= set(kept)
    assert "Log in" not in kept


def test_a_released_sentence_that_is_deleted_by_hand_is_missed(tmp_path, monkeypatch):
    monkeypatch.setattr(translations, "CATALOGUES", tmp_path)
    monkeypatch.setattr(translations, "used_texts", list)
    assert "Table {table} has no price for {coupon:rate} %." in translations.missing([])
