import json

import pytest

from bonds import catalogue
from bonds.catalogue import Figure, Place
from bonds.figures.models import Figures
from core.jobs.inline import run_pending
from tests.api.support import authorization, make_key
from tests.support import run_command

ISIN = "DK0009769705"  # Priced at 99.13.


@pytest.fixture
def _declared():
    places = Place.FACTS | Place.MARKET
    catalogue.MODELLED.append(
        Figure(
            "twice", "Twice the price", "", lambda found: 2 * float(found.position.quote.price), places, 1, 2
        )
    )
    catalogue.SCHEDULED.append(
        Figure("thrice", "Thrice the price", "", lambda found: 3 * float(found.position.quote.price))
    )
    yield
    catalogue.MODELLED.pop()
    catalogue.SCHEDULED.pop()


@pytest.mark.usefixtures("market", "_declared")
def test_a_figure_that_is_declared_is_stored_and_shown_everywhere(client, owner):
    run_pending()
    assert Figures.objects.get(isin=ISIN).figure("twice") == 198.26

    command = ("price_bonds", "--date", "2009-09-01", "--isin", ISIN, "--format")
    [row] = json.loads(run_command(*command, "json")[0])
    assert (row["twice"], row["thrice"]) == (198.26, 297.39)
    for form in ("csv", "text"):
        assert "198.26" in run_command(*command, form)[0]

    figures = client.get(f"/api/v1/bonds/{ISIN}/", headers=authorization(make_key())).json()["figures"]
    assert (figures["twice"], figures["thrice"]) == ("198.26", "297.39")

    client.force_login(owner)
    series = client.get(f"/bonds/{ISIN}/", headers={"Accept-Language": "en"}).text
    assert "<dt>Twice the price</dt><dd>198.3</dd>" in series
    assert "<dt>Thrice the price</dt><dd>297.39</dd>" in series
    assert ">198.3</td>" in client.get("/bonds/figures/", headers={"Accept-Language": "en"}).text
