"""An index's days and members as a workbook."""

from core.messages import msg
from core.spreadsheets import xlsx_bytes
from portfolios.indices.services import Period, member_rows
from portfolios.indices.wording import NOT_NYKREDITS
from portfolios.workbooks import Heading, worksheet

_DAYS = {
    "date": Heading(msg("Date")),
    "value": Heading(msg("Index value"), 3),
    "return_pct": Heading(msg("Return, %"), 3),
    "duration": Heading(msg("Duration"), 2),
    "oas_bp": Heading(msg("OAS, bp"), 1),
    "member_count": Heading(msg("Members")),
    "notes": Heading(msg("Notes")),
}
_MEMBERS = {
    "date": Heading(msg("Rebalancing")),
    "isin": Heading("ISIN"),
    "name": Heading(msg("Name")),
    "nominal": Heading(msg("Nominal amount"), 0),
    "price": Heading(msg("Price"), 3),
    "weight_pct": Heading(msg("Weight, %"), 2),
    "reason": Heading(msg("Reason")),
}


def workbook(shown: Period) -> bytes:
    days, titles = [one.as_row() for one in shown.values], [shown.title, NOT_NYKREDITS]
    return xlsx_bytes(
        [
            worksheet(msg("Index value"), days, _DAYS, [*titles, *shown.notes]),
            worksheet(msg("Members"), member_rows(shown), _MEMBERS, titles),
        ]
    )
