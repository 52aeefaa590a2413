"""Every route to a case or a batch, as the owner, a colleague and an outsider."""

import pytest
from django.urls import reverse

from core.intake.sources import Source
from core.jobs.inline import run_pending
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import final_case, publish_correction, worked_state
from valuation.batches import services as batches
from valuation.batches import urls as batch_urls
from valuation.batches.models import Batch
from valuation.cases import services
from valuation.cases import urls as case_urls
from valuation.cases.models import Case

pytestmark = pytest.mark.usefixtures("edition")

POSTED = {"save", "finalise", "discard", "revise", "copy", "delete", "decide"}
OWNED = [
    (f"{urls.app_name}:{route.name}", tuple(route.pattern.converters), file_format)
    for urls, formats in ((case_urls, ("pdf", "xlsx")), (batch_urls, batches.FORMATS))
    for route in urls.urlpatterns
    if "pk" in route.pattern.converters
    for file_format in (formats if "file_format" in route.pattern.converters else [None])
]


@pytest.fixture
def case(owner):
    return services.revise(final_case(owner, reference="secret"), actor=owner)


@pytest.fixture
def batch(owner):
    batch = batches.start(
        owner.institution, Source("secret.csv", csv_file(*worked_rows("secret"))), actor=owner
    )
    run_pending()
    return batch


def stored():
    return list(Case.objects.values()), Batch.objects.count()


@pytest.mark.parametrize(("name", "arguments", "file_format"), OWNED)
def test_a_colleague_gets_through_and_no_one_else(
    client, case, batch, colleague, outsider, table_admin, name, arguments, file_format
):
    known = {"pk": (case if name.startswith("cases") else batch).pk, "number": 1, "file_format": file_format}
    url = reverse(name, kwargs={argument: known[argument] for argument in arguments})
    body = {"state": worked_state(), "sheet": worked_state(), "address": "", "version": case.version}

    def ask():
        posted = name.partition(":")[2] in POSTED
        return client.post(url, body, "application/json") if posted else client.get(url)

    before = stored()
    assert ask().url.startswith(reverse("login"))
    for user, status in ((outsider, 404), (table_admin, 403)):
        client.force_login(user)
        refusal = ask()
        assert refusal.status_code == status
        assert b"secret" not in refusal.content
    assert stored() == before

    client.force_login(colleague)
    answer = ask()
    assert answer.status_code == 200 or answer.url.startswith(("/cases/", "/batches/"))


@pytest.mark.parametrize("path", ["/cases/", "/cases/?q=secr", "/cases/superseded/", "/batches/", "/jobs/"])
def test_lists_show_the_own_institution_alone(client, case, batch, colleague, outsider, path):
    publish_correction()
    for user, sees in ((colleague, True), (outsider, False)):
        client.force_login(user)
        assert (b"secret" in client.get(path).content) is sees


def test_a_superuser_without_an_institution_has_no_cases(client, case, django_user_model):
    client.force_login(django_user_model.objects.create(username="root", is_superuser=True))
    assert client.get(case.get_absolute_url()).status_code == 403
    assert b"save-as-case" not in client.get("/sheet/").content
