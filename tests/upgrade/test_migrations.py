import pytest

from tests.support import run_command


@pytest.mark.django_db
def test_no_model_has_changed_without_a_migration():
    assert "No changes detected" in run_command("makemigrations", "--check", "--dry-run")[0]
