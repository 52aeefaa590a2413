import copy
import datetime
import io
from contextlib import nullcontext

import pytest
from django.core.management import CommandError
from django.db import IntegrityError, transaction
from django.utils import timezone

from api.models import DEFAULT_SCOPES
from core.audit.log import history
from core.errors import InputError
from core.jobs import schedules
from core.jobs import services as job_services
from core.jobs.inline import run_pending
from core.jobs.models import Job
from core.jobs.registry import SCHEDULES
from core.messages import msg
from tests.api.support import ApiClient, make_key, problem
from tests.support import run_command
from tests.valuation.cases.marks import marked_case, tables_with_marks
from tests.valuation.cases.support import ADDRESS, draft_case, final_case, publish_correction, worked
from valuation.cases import approval, policies, searching, services
from valuation.cases.erasure import blanking, registry
from valuation.cases.erasure.services import erase_before, erase_case, namesakes
from valuation.cases.jobs import RETAIN
from valuation.cases.locking import ERASED, ConflictError, Ticket
from valuation.cases.models import Case, Policy, Revision
from valuation.engine.fields import LINE_FIELDS, SHEET_FIELDS, Type

pytestmark = pytest.mark.usefixtures("edition")

ONCE = {"Idempotency-Key": "zqxkey"}
TOMORROW = timezone.localdate() + datetime.timedelta(days=1)


@pytest.fixture
def api(db):
    return ApiClient(make_key())


@pytest.fixture
def case(api, owner):
    return Case.objects.get(pk=api.post("valuations/", marked_case(), headers=ONCE).json()["id"])


@pytest.fixture
def long_ago(monkeypatch):
    """`long_ago(days, act)` does something as if it were so many days ago."""

    def do(days, act):
        then = timezone.now() - datetime.timedelta(days=days)
        with monkeypatch.context() as patch:
            patch.setattr(timezone, "now", lambda: then)
            for field in (Revision._meta.get_field("finalised_at"), Case._meta.get_field("updated_at")):
                patch.setitem(field.__dict__, "_get_default", lambda: then)
            return act()

    return do


def figures(result):
    lines = [(line["debt"], line["cash_value"], line["parts"]) for line in result["lines"]]
    return result["cash_value"], result["explanation"], result["parameters"], result["edition"], lines


def test_every_copy_goes_and_the_figures_stay(api, owner, colleague, client):
    policies.set_policy(owner.institution, retention_months=None, requires_approval=True, actor=None)
    before = api.post("valuations/", marked_case(), headers=ONCE).json()
    api.post(
        f"valuations/{before['id']}/revisions/?replaces=1", marked_case(), headers={"Idempotency-Key": "2"}
    )
    case, other = Case.objects.get(), final_case(owner)
    approval.decide(case.latest, approved=False, comment="zqxcomment", officer=colleague)
    services.revise(case, actor=owner)
    assert tables_with_marks() == {"Case", "Revision", "Decision", "SearchWord", "StoredAnswer"}

    assert erase_case(case, actor=owner) == {"cases": 1, "api_answers": 2}
    assert tables_with_marks() == set()
    after = api.get(before["url"] + "?revision=1").json()
    assert figures(after["result"]) == figures(before["result"])
    assert after["erased_at"]
    assert after["result"]["reservations"][0].endswith("Reason: …")
    entry = history(case)[0]
    assert (entry.action, entry.actor, entry.details) == ("case.erased", owner, {"ground": "request"})
    assert list(searching.search(owner.institution, "Prøvevej")) == [other]
    assert erase_case(case, actor=owner) == {}

    publish_correction()
    client.force_login(owner)
    for page in ("", "revisions/1/what-if/", "revisions/2/report.pdf", "revisions/2/report.xlsx"):
        assert client.get(f"/cases/{case.pk}/{page}").status_code == 200
    assert [one.revision.case for one in client.get("/cases/superseded/").context["page"].rows] == [other]


def test_every_field_of_free_text_is_erased():
    texts = {name for name, field in (SHEET_FIELDS | LINE_FIELDS).items() if field.type is Type.TEXT}
    assert texts <= blanking.BLANKS.keys()


def test_nothing_brings_the_text_back(api, case, owner, client):
    draft = services.revise(case, actor=owner)
    draft = services.save_draft(
        draft, draft.draft, Ticket(draft.version, "tab", 1), address="zqx", actor=owner
    )
    erase_case(case, actor=owner)
    with pytest.raises(ConflictError, match=str(ERASED)):
        services.save_draft(draft, draft.draft, Ticket(draft.version, "tab", 2), address="zqx", actor=owner)
    with pytest.raises(ConflictError, match=str(ERASED)):
        services.revise(case, actor=owner)
    assert "erased" in problem(api.post("valuations/", marked_case(), headers=ONCE), 422)["detail"]
    assert problem(api.post(f"valuations/{case.pk}/revisions/?replaces=1", worked()), 409)["code"] == "erased"
    assert (tables_with_marks(), Case.objects.count()) == (set(), 1)


