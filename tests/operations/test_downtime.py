"""After downtime the real processes make up the monthly run, and tell of its lack of data."""

from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from django.utils import timezone

from core.accounts.models import User
from core.jobs.models import ScheduleMark
from core.jobs.services import failed_scheduled_runs
from tables.jobs import BUILD
from tests.processes import wait_until


@pytest.mark.parametrize("kind", ["deployment", "sqlite_deployment"])
def test_a_missed_run_is_made_up_once_and_its_failure_is_mailed(request, kind, tmp_path):
    site, outbox = request.getfixturevalue(kind), tmp_path / "outbox"
    site.env["EMAIL_URL"] = f"filemail:///{outbox}"
    User.objects.create_user("publisher", "publisher@example.org", is_publisher=True)
    ScheduleMark.objects.create(name=BUILD, day=timezone.localdate() - timedelta(days=40))
    if site.redis:
        site.spawn("beat")
        site.spawn("beat")
        site.workers(2)
    else:
        site.web("--processes", 2)

    run = wait_until(failed_scheduled_runs().filter(name=BUILD).exclude(mailed_at=None).first)
    assert run.problems[0].code != "job_error"
    assert failed_scheduled_runs().filter(name=BUILD, key=run.key).count() == 1
    written = wait_until(lambda: [text for path in outbox.glob("*") if (text := path.read_bytes())])
    mail = message_from_bytes(written[0], policy=policy.default)
    assert mail["To"] == "publisher@example.org"
    assert "En planlagt kørsel mislykkedes" in mail["Subject"]
