"""`share_adjustments`: the calculation agent's decisions after corporate actions."""

from collections import defaultdict
from decimal import Decimal

from bonds.importers.cells import DATE, parse_isin
from bonds.notes.importers.cells import SHARE, finish, parse_fraction
from bonds.notes.models import Note, ShareAdjustment
from bonds.pricing.notes.holdings import Action, check_adjustments
from core.errors import InputError, Problem
from core.intake.columns import Choice, Column, between
from core.intake.plausible import Plausible, Unit
from core.intake.registry import Importer, register
from core.intake.runs import Row, Run
from core.intake.upserts import upsert
from core.messages import msg

_ACTIONS = Choice(
    {
        Action.RATIO: ["forhold", "split", "aktiesplit", "justering"],
        Action.REPLACEMENT: ["erstatning", "merger", "fusion"],
        Action.LIQUIDATION: ["likvidation", "konkurs"],
    }
)
_NEEDED = {Action.RATIO: ("ratio",), Action.REPLACEMENT: ("ratio", "new_share"), Action.LIQUIDATION: ()}


@register
class ShareAdjustments(Importer):
    kind, title = "share_adjustments", msg("Adjustments of shares")
    description = msg("Splits, replacements and liquidations in a note's basket, as its agent decides them.")
    key = ("note", "share", "date")
    columns = (
        Column("note", parse_isin, danish="obligation", aliases=("isin", "fondskode")),
        SHARE,
        DATE,
        Column("action", _ACTIONS, danish="hændelse"),
        Column(
            "ratio",
            between(parse_fraction, Decimal("0.000001"), 10**6),
            danish="forhold",
            optional=True,
            plausible=Plausible(Unit.PLAIN, Decimal("0.001"), 1000),
        ),
        Column("new_share", parse_isin, danish="ny aktie", optional=True),
        Column("new_name", danish="nyt navn", optional=True),
        Column("reason", danish="årsag", optional=True),
    )

    def check(self, rows: list[Row], run: Run) -> None:
        known = set(Note.objects.values_list("isin", flat=True))
        for row in rows:
            if row.values["note"] not in known:
                message = msg("There is no note {isin}. Import its terms first.", isin=row.values["note"])
                run.refuse(message, row, "note")
            for name in ("ratio", "new_share"):
                needed, given = name in _NEEDED[row.values["action"]], row.values.get(name) is not None
                if needed and not given:
                    run.refuse(Problem(msg("A value is needed."), code="required"), row, name)
                elif given and not needed:
                    run.refuse(msg("This must be empty for that action."), row, name)

    def store(self, rows: list[Row], run: Run) -> None:
        by_note = defaultdict(list)
        for row in rows:
            values = row.values
            values.update(note_id=values.pop("note"), action=values["action"].value)
            values.update(ratio=values.get("ratio") or Decimal(1), new_share=values.get("new_share") or "")
            by_note[values["note_id"]].append(row)
        for note in Note.objects.filter(isin__in=by_note):
            _check_with_the_stored(note, by_note[note.isin], run)
        finish(upsert(ShareAdjustment, rows, run, key=("note_id", "share", "date")), run)


def _check_with_the_stored(note: Note, rows: list[Row], run: Run) -> None:
    adjustments = [*note.adjustments.all(), *(ShareAdjustment(**row.values) for row in rows)]
    standing = {(one.share, one.date): one.adjustment for one in adjustments}
    places = {(row.values["share"], row.values["date"]): row for row in rows}
    try:
        check_adjustments(note.terms, list(standing.values()))
    except InputError as error:
        for problem in error.problems:
            named = problem.message.values
            run.refuse(problem, places.get((named["share"], named["day"])), "share")