def erased_row(revision):
    row = {column: blanking.blanked(getattr(revision, column)) for column in blanking.JSON_COLUMNS}
    return copy.deepcopy(row) | dict.fromkeys(blanking.TEXT_COLUMNS, "") | {"erased_at": timezone.now()}


TAMPERINGS = {
    "the value": lambda row: row.update(cash_value=1),
    "the officer": lambda row: row.update(finalised_by_name="x"),
    "the edition": lambda row: row.update(edition=None),
    "another address": lambda row: row.update(address="x"),
    "the address kept": lambda row: row.pop("address"),
    "the results kept": lambda row: row.pop("results"),
    "no time": lambda row: row.pop("erased_at"),
    "a debt": lambda row: row["sheet"]["lines"][0].update(debt="1"),
    "a term": lambda row: row["completed_sheet"]["lines"][0].update(remaining_months=331),
    "a term as text": lambda row: row["sheet"]["lines"][0].update(remaining_months="330"),
    "a flag": lambda row: row["sheet"]["lines"][0].update(callable=False),
    "a new label": lambda row: row["sheet"]["lines"][1].update(label="x"),
    "the lines' order": lambda row: row["sheet"]["lines"].reverse(),
    "a price": lambda row: row["results"]["da"]["lines"][0]["parts"][0].update(price="1"),
    "a reservation": lambda row: row["results"]["en"]["reservations"].clear(),
    "a new field": lambda row: row["results"]["en"].update(more=None),
    "a parameter's name": lambda row: row["results"]["en"]["parameters"][0].update(name=""),
}


def test_the_database_allows_the_whole_erasure_and_no_other_change(case):
    let_through = []
    for name, tamper in TAMPERINGS.items():
        tamper(row := erased_row(case.latest))
        try:
            with transaction.atomic():
                Revision.objects.update(**row)
                let_through.append(name)
                transaction.set_rollback(True)
        except IntegrityError:
            pass
    assert let_through == []

    assert Revision.objects.update(**erased_row(case.latest)) == 1
    for change in ({"erased_at": None}, {"erased_at": timezone.now()}, {"address": "x"}):
        with pytest.raises(IntegrityError), transaction.atomic():
            Revision.objects.update(**change)


def test_the_command_takes_what_was_finalised_before_the_day(owner, outsider, long_ago):
    old, foreign, idle, in_work = (
        long_ago(11, lambda user=user: final_case(user)) for user in (owner, outsider, owner, owner)
    )
    on_the_day, draft = long_ago(10, lambda: final_case(owner)), long_ago(11, lambda: draft_case(owner))
    long_ago(11, lambda: services.revise(idle, actor=owner))
    services.revise(in_work, actor=owner)
    day = timezone.localdate(on_the_day.latest.finalised_at)
    command = ("erase_cases", "--finalised-before", f"{day:%d-%m-%Y}")

    def kept():
        return set(Case.objects.filter(address=ADDRESS))

    assert run_command(*command, "--dry-run")[0] == "Lender A · Cases: 2\nLender B · Cases: 1\n"
    assert len(kept()) == 6
    out, notices = run_command(*command, "--institution", "lender a")
    assert (out, kept()) == ("Lender A · Cases: 2\n", {foreign, in_work, on_the_day, draft})
    assert f"Case {in_work.pk} is kept" in notices
    assert "Give --drafts" in notices
    assert history(old)[0].details == {"ground": "age", "before": day.isoformat()}
    run_command(*command, "--drafts")
    run_command("erase_cases", "--case", str(in_work.pk))
    assert kept() == {on_the_day}


@pytest.mark.parametrize(
    "arguments",
    ["", "--finalised-before 31-02-2020", "--finalised-before=", "--case 99", "--due --institution X"],
)
def test_the_command_refuses_bad_input(case, arguments):
    with pytest.raises(CommandError):
        run_command("erase_cases", *arguments.split())
    assert Case.objects.get().erased_at is None


