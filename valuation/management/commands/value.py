import io
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import commands
from core.collecting import collecting_seldom
from core.cores import usable_cores
from core.errors import InputError
from core.intake.sources import LargeSource
from core.messages import msg
from valuation.batches.files import open_sheets
from valuation.batches.printing import pieces


class Command(commands.Command):
    help = "Value the sheets in a CSV, XLSX or JSON file. A faulty sheet does not stop the rest."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="The file, or - for standard input.")
        parser.add_argument("--format", choices=["text", "json", "csv"], default="text")
        parser.add_argument(
            "--processes", type=commands.count, help="The most cores to use. A large file gets them all."
        )

    @collecting_seldom()
    def handle(self, *args: Any, file: Path, format: str, **options: Any) -> None:
        is_piped = str(file) == "-"
        found = open_sheets(
            LargeSource.from_stream("-", sys.stdin.buffer) if is_piped else LargeSource.from_path(file)
        )
        for notice in found.notices:
            self.notice(notice)
        self.stdout.ending = ""
        if isinstance(sys.stdout, io.TextIOWrapper):
            # Whatever the locale, and with the line endings that the CSV already has.
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        faulty, cores = 0, usable_cores()
        for piece in pieces(found, format, min(cores, options.get("processes") or cores)):
            for fault in piece.faults:
                self.notice(fault)
            self.stdout.write(piece.text)
            faulty += piece.faulty
        if faulty:
            raise InputError(
                msg(
                    "{faulty:number} of {sheets:number} sheets could not be valued.",
                    faulty=faulty,
                    sheets=found.size,
                )
            )
