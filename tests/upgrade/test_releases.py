"""What each release stored opens, whole, in this version."""

import json
import re
import shutil
import subprocess
import uuid
import zipfile

import pytest

from tests.deployment import Deployment, log_in
from tests.processes import postgres_program
from tests.support import EXAMPLES
from tests.upgrade.record import RELEASES

# Worded afresh for each answer, so a later version may put them differently. A revision's result is
# frozen, sentences and all, and is compared whole.
SENTENCES = {"explanation", "notes", "warnings", "detail", "title"}


def differences(then, now, path="", frozen=False):
    """Where `now` lacks or alters something of `then`. New fields are allowed."""
    if isinstance(then, dict) and isinstance(now, dict):
        for name, value in then.items():
            if frozen or name not in SENTENCES:
                found = now.get(name, "<gone>")
                yield from differences(value, found, f"{path}/{name}", frozen or name == "result")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}/{index}", frozen)
    elif now != then and not _same_but_for_the_processor(then, now):
        yield f"{path}: {then!r:.200} is now {now!r:.200}"


def _same_but_for_the_processor(then, now):
    """A yield is solved afresh in floats, and its eighth decimal may differ between machines."""
    solved = all(isinstance(text, str) and re.fullmatch(r"-?\d+\.\d{6,}", text) for text in (then, now))
    return solved and abs(float(then) - float(now)) < 1e-6


@pytest.fixture(params=sorted(RELEASES.glob("*.zip")), ids=lambda path: path.stem)
def release(request, tmp_path):
    """The release's database, restored and migrated, and what was recorded with it."""
    with zipfile.ZipFile(request.param) as archive:
        dump = archive.extract("database", tmp_path)
        recorded = json.loads(archive.read("recorded.json")) | {"version": request.param.stem.split("-")[0]}
    if request.param.stem.endswith("sqlite"):
        site = Deployment(tmp_path)
        shutil.copy(dump, site.data_dir / "db.sqlite3")
    else:
        url = request.getfixturevalue("postgres").create_database(f"release_{uuid.uuid4().hex}")
        subprocess.run([postgres_program("pg_restore"), "--no-owner", "--dbname", url, dump], check=True)
        site = Deployment(tmp_path, url)
    site.run("migrate")
    yield site, recorded
    site.close()


def _assert_figures_are_marked_until_repriced(site, api):
    def six():
        listed = api.get("/api/v1/bonds/?date=2009-09-01", headers={"Accept-Language": "en"}).json()[
            "results"
        ]
        return next(one["figures"] for one in listed if one["isin"] == "DK0009769895")

    then = six()
    site.run("reprice_bonds", "--date", "2009-09-01")
    marked = ["earlier version of the model" in " ".join(figures["notes"]) for figures in (then, six())]
    assert marked == [True, False]
    assert (then["refinancing_isin"], six()["refinancing_isin"]) == (None, "DK0009769705")


def test_a_released_database_gives_the_same_figures(release):
    site, recorded = release
    site.run("check_tables")
    result = json.loads(site.run("value", EXAMPLES / "worked" / "sheet.json", "--format", "json").stdout)
    assert result["cash_value"] == "856289"

    web = site.web()
    api = web.client(headers={"Authorization": f"Api-Key {recorded['key']}"})
    for route, then in recorded["answers"].items():
        now = json.loads(api.get(f"/api/v1/{route}").text.replace(web.url, ""))
        assert list(differences(then, now, route)) == []
    if recorded["version"] == "1.0.0":
        _assert_figures_are_marked_until_repriced(site, api)
    charge = {"kind": "association_charge", "debt": "80000"}
    sheet = {"date": "2009-10-12", "property_type": "farm", "purpose": "prior_charges", "funding": "ro"}
    assert api.post("/api/v1/calculate/", json=sheet | {"lines": [charge]}).json()["cash_value"] == "30000"

    browser = web.client(follow_redirects=True)
    log_in(browser, "officer", recorded["password"])
    assert "856.289" in browser.get("/cases/1/").text
    assert browser.get("/cases/1/revisions/1/report.pdf").content.startswith(b"%PDF")
    assert "1.2.3" in browser.get("/cases/3/").text


def test_every_release_has_both_databases():
    engines = [path.stem.rpartition("-")[2] for path in RELEASES.glob("*.zip")]
    assert engines.count("sqlite") == engines.count("postgresql") > 0


def test_a_changed_or_lost_figure_is_noticed():
    then = {"price": "83.15", "notes": ["old"], "result": {"notes": ["old"]}, "cells": [1, 2]}
    now = {"price": "83.10", "notes": ["new"], "result": {"notes": ["new"]}, "added": 1}
    assert [text.partition(":")[0] for text in differences(then, now)] == [
        "/price",
        "/result/notes/0",
        "/cells",
    ]
