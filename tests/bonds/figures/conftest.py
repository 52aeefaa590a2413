import pytest

from core.jobs.inline import run_pending
from tests.bonds.figures.support import load


@pytest.fixture
def registered(db):
    """Nykredit's seven series and their prices."""
    load("bonds", "nykredit-2009/bonds.csv")
    load("quotes", "nykredit-2009/quotes.csv")


@pytest.fixture
def market(registered):
    """With a made-up curve and volatilities. Their repricing job is queued but has not run."""
    load("swaps", "made-up-2009/swaps.csv")
    load("volatilities", "made-up-2009/volatilities.csv")


@pytest.fixture
def repriced(market):
    run_pending()
