"""Records a small, made-up installation as this version stores it: `python -m tests.upgrade.record`.

Run it once for each release. An archive holds a database, a login and a key for it, and what the
API answered. Beside it go the API's schema and the list of sentences that the release can store.
The files of an earlier release are never made again.
"""

import contextlib
import gzip
import json
import sqlite3
import subprocess
import tempfile
import tomllib
import zipfile

from tests.deployment import Deployment
from tests.processes import Postgres, postgres_program, wait_until
from tests.support import EXAMPLES, ROOT
from tools.translations import RELEASES, storable_texts

VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]

IMPORTS = [
    ("averages", "worked/averages.csv"),
    ("rates", "worked/rates.csv"),
    ("bonds", "nykredit-2009/bonds.csv"),
    ("bonds", "floaters/bonds.csv"),
    ("rates", "floaters/made-up-rates.csv"),
    ("notes", "notes/DDBO-502-B.csv"),
    ("share_prices", "notes/made-up-share-prices.csv"),
    ("share_adjustments", "notes/made-up-adjustments.csv"),
]
MARKET = [
    ("quotes", "nykredit-2009/quotes.csv"),
    ("swaps", "made-up-2009/swaps.csv"),
    ("volatilities", "made-up-2009/volatilities.csv"),
]
MADE_UP = {
    "quotes": "date,isin,price\n2009-10-02,DK0009769705,99.5\n",
    "drawings": "date,isin,drawn\n2009-10-01,DK0009769705,1.25\n",
    "haircuts": "valid_from,bank,currency,from_years,haircut\n2009-10-01,Nationalbanken,DKK,0,6\n",
    "price_index": "date,price_index,value\n2008-03-01,dwelling,100\n2009-06-30,dwelling,90\n",
}
NOVEMBER = "month,currency,group,coupon,term,yield\n2009-11,DKK,callable,6,30,{rate}\n"

# What has no command or route: an institution's policy, and a webhook. Nothing listens on its port.
SETTING_UP = """
from core.accounts.models import Institution
from core.webhooks import models, services
from valuation.cases.policies import set_policy

lender = Institution.objects.get()
set_policy(lender, retention_months=None, requires_approval=True, actor=None)
endpoint = models.Endpoint(institution=lender, url="http://127.0.0.1:9/", events=["batch.finished"])
services.save_endpoint(endpoint, actor=None)
"""
# And later: a half-typed draft, an approval, and an administrator's parameter.
THROUGH_SERVICES = """
import datetime, decimal
from core.accounts.models import User
from core.parameters import models, store
from valuation.cases import approval, services

officer = User.objects.get(username="officer")
typed = {"reference": "Half typed", "date": "12-10", "lines": [{"kind": "down_payment", "debt": "1.2.3"}]}
services.create_draft(officer.institution, typed, address="Prøvevej 1", actor=officer)
first = services.cases_of(officer.institution).get(pk=1)
approval.decide(first.latest, approved=True, comment="A made-up comment", officer=officer)
allowance = {"name": "valuation.association_allowance", "value": decimal.Decimal(50000)}
store.save(models.EnteredValue(valid_from=datetime.date(2009, 1, 1), **allowance), actor=None)
"""

ROUTES = [
    "key/",
    "editions/",
    "editions/1/",
    "editions/2/",
    "editions/in-force/?date=2009-11-09",
    "valuations/",
    "valuations/1/",
    "valuations/2/",
    "bonds/?date=2009-09-01",
    "bonds/DK0009279887/?date=2008-11-03",
    "notes/SE0002869123/?date=2014-06-23",
    "cover/centres/",
    "cover/runs/1/",
    "cover/runs/1/loans/",
    "portfolios/1/?date=2009-10-02&from=2009-09-01",
    "indices/par/?from=2009-09-01&to=2009-09-03",
    "indices/par/members/?date=2009-09-01",
]


def _publish_november(site, rate, *options):
    path = site.folder / "november.csv"
    path.write_text(NOVEMBER.format(rate=rate))
    site.run("import_data", "averages", path)
    site.run("build_tables", "2009-11", "--publish", *options)


def _import_made_up(site):
    for kind, text in MADE_UP.items():
        path = site.folder / f"{kind}.csv"
        path.write_text(text)
        site.run("import_data", kind, path)


