from playwright.sync_api import expect

from tests.api.support import make_key
from tests.browsing import serious_axe_findings


def test_the_example_can_be_tried_with_no_other_host(open_page, live_server, edition):
    page = open_page(None, "/accounts/login/")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/")
    page.get_by_label("Din API-nøgle").fill(make_key().secret)
    expect(page.get_by_text("Value a sheet")).to_be_visible()
    assert serious_axe_findings(page) == []

    for summary, answer in [
        ("Value a sheet", '"cash_value": "856289"'),
        ("Read one price", '"price": "83.15"'),
    ]:
        route = page.locator(".opblock", has_text=summary)
        route.get_by_text(summary).click()
        route.get_by_role("button", name="Execute").click()
        expect(route.locator(".live-responses-table")).to_contain_text(answer)
    assert [url for url in asked if not url.startswith((live_server.url, "data:", "blob:"))] == []
