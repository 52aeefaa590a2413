import pytest

from core.parameters import registry
from tests.core.parameters.support import ADD_ON, ALLOWANCE


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    for parameter in (ALLOWANCE, ADD_ON):
        monkeypatch.setitem(registry.PARAMETERS, parameter.name, parameter)
