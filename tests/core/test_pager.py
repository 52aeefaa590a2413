import re
from types import SimpleNamespace

from django.core.paginator import Paginator
from django.template.loader import get_template


def pager(rf, page):
    html = get_template("pager.html").render({"page": page}, rf.get("/", {"kind": "rates"}))
    return re.findall(r'href="\?kind=rates&amp;page=(\d+)"', html), re.findall(r'muted">(.*?)<', html)


def test_the_pager_keeps_the_filter_and_links_only_to_pages_that_exist(rf):
    pages = Paginator(range(3), 1)
    assert pager(rf, pages.page(1)) == (["2"], ["Page 1 of 3"])
    assert pager(rf, pages.page(3)) == (["2"], ["Page 3 of 3"])
    assert pager(rf, Paginator([1], 1).page(1)) == ([], [])


def test_a_list_that_is_not_counted_shows_only_its_page_number(rf):
    assert pager(rf, SimpleNamespace(number=2, has_next=True)) == (["1", "3"], ["2"])
