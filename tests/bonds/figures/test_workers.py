import pytest

from bonds.figures.models import Calibration, Figures
from bonds.figures.repricing import JOB
from bonds.figures.services import stored_figures_on
from bonds.services.register import positions
from core.jobs.models import Job, State
from tests.bonds.figures.support import DAY, FIVE, SERIES_HEADER, load, paste, rows
from tests.processes import wait_until


def test_celery_workers_reprice_when_prices_arrive(deployment):
    load("bonds", "nykredit-2009/bonds.csv")
    paste("bonds", SERIES_HEADER, "DK0009922320,Bullet,DKK,fixed,bullet,no,4,1,2015-01-01")
    load("swaps", "made-up-2009/swaps.csv")
    load("volatilities", "made-up-2009/volatilities.csv")
    load("quotes", "nykredit-2009/quotes.csv")
    expected = rows(FIVE)[FIVE]["oas_bp"]
    deployment.workers(2)
    jobs = Job.objects.filter(name=JOB, parent=None)
    wait_until(jobs.filter(state__in=[State.SUCCEEDED, State.FAILED]).exists)
    job = jobs.get()
    assert (job.succeeded, job.result["priced"], job.result["unpriced"]) == (True, 7, 1)
    assert job.total >= 2
    assert Calibration.objects.count() == 1
    assert len(stored_figures_on(DAY, positions(DAY))) == 8
    assert Figures.objects.get(isin=FIVE).oas_bp == pytest.approx(expected, abs=1e-3)
