"""Grids that a PDF reader has copied column by column: the coupons, then each head with its prices."""

from decimal import Decimal

from tables.engine.catalogue import COUPON_STEP
from tables.importers import grids
from tables.importers.cells import COUPON, is_empty
from tables.importers.titles import parsed

# Fewer could be a page number or a cell of a row.
_LEAST_COUPONS = 3
_MAX_COUPON_CHARACTERS = 9

Line = tuple[int, str]  # The line's number and its text.


def in_rows(lines: list[Line]) -> list[Line]:
    """Turn such a grid into one line for each row, with tabs between the cells. Keep other lines."""
    texts = [text for _, text in lines]
    turned: list[Line] = []
    at = 0
    while at < len(lines):
        count, columns = _coupons_from(texts, at), []
        end = at + max(count, 1)
        while count >= _LEAST_COUPONS and _is_column(column := texts[end : end + 1 + count], count):
            columns.append(column)
            end += 1 + count
        if columns:
            rows = zip([COUPON.name, *texts[at : at + count]], *columns, strict=True)
            numbers = [number for number, _ in (lines[at], *lines[at : at + count])]
            turned += zip(numbers, map("\t".join, rows), strict=True)
        else:
            turned += lines[at:end]
        at = end
    return turned


def _coupon(text: str) -> Decimal | None:
    return parsed(COUPON.parse, text) if len(text) <= _MAX_COUPON_CHARACTERS else None


def _coupons_from(texts: list[str], at: int) -> int:
    """Count the lines from `at` that are coupons rising by half a point, as the rows of a table do."""
    first, count = _coupon(texts[at]), 0
    while first is not None and at + count < len(texts):
        if _coupon(texts[at + count]) != first + count * COUPON_STEP:
            break
        count += 1
    return count


def _is_column(texts: list[str], count: int) -> bool:
    """Return whether the lines are a column head followed by `count` prices.

    No price may look like a head: if a cell were missing, the next column's head would be read as a price.
    """
    if len(texts) != 1 + count or not grids.price_head(texts[0]):
        return False
    return all(
        is_empty(text) or (grids.is_number(text) and not (text.isdigit() and grids.price_head(text)))
        for text in texts[1:]
    )
