import json
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import commands
from core.intake.sources import Source
from valuation.display.text import result_as_text
from valuation.engine.output import result_to_json
from valuation.engine.reading import read_sheet
from valuation.services import Valuer


class Command(commands.Command):
    help = "Value the sheets in a file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--format", choices=["text", "json"], default="text")

    def handle(self, *args: Any, file: Path, format: str, **options: Any) -> None:
        data = Source.from_path(file).json()
        valuer = Valuer()
        many = isinstance(data, list)
        results = [result_to_json(valuer.value(read_sheet(sheet))) for sheet in (data if many else [data])]
        if format == "json":
            self.stdout.write(json.dumps(results if many else results[0], indent=2, ensure_ascii=False))
        else:
            self.stdout.write("\n".join(map(result_as_text, results)))
