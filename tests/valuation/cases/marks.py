"""A case with a made-up word in every place where people can type one."""

from tests.valuation.cases.support import worked

BFE = "918273645"
# All of them begin alike, so that one search finds any. Search words are stored in lower case.
MARK = "zqx"


def marked_sheet(reference="zqxreference"):
    """The worked example, with a line that has an own price, whose reason goes into the result."""
    sheet = worked(reference=reference)
    sheet["lines"][2]["label"] = 'zqxlabel "Søren" 100 %'
    own = {
        "coupon": "29",
        "stated_price": "101",
        "stated_price_reason": "zqxown Begrundelse: zqx Reason: zqx",
    }
    sheet["lines"].insert(1, sheet["lines"][0] | own | {"product": "bond_loan", "label": "zqxloan"})
    return sheet


def marked_case(reference="zqxreference"):
    """As the API takes it."""
    particulars = {
        "address": "Zqxvej 1, Århus",
        "bfe": BFE,
        "notes": "zqxnote\n" * 400,
        "reason": "zqxreason",
    }
    return marked_sheet(reference) | particulars


def has_marks(content):
    content = content if isinstance(content, bytes) else str(content).encode()
    return MARK.encode() in content.lower() or BFE.encode() in content
