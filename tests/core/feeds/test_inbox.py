"""The inbox folder. The figures are made up."""

import pytest

from bonds.models import Quote, Rate, Series
from core.feeds import jobs
from core.intake.models import Import
from core.jobs.schedules import enqueue_due
from core.jobs.services import failed_scheduled_runs
from tests.bonds.support import FOUR_2035
from tests.core.feeds.test_addresses import RATES, keep_schedule

pytestmark = pytest.mark.django_db


@pytest.fixture
def inbox(settings, tmp_path):
    settings.INBOX_DIR, settings.INBOX_SETTLE_SECONDS = tmp_path, 0
    return tmp_path


def failures():
    return [job.error for job in failed_scheduled_runs().filter(name=jobs.INBOX)]


def test_a_file_is_recognised_imported_and_put_away(inbox):
    (inbox / "renter.csv").write_bytes(RATES)
    keep_schedule()
    assert (Import.objects.get().sender, Rate.objects.count()) == ("inbox", 1)
    assert [path.relative_to(inbox).parts[0] for path in inbox.rglob("*.csv")] == ["imported"]
    assert keep_schedule().count() == 1


def test_a_subfolder_names_the_kind_and_a_name_may_give_the_date(inbox):
    for folder in ("quotes", "price_list"):
        (inbox / folder).mkdir()
    prices = f"isin;navn;kurs\n{FOUR_2035};4% 2035 med afdrag;95"
    (inbox / "quotes" / "kurser 2009-09-29.csv").write_text(prices)
    keep_schedule()
    assert (str(Quote.objects.get().date), Series.objects.count()) == ("2009-09-29", 0)
    (inbox / "price_list" / "2009-09-30.csv").write_text(prices)
    keep_schedule()
    assert (Quote.objects.count(), Series.objects.count()) == (2, 1)


def test_a_faulty_file_is_reported_once_and_taken_again_when_it_is_mended(inbox):
    (inbox / "rates.csv").write_bytes(RATES + b"2009-10-02,LONG_BOND,?\n" * 30)
    keep_schedule()
    keep_schedule()
    (failure,) = failures()
    assert (failure.count("is not a number"), Rate.objects.count()) == (10, 0)
    assert failure.endswith("More faults: 20.")
    (inbox / "rates.csv").write_bytes(RATES)
    keep_schedule()
    assert Rate.objects.count() == 1


def test_a_file_of_no_known_kind_is_not_guessed_at(inbox):
    (inbox / "notes.txt").write_text("Remember the rates")
    keep_schedule()
    assert "kind of data cannot be told" in failures()[0]


def test_unfinished_files_and_links_are_left_alone(inbox, settings):
    for name in (".rates.csv", "~$rates.xlsx", "rates.csv.part"):
        (inbox / name).write_bytes(RATES)
    (inbox / "link.csv").symlink_to(inbox / ".rates.csv")
    assert not keep_schedule().exists()
    settings.INBOX_SETTLE_SECONDS = 3600
    (inbox / "rates.csv").write_bytes(RATES)
    assert not keep_schedule().exists()


def test_a_file_that_grows_after_it_was_seen_is_imported_whole(inbox):
    (inbox / "rates.csv").write_bytes(RATES[:-2])
    enqueue_due()
    (inbox / "rates.csv").write_bytes(RATES)
    keep_schedule()
    assert (Import.objects.count(), str(Rate.objects.get().value)) == (1, "5.25")


def test_an_inbox_that_is_not_there_is_a_failure(inbox, settings):
    settings.INBOX_DIR = inbox / "unmounted"
    keep_schedule()
    assert "cannot be read as a folder" in failed_scheduled_runs().get(name="jobs.read_schedule").error
