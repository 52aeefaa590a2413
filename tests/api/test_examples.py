import pytest

from api.openapi import examples, sheets
from tests.api.conformance import check_value
from tests.api.support import worked_sheet

pytestmark = pytest.mark.usefixtures("edition")

MISSPELT = worked_sheet(lines=[{"kind": "down_payment", "debt": "1", "curency": "EUR"}])


def abridged(answer, example):
    """The answer with what the example leaves out left out."""
    if example in (examples.ETC, [examples.ETC]):
        return example
    if isinstance(answer, dict):
        return {
            name: abridged(part, example.get(name)) if name != "id" else 1 for name, part in answer.items()
        }
    if isinstance(answer, list) and len(answer) == len(example):
        return list(map(abridged, answer, example))
    return answer


def test_the_sheets_follow_the_schema_and_the_first_is_the_worked_example():
    assert worked_sheet() == examples.PURCHASE
    for example in examples.SHEETS:
        check_value(example.value, sheets.SHEET)


def test_the_answers_shown_are_those_given(api):
    for response, example in [
        (api.get("price/", examples.PRICE_QUERY), examples.PRICE),
        (api.post("calculate/", examples.PRIOR_CHARGES), examples.PRIOR_CHARGES_RESULT),
        (api.post("calculate/", MISSPELT), examples.REFUSAL),
    ]:
        assert abridged(response.json(), example) == example
