import pytest

from tests.api.support import ApiClient, make_key
from tests.tables.support import publish_edition


@pytest.fixture
def key(db):
    return make_key()


@pytest.fixture
def api(key):
    return ApiClient(key)


@pytest.fixture
def edition(db):
    return publish_edition()