def _upload_portfolios(api):
    def example(name):
        return name.rpartition("/")[2], (EXAMPLES / name).read_bytes()

    api.post("/api/v1/portfolios/", files={"file": example("nykredit-2009/holdings.csv")}).raise_for_status()
    kind = {"issuer_type": "mortgage", "bond_type": "sdo", "principle": "general"}
    api.post("/api/v1/cover/centres/", json={"name": "Made-up centre"} | kind).raise_for_status()
    files = {"file": example("cover/loans.csv"), "positions": example("cover/positions.csv")}
    run = api.post("/api/v1/cover/runs/?date=2009-09-01&indexed=true", files=files).raise_for_status().json()
    wait_until(lambda: api.get(run["url"]).json()["state"] == "succeeded")


def _fill(site):
    site.run("migrate")
    for kind, name in IMPORTS:
        site.run("import_data", kind, EXAMPLES / name)
    site.run("build_tables", "2009-10", "--publish")
    _publish_november(site, "8")
    lender = ("--institution", "Made-up lender")
    password = site.run(
        "create_user", "officer", "--role", "officer", "--keep-password", *lender
    ).stdout.strip()
    key = site.run("create_api_key", *lender).stdout.strip()
    site.run("shell", "-c", SETTING_UP)

    web = site.web()
    api = web.client(headers={"Authorization": f"Api-Key {key}"})
    sheet = json.loads((EXAMPLES / "worked" / "sheet.json").read_text())
    for number, day in enumerate(["2009-10-12", "2009-11-09"]):
        once = {"Idempotency-Key": f"case-{number}"}
        case = sheet | {"date": day, "bfe": "1234567", "notes": "A made-up note"}
        api.post("/api/v1/valuations/", json=case, headers=once).raise_for_status()
    upload = {"file": ("sheets.json", json.dumps([sheet, sheet | {"date": "1999-01-04"}]))}
    job = api.post("/api/v1/batches/", files=upload, headers={"Idempotency-Key": "batch"}).json()["id"]
    wait_until(lambda: api.get(f"/api/v1/jobs/{job}/").json()["state"] == "succeeded")
    web.stop()

    _publish_november(site, "8.1", "--reason", "A made-up correction")
    site.run("shell", "-c", THROUGH_SERVICES)
    for kind, name in MARKET:
        site.run("import_data", kind, EXAMPLES / name)
    _import_made_up(site)
    site.run("reprice_bonds", "--date", "2009-09-01")
    site.run("bond_index", "par", "--from", "2009-09-01", "--to", "2009-09-03")

    web.start()
    _upload_portfolios(api)
    routes = [*ROUTES, f"jobs/{job}/result/"]
    answers = {route: api.get(f"/api/v1/{route}").raise_for_status().text for route in routes}
    web.stop()
    without_host = {route: json.loads(text.replace(web.url, "")) for route, text in answers.items()}
    return {"password": password, "key": key, "answers": without_host}


def _record(engine, site, dump):
    try:
        recorded = _fill(site)
    finally:
        site.close()
    database = site.folder / "database"
    dump(database)
    with zipfile.ZipFile(RELEASES / f"{VERSION}-{engine}.zip", "x", zipfile.ZIP_DEFLATED) as archive:
        archive.write(database, "database")
        archive.writestr("recorded.json", json.dumps(recorded, ensure_ascii=False))


def record_sqlite(folder):
    site = Deployment(folder)

    def dump(path):
        with contextlib.closing(sqlite3.connect(site.data_dir / "db.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(path)])

    _record("sqlite", site, dump)


def record_postgresql(folder):
    server = Postgres()
    try:
        url = server.start().create_database("release")
        command = [postgres_program("pg_dump"), "--format=custom", "--compress=0", url, "--file"]
        _record(
            "postgresql", Deployment(folder, url), lambda path: subprocess.run([*command, path], check=True)
        )
    finally:
        server.remove()


def record_messages():
    with (RELEASES / f"{VERSION}-messages.json").open("x", encoding="utf-8") as file:
        file.write(json.dumps(storable_texts(), indent=0, ensure_ascii=False) + "\n")


def record_schema():
    with gzip.open(RELEASES / f"{VERSION}-schema.json.gz", "xb") as file:
        file.write((ROOT / "tests" / "api" / "schema-v1.json").read_bytes())


if __name__ == "__main__":
    record_messages()
    record_schema()
    for record in (record_sqlite, record_postgresql):
        with tempfile.TemporaryDirectory() as scratch:
            record(scratch)
