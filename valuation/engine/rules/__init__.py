"""Each kind of line is declared once, beside its rule. A rule says what counts, at what price, and why."""

from tables.engine.edition import EditionTables as EditionTables
from valuation.engine.rules import loans, private, standing
from valuation.engine.rules.kind import LineKind
from valuation.engine.rules.kind import Rule as Rule
from valuation.engine.rules.verdict import Verdict as Verdict
from valuation.engine.sheet import Line as Line

LINE_KINDS: dict[str, LineKind] = loans.KINDS | private.KINDS | standing.KINDS

RULES: dict[str, Rule] = {name: kind.rule for name, kind in LINE_KINDS.items()}
