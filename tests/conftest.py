import gc

import hypothesis
import pytest
from django.utils import translation

from tests.support import PASSWORD, ROOT

pytest_plugins = ["tests.browsing", "tests.services", "tests.flushing", "tests.quick"]

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow, hypothesis.HealthCheck.function_scoped_fixture],
)
hypothesis.settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # What is imported stays to the end, so the collector need not walk it again and again.


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


@pytest.fixture
def real_files():
    """The folder of files as issuers and authorities publish them, which the project may not carry."""
    folder = ROOT.parent / "shared" / "real"
    if not folder.is_dir():
        pytest.skip(f"The published files are not in {folder}")
    return folder


@pytest.fixture
def make_user(db, django_user_model):
    from core.accounts.models import Institution

    def make(username, institution="Lender A", **roles):
        lender = Institution.objects.get_or_create(name=institution)[0]
        return django_user_model.objects.create_user(
            username, f"{username}@example.org", PASSWORD, institution=lender, **roles
        )

    return make


@pytest.fixture
def owner(make_user):
    return make_user("owner", is_officer=True)


@pytest.fixture
def colleague(make_user):
    return make_user("colleague", is_officer=True)


@pytest.fixture
def outsider(make_user):
    return make_user("outsider", institution="Lender B", is_officer=True)


@pytest.fixture
def table_admin(make_user):
    return make_user("table-admin", is_table_admin=True, is_staff=True)


@pytest.fixture
def publisher(make_user):
    return make_user("publisher", is_publisher=True, is_staff=True)


@pytest.fixture
def superuser(make_user):
    return make_user("superuser", is_superuser=True)
