import pytest

from tests.tables.support import publish_edition


@pytest.mark.parametrize(
    ("roles", "at_first", "with_tables"),
    [
        ({"is_officer": True}, "/sheet/", "/sheet/"),
        ({"is_superuser": True}, "/tables/overview/", "/sheet/"),
        ({"is_publisher": True}, "/tables/overview/", "/tables/overview/"),
        ({}, "/tables/", "/tables/"),
    ],
)
def test_each_user_starts_where_their_work_does(client, make_user, roles, at_first, with_tables):
    client.force_login(make_user("user", **roles))
    assert client.get("/").url == at_first
    publish_edition()
    assert client.get("/").url == with_tables
