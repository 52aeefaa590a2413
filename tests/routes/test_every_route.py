"""Walks every route of the site, the admin and the API as every kind of caller."""

from collections import Counter

import pytest
from django.db import transaction
from django.urls import get_resolver, reverse

from tests.routes.rules import EVERYONE, OWN_KEY, OWN_OFFICERS, RULES
from tests.routes.world import PRIVATE, World

# The admin's nameless routes only redirect: an old form of address, and one that lacks its slash.
_ADMIN_REDIRECTS = ("<path:object_id>/", "(?P<url>.*)$")


def route_names(patterns, namespace=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from route_names(pattern.url_patterns, inner)
        elif not (namespace == "admin:" and str(pattern.pattern) in _ADMIN_REDIRECTS):
            yield namespace + (pattern.name or f"nameless {pattern.pattern}")


def test_every_route_has_a_rule_and_every_rule_a_route():
    names = Counter(route_names(get_resolver().url_patterns))
    assert names - Counter(list(RULES)) == {}, "These routes need a rule each in tests/routes/rules.py"
    assert RULES.keys() - names == set()


def is_let_in(response):
    """Complaints about the empty form count as being let in: the caller came past the guards."""
    location = response.get("Location", "")
    sent_to_login = location.startswith((reverse("login") + "?", reverse("admin:login") + "?"))
    return response.status_code not in (401, 403, 404, 405) and not sent_to_login


def faults_of(world, client, name, rule):
    address = reverse(name, args=rule.arguments.format_map(world.names).split())
    address += "?" + rule.query.format_map(world.names)
    served = False
    for method in ("GET", "POST", "PUT", "DELETE") if name.startswith("api:") else ("GET", "POST"):
        allowed = rule.who if method == "GET" or rule.post is None else rule.post
        world.narrow_to_all_but(rule.scope.get(method) if isinstance(rule.scope, dict) else rule.scope)
        for caller in sorted(EVERYONE):
            with transaction.atomic():
                response = world.request(client, caller, method, address)
                transaction.set_rollback(True)
            asked = f"{method} {address} as {caller}: {response.status_code}"
            served = served or is_let_in(response)
            if response.status_code >= 500:
                yield f"{asked}, a failure"
            elif caller not in allowed and is_let_in(response):
                yield f"{asked}, but should be refused"
            elif caller in allowed and not is_let_in(response) and response.status_code != 405:
                yield f"{asked}, but should be let in"
            if caller not in OWN_OFFICERS | OWN_KEY and PRIVATE.encode() in response.getvalue():
                yield f"{asked}, with another institution's data"
    if rule.who and not served:
        yield f"{address} serves no one"


@pytest.mark.parametrize("in_admin", [True, False], ids=["admin", "site and API"])
def test_each_route_lets_in_those_of_its_rule_and_no_others(transactional_db, client, in_admin):
    # Committed, since SQLite reads its schema again after each rollback in a transaction that made a table.
    world = World()
    client.raise_request_exception = False
    faults = [
        fault
        for name, rules in RULES.items()
        if name.startswith("admin:") == in_admin
        for rule in (rules if isinstance(rules, list) else [rules])
        for fault in faults_of(world, client, name, rule)
    ]
    assert not faults, "\n".join(faults)
