import pytest

from core.intake import registry
from tests.core.intake.prices import Prices


@pytest.fixture
def prices(monkeypatch, db):
    """The tests' own importer, in place of the real ones."""
    registry.importers()
    importer = Prices()
    monkeypatch.setattr(registry, "_importers", {"prices": importer})
    return importer
