"""The same promise for files that have no declared columns: printed grids, wide curves and XML."""

import random
import re

import pytest

from tests.core.intake.support import workbook
from tests.misreading.test_handled_files import ROUNDS, read

pytestmark = pytest.mark.django_db

# Titles, and then the header and its rows. The figures are made up.
LAYOUTS = {
    "tables": (
        [["Tabel A (DKK), gyldig fra 22. oktober 2009"]],
        [["Kupon", 20, 25, 30], [4, 76.1, 72.5, 69.8], [5, 82.3, 79.4, 77.25], [6, 88.6, 86.45, 84.9]],
    ),
    "curve": (
        [],
        [["Dato", 1, 5, 10], ["2009-09-14", 1.9, 3.1, 3.8], ["2009-09-15", 1.95, 3.15, 3.85]],
    ),
}
CASH_FLOW = (
    "<ydelsesraekker><ydelsesraekke><isin>DK0009757296</isin><terminer antterm='2'>"
    "<termin><terminsdato>2010-01-01</terminsdato><afdrag_belob>1200000</afdrag_belob>"
    "<rente_belob>25000</rente_belob></termin>"
    "<termin><terminsdato>2010-04-01</terminsdato><afdrag_belob>1300000</afdrag_belob>"
    "<rente_belob>13000</rente_belob></termin>"
    "</terminer><afdragsum>2500000</afdragsum><rentesum>38000</rentesum></ydelsesraekke></ydelsesraekker>"
)


def sort_with_the_header(rows, pick):
    rows.insert(pick.randrange(1, len(rows)), rows.pop(0))
    return "above the header|no header"


def blank_a_header(rows, pick):
    rows[0][pick.randrange(1, len(rows[0]))] = None
    return "no header"


def append_the_export_again(rows, pick):
    rows += rows[pick.randrange(2) :]


def add_a_note(rows, pick):
    rows += [[], [pick.choice(["Kilde: egne beregninger", "Fortroligt, kun til intern brug"])]]


def add_a_table_beside_it(rows, pick):
    rows[pick.randrange(1, len(rows))] += [None, "Nord", 12]
    return "no header"


def write_fractions(rows, _pick):
    rows[1:] = ([first, *(round(cell / 100, 6) for cell in rest)] for first, *rest in rows[1:])
    return "per cent|per 100|two decimals"


def saved(rows, pick):
    if pick.random() < 0.5:
        return workbook(*rows)
    lines = (
        ";".join(str(cell or "").replace(".", ",") for cell in row) if row[1:] else "".join(row)
        for row in rows
    )
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252")


@pytest.mark.parametrize("kind", LAYOUTS)
@pytest.mark.parametrize(
    "handle",
    [
        sort_with_the_header,
        blank_a_header,
        append_the_export_again,
        add_a_note,
        add_a_table_beside_it,
        write_fractions,
    ],
)
def test_a_handled_layout_gives_the_clean_result_or_names_the_cause(kind, handle):
    titles, table = LAYOUTS[kind]
    clean, _ = read(kind, workbook(*titles, *table))
    assert len(clean) == (len(table) - 1) * 3
    for seed in range(ROUNDS):
        rows, pick = [row.copy() for row in table], random.Random(seed)
        cause = handle(rows, pick)
        result, told = read(kind, saved([*titles, *rows], pick))
        assert result == clean or (cause and re.search(cause, " ".join(told))), (seed, told)


def test_xml_that_is_cut_off_or_has_lost_a_figure_is_refused():
    assert read("cashflows", CASH_FLOW.encode())[0]
    for end in random.Random(0).sample(range(20, len(CASH_FLOW)), 10 * min(ROUNDS, 30)):
        result, told = read("cashflows", CASH_FLOW[:end].encode())
        assert result is None
        assert "cut off" in told[0]
    for figure in re.finditer("(?<=_belob>)[0-9]", CASH_FLOW):
        result, told = read("cashflows", (CASH_FLOW[: figure.start()] + CASH_FLOW[figure.end() :]).encode())
        assert result is None
        assert "add up to" in told[0]


def test_a_grid_tells_of_its_notes_and_of_hidden_worksheets():
    def hide(sheet):
        sheet.parent.create_sheet("Gammel").sheet_state = "hidden"

    titles, table = LAYOUTS["tables"]
    caveat = ["Tables C and CL may not be used for market values in annual reports."]
    _, told = read("tables", workbook(*titles, caveat, *table, ["Foreløbige kurser"], change=hide))
    assert "Sheet: Left out as notes: “Foreløbige kurser”." in told
    assert "The sheet “Gammel” is hidden and is left out." in told
