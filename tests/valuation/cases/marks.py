"""A case with a made-up word in every place where people can type one."""

import io
import zipfile
import zlib

from django.apps import apps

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


def _unpacked(cell):
    if not isinstance(cell, bytes | memoryview):
        return cell
    if zipfile.is_zipfile(file := io.BytesIO(cell)):
        return [zipfile.ZipFile(file).read(name) for name in zipfile.ZipFile(file).namelist()]
    try:
        return zlib.decompress(cell)
    except zlib.error:
        return bytes(cell)


def tables_with_marks(has_marks=has_marks):
    """Of all tables, and with compressed cells and workbooks opened."""
    return {
        model.__name__
        for model in apps.get_models()
        if has_marks([list(map(_unpacked, row)) for row in model._base_manager.values_list()])
    }
