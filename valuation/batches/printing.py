"""What the `value` command prints, in pieces that processes can make side by side."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from core.cores import in_order
from core.errors import InputError
from core.intake.text import quoted
from valuation.batches import output
from valuation.batches.files import SheetFile
from valuation.batches.valuing import Outcome, pin, pinned_valuer, value_with
from valuation.display.text import result_as_text
from valuation.engine.output import result_to_json

SHEETS_A_PIECE = 512
SHEETS_A_PROCESS = 2000  # fewer are not worth starting a process for


class Piece(NamedTuple):
    """The output for some sheets. `faulty` counts the faulty ones, and `faults` are sentences about them."""

    text: str
    faults: list[str]
    faulty: int


def pieces(found: SheetFile, file_format: str, cores: int = 1) -> Iterator[Piece]:
    """Yield the output in the file's order. Raises InputError if the file is a single, faulty sheet."""
    valuer = pinned_valuer(pin())

    def piece(start: int) -> Piece:
        faulty: list[Outcome] = []

        def noted(outcome: Outcome) -> Outcome:
            if outcome.problems:
                if found.single:
                    raise InputError(*outcome.problems)
                faulty.append(outcome)
            return outcome

        outcomes = map(noted, value_with(valuer, found.between(start, start + SHEETS_A_PIECE)))
        if file_format == "csv":
            summaries = output.summarise(outcomes)
            text = "".join(output.csv_pieces(summaries, found.has_loan_price, with_header=not start))
        elif file_format == "json":
            text = _as_json(outcomes, start, found)
        else:
            text = "\n".join(_as_text(outcomes))
        return Piece(text, [fault for outcome in faulty for fault in _faults(outcome)], len(faulty))

    starts, has_text = range(0, found.size, SHEETS_A_PIECE), False
    for made in in_order(piece, starts, min(cores, found.size // SHEETS_A_PROCESS)):
        needs_gap = file_format == "text" and has_text and made.text
        yield made._replace(text=f"\n{made.text}") if needs_gap else made
        has_text = has_text or bool(made.text)


def _faults(outcome: Outcome) -> Iterator[str]:
    for problem in outcome.problems:
        fault = output.worded(problem, outcome.header_of)
        yield f"{outcome.reference}: {fault}" if outcome.reference else fault


def _as_text(outcomes: Iterable[Outcome]) -> Iterator[str]:
    for outcome in outcomes:
        if outcome.result:
            carried = "".join(f"{header}: {quoted(text, 200)}\n" for header, text in outcome.extra if text)
            yield carried + result_as_text(result_to_json(outcome.result))


def _as_json(outcomes: Iterable[Outcome], start: int, found: SheetFile) -> str:
    texts = [json.dumps(output.outcome_to_json(one), indent=2, ensure_ascii=False) for one in outcomes]
    if found.single:
        return f"{texts[0]}\n"
    members = ("\n" + ",\n".join(texts)).replace("\n", "\n  ")
    return ("," if start else "[") + members + ("\n]\n" if start + len(texts) == found.size else "")
