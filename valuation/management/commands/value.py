import io
import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import commands
from core.collecting import collecting_seldom
from core.errors import InputError
from core.intake.sources import Source
from core.intake.text import quoted
from core.messages import msg
from valuation.batches import output
from valuation.batches.files import open_sheets
from valuation.batches.valuing import Outcome, pin, value_entries
from valuation.display.text import result_as_text
from valuation.engine.output import result_to_json


class Command(commands.Command):
    help = "Value the sheets in a CSV, XLSX or JSON file. A faulty sheet does not stop the rest."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="The file, or - for standard input.")
        parser.add_argument("--format", choices=["text", "json", "csv"], default="text")

    @collecting_seldom()
    def handle(self, *args: Any, file: Path, format: str, **options: Any) -> None:
        source = Source.from_stream("-", sys.stdin.buffer) if str(file) == "-" else Source.from_path(file)
        found = open_sheets(source)
        for notice in found.notices:
            self.notice(notice)
        outcomes: Iterable[Outcome] = value_entries(found.entries, pin())
        if found.single:
            outcomes = list(outcomes)
            if outcomes[0].problems:
                raise InputError(*outcomes[0].problems)

        self.faulty = 0
        outcomes = self._reporting(outcomes)
        self.stdout.ending = ""
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Whatever the locale, and with the line endings that the CSV already has.
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        if format == "csv":
            for piece in output.csv_pieces(output.summarise(outcomes), found.has_loan_price):
                self.stdout.write(piece)
        elif format == "json":
            self._write_json(outcomes, single=found.single)
        else:
            results = ((result_to_json(one.result), one.extra) for one in outcomes if one.result)
            for place, (result, extra) in enumerate(results):
                carried = "".join(f"{header}: {quoted(text, 200)}\n" for header, text in extra if text)
                self.stdout.write("\n" * bool(place) + carried + result_as_text(result))
        if self.faulty:
            raise InputError(
                msg(
                    "{faulty:number} of {sheets:number} sheets could not be valued.",
                    faulty=self.faulty,
                    sheets=found.size,
                )
            )

    def _reporting(self, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
        for outcome in outcomes:
            if outcome.problems:
                self.faulty += 1
                for fault in (output.worded(problem, outcome.header_of) for problem in outcome.problems):
                    self.notice(f"{outcome.reference}: {fault}" if outcome.reference else fault)
            yield outcome

    def _write_json(self, outcomes: Iterable[Outcome], *, single: bool) -> None:
        """One sheet at a time, as the explanations of a large file would not fit in memory."""
        texts = (json.dumps(output.outcome_to_json(o), indent=2, ensure_ascii=False) for o in outcomes)
        if single:
            self.stdout.write(f"{next(texts)}\n")
            return
        for place, text in enumerate(texts):
            self.stdout.write((",\n  " if place else "[\n  ") + text.replace("\n", "\n  "))
        self.stdout.write("\n]\n")
