"""A page of flat results as a file."""

from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from django.http import HttpResponse
from rest_framework import serializers

from core.spreadsheets import Worksheet, csv_bytes, download, xlsx_bytes

FORMATS = ("csv", "xlsx", "xml")


def _xml(results: Sequence[Mapping[str, Any]], name: str, item_name: str) -> bytes:
    root = Element(name)
    for result in results:
        item = SubElement(root, item_name)
        for field, value in result.items():
            if value is not None:
                text = str(value).lower() if isinstance(value, bool) else str(value)
                # XML has no way to write a control character.
                SubElement(item, field).text = "".join(c if c.isprintable() else " " for c in text)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def page_file(
    page: Mapping[str, Any], item: type[serializers.Serializer], name: str, item_name: str, file_format: str
) -> HttpResponse:
    header = list(item().fields)
    rows = [[result[field] for field in header] for result in page["results"]]
    if file_format == "xml":
        content = _xml(page["results"], name, item_name)
    elif file_format == "xlsx":
        content = xlsx_bytes([Worksheet(name, header, rows)])
    else:
        content = csv_bytes([header, *rows])
    response = download(content, f"{name}.{file_format}")
    if page["next"]:
        response["Link"] = f'<{page["next"]}>; rel="next"'
    return response