def test_the_night_after_a_period_is_set_erases_what_is_past_it(owner, outsider, long_ago, monkeypatch):
    for name in SCHEDULES.keys() - {RETAIN}:
        monkeypatch.delitem(SCHEDULES, name)
    past = [long_ago(370, lambda make=make: make(owner)) for make in (final_case, draft_case)]
    kept = {long_ago(360, lambda: final_case(owner)), long_ago(5000, lambda: final_case(outsider))}
    policies.set_policy(owner.institution, retention_months=12, requires_approval=False, actor=None)
    noon = timezone.localtime().replace(hour=12)
    Policy.objects.update(changed_at=noon)
    schedules.enqueue_due(noon)
    assert not Job.objects.exists()
    schedules.enqueue_due(noon + datetime.timedelta(days=1))
    run_pending()
    assert set(Case.objects.filter(address=ADDRESS)) == kept
    assert history(past[0])[0].actor_name == "schedule"
    assert [(job.name, job.succeeded) for job in Job.objects.order_by("pk")] == [
        (RETAIN, True),
        ("cases.compact", True),
    ]


def test_a_key_erases_only_with_its_own_scope(api, case):
    route = f"valuations/{case.pk}/erasure/"
    problem(ApiClient(make_key(scopes=DEFAULT_SCOPES)).post(route), 403)
    problem(ApiClient(make_key("Lender B")).post(route), 404)
    assert tables_with_marks()
    assert [api.post(route).status_code for _ in range(2)] == [204, 204]
    assert tables_with_marks() == set()


def test_the_page_names_copies_and_erases_only_when_confirmed(client, case, owner, colleague, outsider):
    twin = services.copy(case, actor=owner)
    final_case(outsider, address=case.address)
    assert list(namesakes(case)) == [twin]
    client.force_login(colleague)
    assert f"/cases/{twin.pk}/erase/" in client.post(f"/cases/{case.pk}/erase/").text
    assert Case.objects.get(pk=case.pk).erased_at is None
    for one in (case, twin):
        assert client.post(f"/cases/{one.pk}/erase/", {"confirmed": "on"}, follow=True).status_code == 200
    assert [one.address for one in services.cases_of(owner.institution)] == [""]


def test_a_copy_is_found_by_its_marked_reference_alone(edition, owner):
    first = services.create_draft(owner.institution, {"reference": "Sag 17"}, actor=owner)
    copy_of_a_copy = services.copy(services.copy(first, actor=owner), actor=owner)
    other = services.create_draft(owner.institution, {"reference": "Sag 170"}, actor=owner)
    shouted = services.create_draft(owner.institution, {"reference": "SAG 17"}, actor=owner)
    everyone = set(Case.objects.all()) - {other}
    for one in (first, copy_of_a_copy, shouted):
        assert set(namesakes(one)) == everyone - {one}


def test_administrators_are_told_if_the_erased_text_could_not_be_cleared(case, owner):
    erase_case(case, actor=owner)
    clearing = Job.objects.filter(name="cases.compact")
    clearing.update(state="failed")
    assert list(job_services.failed_scheduled_runs()) == [clearing.get()]


def test_another_app_is_told_what_to_erase_and_can_stop_it(case, owner, monkeypatch):
    monkeypatch.setattr(registry, "_ERASERS", dict(registry.erasers()))
    asked = []

    @registry.eraser("copies", msg("Cases"))
    def erase(erasure):
        asked.append(erasure)
        if erasure.names:
            raise InputError(msg("Cases"))
        return 2

    with pytest.raises(InputError):
        erase_case(case, actor=owner)
    assert asked.pop().names == {"zqxreference", "Zqxvej 1, Århus", "918273645"}
    assert "StoredAnswer" in tables_with_marks()
    assert erase_before(owner.institution, TOMORROW, actor=None)["copies"] == 4
    assert [(one.case_ids, bool(one.before)) for one in asked] == [((case.pk,), False), ((), True)]


def test_namesakes_are_found_however_they_are_typed(owner):
    def draft(**particulars):
        return services.create_draft(owner.institution, {}, **particulars, actor=owner)

    first = draft(address="Søndergade 4, Århus", bfe="1234567")
    alike = [draft(address="SØNDERGADE 4, ÅRHUS"), draft(address="Søndergade 4 Århus")]
    alike += [draft(bfe="1.234.567"), draft(bfe="BFE 01 234 567")]
    draft(address="Søndergade 41, Århus", bfe="12345678")
    assert set(namesakes(first)) == set(alike)


@pytest.mark.parametrize(("typed", "is_erased"), [("\n", False), ("2162\n", True), (None, True)])
def test_a_day_in_the_future_must_be_confirmed_at_a_terminal(case, monkeypatch, typed, is_erased):
    monkeypatch.setattr("sys.stdin", terminal := io.StringIO(typed))
    terminal.isatty = lambda: typed is not None
    with nullcontext() if is_erased else pytest.raises(CommandError, match="Nothing was erased"):
        assert "is in the future" in run_command("erase_cases", "--finalised-before", "2162-01-01")[1]
    assert (Case.objects.get().erased_at is not None) == is_erased
