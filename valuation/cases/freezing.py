"""What a revision keeps of a valuation, and valuing it again from that alone."""

import hashlib
import json
from decimal import Decimal
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import translation

from core.parameters.dated import DatedValue, ParameterValues
from tables.engine.edition import EditionTables
from valuation.cases.models import Revision
from valuation.engine.basis import Basis
from valuation.engine.exchange import exchange_rate
from valuation.engine.output import result_to_json, sheet_to_json
from valuation.engine.reading import read_sheet
from valuation.engine.results import Result
from valuation.engine.sheet import KRONER, PRIOR_CHARGES, Line, Sheet
from valuation.engine.valuing import value_against
from valuation.services import Valuer


class Frozen(NamedTuple):
    result: Result
    completed_sheet: Sheet
    results: dict[str, dict[str, Any]]

    @property
    def fingerprint(self) -> str:
        """Return a hash that changes with any figure, warning, edition or parameter."""
        content = json.dumps([sheet_to_json(self.result.sheet), self.results["en"]], sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()

    def revision(self, **fields: Any) -> Revision:
        """Return a new revision with this result. The caller must save it."""
        sheet, edition = self.result.sheet, self.result.edition
        return Revision(
            reference=sheet.reference,
            date=sheet.date,
            purpose=sheet.purpose,
            cash_value=self.result.cash_value,
            edition_id=edition.id if edition else None,
            sheet=sheet_to_json(sheet),
            completed_sheet=sheet_to_json(self.completed_sheet),
            results=self.results,
            **fields,
        )


def _completed(line: Line, sheet: Sheet, basis: Basis) -> Line:
    line = line._replace(isin=None, assumed=())
    # The edition's own euro rate is left out, as it must follow the edition.
    by_edition = (line.currency, sheet.purpose, sheet.euro_rate) == ("EUR", PRIOR_CHARGES, "edition")
    if line.currency is None or line.currency == KRONER or by_edition:
        return line
    return line._replace(exchange_rate=exchange_rate(line, line.currency, sheet, basis).per_100)


def freeze(sheet: Sheet) -> Frozen:
    """Value the sheet now, and return all that a revision keeps of it. Raises InputError if it is faulty."""
    valuer = Valuer()
    result = valuer.value(sheet)
    if result.edition:
        basis = valuer.basis(sheet)
        sheet = sheet._replace(lines=tuple(_completed(line.line, sheet, basis) for line in result.lines))
    results = {}
    for language, _ in settings.LANGUAGES:
        with translation.override(language):
            results[language] = result_to_json(result)
    return Frozen(result, sheet, results)


def value_again(revision: Revision, edition: EditionTables) -> Result:
    """Value the revision again under the given edition.

    It uses the revision's own parameters, prices and exchange rates, so that only the edition differs.
    """
    used = {
        parameter["name"]: (DatedValue(revision.date, Decimal(parameter["value"])),)
        for parameter in revision.results["en"]["parameters"]
    }
    return value_against(read_sheet(revision.completed_sheet), Basis(edition, ParameterValues(used)))
