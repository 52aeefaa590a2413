"""The real server, started by `serve`."""

import socket

from core.accounts.models import User
from tests.core.serving.test_settings import PRODUCTION
from tests.deployment import log_in


def test_with_no_settings_it_serves_pages_and_static_files_and_stops_cleanly(sqlite_deployment):
    del sqlite_deployment.env["KONTANT_SECRET_KEY"]
    sqlite_deployment.run(
        "createsuperuser",
        "--noinput",
        "--username=officer",
        "--email=",
        DJANGO_SUPERUSER_PASSWORD="a long one",
    )
    web = sqlite_deployment.web()
    with web.client(follow_redirects=True) as client:
        page = log_in(client, User.objects.get().username, "a long one")
        assert "Log ud" in page.text
        assert client.get("/static/css/base.css").headers["Content-Type"].startswith("text/css")
        assert "DEBUG" not in client.get("/nowhere/").text
    assert web.stop() == 0
    assert f"[{page.headers['X-Request-ID']}] request: GET" in web.log
    assert "a long one" not in web.log


def test_in_production_it_insists_on_https_except_for_probes(sqlite_deployment):
    with sqlite_deployment.web(**PRODUCTION).client(headers={"Host": "kontant.example"}) as client:
        assert client.get("/accounts/login/").headers["Location"] == "https://kontant.example/accounts/login/"
        page = client.get("/accounts/login/", headers={"X-Forwarded-Proto": "https"})
        assert page.status_code == 200
        assert "Secure" in page.headers["Set-Cookie"]
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert client.get("/readyz", headers={"Host": "balancer"}).status_code == 200


def test_a_port_in_use_is_named(sqlite_deployment):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = sqlite_deployment.run("serve", "--port", port, check=False)
    assert done.returncode == 1
    assert f"Cannot listen on 127.0.0.1:{port}. Address already in use." in done.stderr


def test_probes_follow_redis_and_the_database_down_and_up(deployment):
    with deployment.web().client() as client:

        def readiness():
            assert client.get("/healthz").status_code == 200
            response = client.get("/readyz")
            return response.status_code, response.json()["status"]

        assert readiness() == (200, "ok")
        deployment.redis.kill()
        assert readiness() == (200, "degraded")
        deployment.postgres.kill()
        assert readiness() == (503, "unavailable")
        page = client.get("/", headers={"Cookie": "sessionid=any-session-at-all"})
        assert (page.status_code, "Databasen svarer ikke" in page.text) == (503, True)
        deployment.restart_postgres()
        deployment.redis.start()
        assert readiness() == (200, "ok")
