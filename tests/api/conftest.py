import pytest

from tests.api.support import ApiClient, make_key


@pytest.fixture
def key(db):
    return make_key()


@pytest.fixture
def api(key):
    return ApiClient(key)
