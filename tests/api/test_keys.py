import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import chain

import pytest
from django.core import serializers
from django.core.management import CommandError
from django.utils import timezone

from api.keys import services
from api.keys.limits import Limiter
from api.models import ApiKey, Scope
from core.accounts.models import Institution
from core.audit.log import history
from tests.api.support import ApiClient, authorization, make_key, problem
from tests.support import run_command


def check(client, header):
    return client.get("/api/v1/key/", headers={"Authorization": header})


def test_the_command_prints_the_key_alone_and_stores_only_its_hash(client, db):
    out, err = run_command("create_api_key", "--institution", "Lender C")
    [secret] = out.splitlines()
    assert "Made the institution “Lender C”" in err

    answer = check(client, f"Api-Key {secret}").json()
    assert (answer["institution"], answer["scopes"]) == (
        "Lender C",
        [s for s in Scope.values if s not in ("imports", "valuations:erase")],
    )
    key = ApiKey.objects.get()
    assert secret.partition(".")[2] not in serializers.serialize("json", [key, *history(key)])


def test_the_command_takes_the_keys_terms(owner):
    terms = ["--scope", "calculate", "--last-valid-day", "31.12.2099", "--requests-per-minute", "7"]
    run_command("create_api_key", "--institution", "lender a", *terms)
    key = ApiKey.objects.get(institution=owner.institution)
    assert (key.scopes, str(key.last_valid_day), key.requests_per_minute) == (["calculate"], "2099-12-31", 7)


@pytest.mark.parametrize(
    "options",
    [
        ["--last-valid-day", "1.1.2001"],
        ["--last-valid-day", "soon"],
        ["--requests-per-minute", "0"],
        ["--institution", " "],
    ],
)
def test_bad_terms_make_neither_key_nor_institution(db, options):
    with pytest.raises(CommandError):
        run_command("create_api_key", "--institution", "Lender C", *options)
    assert (ApiKey.objects.count(), Institution.objects.count()) == (0, 0)


def test_the_admin_shows_a_new_key_once_and_revokes_it(client, superuser):
    client.force_login(superuser)
    form = {"institution": superuser.institution_id, "scopes": ["calculate"], "requests_per_minute": 10}
    page = client.post("/admin/api/apikey/add/", form)
    secret = re.search(r'id="secret">([^<]+)', page.text)[1]
    key = ApiKey.objects.get()
    assert "no-store" in page["Cache-Control"]
    assert secret not in client.get(f"/admin/api/apikey/{key.pk}/change/").text
    assert check(client, f"Api-Key {secret}").json()["scopes"] == ["calculate"]

    client.post(f"/admin/api/apikey/{key.pk}/change/", form | {"scopes": ["batches"]})
    assert check(client, f"Api-Key {secret}").json()["scopes"] == ["batches"]

    client.post("/admin/api/apikey/", {"action": "revoke", "_selected_action": key.pk})
    assert problem(check(client, f"Api-Key {secret}"), 401)["code"] == "key_revoked"
    assert [entry.action for entry in history(key)] == [
        "api_key.revoked",
        "api_key.changed",
        "api_key.created",
    ]


def test_changing_the_terms_does_not_undo_a_revocation(api, key):
    services.revoke(ApiKey.objects.get(), actor=None)
    services.change_terms(key, actor=None)
    assert problem(api.get("key/"), 401)["code"] == "key_revoked"


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("", "key_missing"),
        ("Bearer {secret}", "key_missing"),
        ("Api-Key", "key_unknown"),
        ("Api-Key {prefix}." + "x" * 32, "key_unknown"),
        ("Api-Key ø\0", "key_unknown"),
    ],
)
def test_a_bad_header_is_refused(client, key, header, code):
    response = check(client, header.format(secret=key.secret, prefix=key.prefix))
    assert (problem(response, 401)["code"], response["WWW-Authenticate"]) == (code, "Api-Key")


def test_a_key_works_through_its_last_valid_day(api):
    ApiKey.objects.update(last_valid_day=timezone.localdate())
    assert api.get("key/").status_code == 200
    ApiKey.objects.update(last_valid_day=timezone.localdate() - timedelta(days=1))
    assert problem(api.get("key/"), 401)["code"] == "key_expired"


def test_the_last_use_is_noted(api, key):
    before = timezone.now()
    api.get("key/")
    key.refresh_from_db()
    assert before <= key.last_used_at <= timezone.now()


def test_a_key_past_its_limit_is_told_to_wait_and_others_are_not(api):
    limited = ApiClient(make_key(requests_per_minute=2))
    assert [limited.get("key/")["RateLimit-Remaining"] for _ in range(2)] == ["1", "0"]
    refused = limited.get("key/")
    assert problem(refused, 429)["code"] == "rate_limited"
    assert 1 <= int(refused["Retry-After"]) <= 60
    assert api.get("key/").status_code == 200


def test_waiting_as_long_as_told_is_enough(db):
    key, limiter, start = make_key(requests_per_minute=1), Limiter(), timezone.now().replace(microsecond=0)
    moments = [start + timedelta(seconds=seconds) for seconds in (0, 20, 59.5, 60, 61)]
    assert [limiter.count(key, moment).retry_after_seconds for moment in moments] == [None, 40, 1, None, 59]


def test_a_changed_limit_counts_at_once(db):
    key, limiter, now = make_key(requests_per_minute=1000), Limiter(), timezone.now()
    served = []
    for key.requests_per_minute in (1000, 1, 2, 2):
        served.append(limiter.count(key, now).retry_after_seconds is None)
    assert served == [True, False, True, False]


def test_processes_together_serve_the_limit_with_few_writes(db, django_assert_max_num_queries):
    key, now, processes = make_key(requests_per_minute=1005), timezone.now(), [Limiter() for _ in range(3)]
    with django_assert_max_num_queries(2 * 104):  # A write and a read for each booking.
        allowances = [limiter.count(key, now) for limiter in processes * 500]
    assert sum(allowance.retry_after_seconds is None for allowance in allowances) == 1005


def test_the_limit_needs_nothing_that_sqlite_3_31_lacks(db, django_assert_max_num_queries):
    key = make_key(requests_per_minute=5)
    with django_assert_max_num_queries(4) as asked:
        assert Limiter().count(key, timezone.now()).remaining == 4
    assert not [query for query in asked if "RETURNING" in query["sql"]]


def test_the_limit_holds_across_real_servers(sqlite_deployment):
    headers = authorization(make_key(requests_per_minute=25))
    servers = [sqlite_deployment.web("--processes", 1) for _ in range(2)]

    def statuses(server):
        with server.client(headers=headers) as client:
            return [client.get("/api/v1/key/").status_code for _ in range(10)]

    with ThreadPoolExecutor(6) as pool:
        assert Counter(chain(*pool.map(statuses, servers * 3))) == {200: 25, 429: 35}
