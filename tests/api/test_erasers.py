import datetime

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT
from django.utils import timezone

from core.jobs.inline import run_pending
from tests.valuation.cases.marks import tables_with_marks
from valuation.cases.erasure.services import erase_before, erase_case
from valuation.cases.services import create_draft

BOOK = b"loan,property,property_type,property_value,valued_on,debt,funding\n"
BOOK += b"1,A,dwelling,900000,2009-01-05,500000,sdo"


def test_the_answer_about_a_loan_book_goes_with_the_books_name(api, key):
    form = {"file": SimpleUploadedFile("zqx.csv", BOOK)}
    sent = api.post(
        "cover/runs/?date=2009-09-01", form, MULTIPART_CONTENT, headers={"Idempotency-Key": "zqx"}
    )
    assert sent.status_code == 202
    run_pending()
    assert erase_before(key.institution, timezone.localdate(), actor=None) == {}
    assert "StoredAnswer" in tables_with_marks()
    erase_before(key.institution, timezone.localdate() + datetime.timedelta(days=1), actor=None)
    assert tables_with_marks() == set()


def test_a_key_that_holds_the_reference_goes_with_the_case(api, key):
    form = {"file": SimpleUploadedFile("book.csv", BOOK)}
    api.post(
        "cover/runs/?date=2009-09-01", form, MULTIPART_CONTENT, headers={"Idempotency-Key": "zqx-0815-b"}
    )
    run_pending()
    case = create_draft(key.institution, {"reference": "ZQX-0815"}, actor=None)
    assert "StoredAnswer" in tables_with_marks()
    erase_case(case, actor=None)
    assert tables_with_marks() == set()
