"""Cases for tests. The figures are those of the rules' worked example."""

import copy
import json

from tests.support import EXAMPLES
from tests.tables.engine.support import FULL_RATES
from tests.tables.support import publish_edition
from valuation import editor
from valuation.cases import services
from valuation.cases.freezing import freeze
from valuation.cases.locking import Ticket
from valuation.engine.reading import read_sheet, read_typed_sheet

WORKED = json.loads((EXAMPLES / "worked" / "sheet.json").read_text())
ADDRESS = "Prøvevej 12, 8000 Århus C"


def worked(**changes):
    return copy.deepcopy(WORKED) | changes


def worked_state(**changes):
    return editor.state_of(read_sheet(worked(**changes)))


def draft_case(user, address=ADDRESS, **changes):
    return services.create_draft(user.institution, worked_state(**changes), address=address, actor=user)


def final_case(user, address=ADDRESS, **changes):
    sheet = read_sheet(worked(**changes))
    return services.create_finalised(user.institution, sheet, address=address, actor=user)


def finalise(case, user):
    """As the page does: with the result that was just shown."""
    case.refresh_from_db()
    sheet = read_typed_sheet(case.draft)
    return services.finalise(case, sheet, Ticket(case.version), seen=freeze(sheet).fingerprint, actor=user)


def publish_correction():
    """Table A then has 100.00 at 6 %, as the yield is under the coupon. Table C is as it was.

    By the rules' formula, with F = 607,449 + 90,000, E = 70,000, P = 200,000, kA = 1 and kB = 0.92:
    the safe debt is (0.8 × 951,449 − 697,449) / 0.936 = 68,066, and the cash value is
    697,449 + 68,066 + 121,379 + 70,000.
    """
    averages = [f"DKK callable 6 {term} 5" for term in (10, 25, 30)]
    return publish_edition(averages=averages, rates=FULL_RATES, reason="Wrong average")


CORRECTED_CASH_VALUE = 956_894
