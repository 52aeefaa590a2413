"""The demo as a newcomer starts it."""

import json
import re

from django.utils import timezone

from tests.deployment import Deployment, Web, log_in

BANNER = "Demo: Renter, tabeller og sager er opdigtede"


def password_in(printed):
    return re.search(r"^Password: +(\S+)", printed, re.MULTILINE)[1]


def test_the_demo_opens_on_the_worked_example_and_keeps_to_its_own_database(tmp_path):
    real = tmp_path / "real.sqlite3"
    site = Deployment(tmp_path, f"sqlite:///{real}")
    first_password = password_in(site.run("demo", "--load-only").stdout)
    try:
        web = site.spawn("demo", kind=Web).wait_ready()
        client = web.client(follow_redirects=True)
        assert log_in(client, "officer", first_password).url.path == "/accounts/login/"
        page = log_in(client, "officer", password_in(web.log))

        state = json.loads(re.search(r'id="editor-setup"[^>]*>(.*?)</script>', page.text)[1])["state"]
        assert client.post("/sheet/preview/", json=state).json()["total"] == "Kontantværdi: 856.289 kr."
        today = client.post("/sheet/preview/", json=state | {"date": timezone.localdate().isoformat()}).json()
        assert (today["problems"], today["warnings"]) == ([], 0)

        for path in ("/sheet/", "/cases/", "/batches/", "/tables/", "/bonds/", "/api/v1/docs/"):
            assert BANNER in client.get(path).text
    finally:
        site.close()
    assert not real.exists()
    assert [path.name for path in site.data_dir.iterdir()] == ["demo"]
