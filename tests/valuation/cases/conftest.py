import pytest

from tests.tables.support import publish_edition


@pytest.fixture
def edition(db):
    return publish_edition()
