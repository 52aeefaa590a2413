"""What makes a large file quick and small must not change a result."""

import csv
import io
import json

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from core.errors import InputError
from core.intake import diskbytes, encodings, limits
from core.intake.jsonfiles import read_json, read_members
from core.intake.services import import_file
from core.intake.sources import LargeSource, Source
from tests.support import EXAMPLES, run_command
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.batches.varied import varied_file
from tests.valuation.cases.support import worked
from valuation.batches import output, printing, spool
from valuation.batches.alike import Alike
from valuation.batches.files import open_sheets

SCALARS = st.sampled_from(
    ["1", "-2.50", '"æ\\n],"', "null", "1e99", "NaN", '"\\u0000"', "x", "[" * 32 + "]" * 32]
)
KEYS = st.sampled_from(["a", "b", "c"])
VALUES = SCALARS | st.lists(st.tuples(KEYS, SCALARS), max_size=2).map(
    lambda pairs: "{" + ",\n".join(f'"{key}": {value}' for key, value in pairs) + "}"
)


def attempt(read, *arguments):
    try:
        return read(*arguments)
    except InputError as error:
        return str(error)


def printed(source, file_format):
    made = list(printing.pieces(open_sheets(source), file_format))
    return "".join(piece.text for piece in made), [fault for piece in made for fault in piece.faults]


def test_a_row_like_an_earlier_one_is_read_as_the_one_reader_reads_it(monkeypatch):
    entries = list(open_sheets(Source("sheets", varied_file(1500))).entries)
    quick, short_cuts = Alike.read, []
    monkeypatch.setattr(Alike, "read", lambda *given: short_cuts.append(quick(*given)) or short_cuts[-1])
    found = [repr(attempt(entry.read)) for entry in entries]
    assert sum(sheet is not None for sheet in short_cuts) > 150
    monkeypatch.setattr(Alike, "read", lambda *given: None)
    assert found == [repr(attempt(entry.read)) for entry in entries]


@pytest.mark.parametrize("file_format", ["csv", "json", "text"])
def test_a_file_gives_the_same_from_the_disk_and_in_pieces(edition, monkeypatch, file_format):
    in_json = json.dumps([worked(reference=f"æ{number}") for number in range(9)], ensure_ascii=False)
    files = (varied_file(60).decode().encode("cp1252"), in_json.encode("utf-16"))
    whole = [printed(Source("sheets", data), file_format) for data in files]
    monkeypatch.setattr(LargeSource, "most_bytes_held", 100)
    monkeypatch.setattr(spool, "MOST_BYTES_HELD", 700)
    monkeypatch.setattr(printing, "SHEETS_A_PIECE", 2)
    for module in (diskbytes, encodings):
        monkeypatch.setattr(module, "BLOCK_BYTES", 7)
    sources = [LargeSource.from_stream("sheets", io.BytesIO(data)) for data in files]
    assert all(isinstance(source.data, diskbytes.DiskBytes) for source in sources)
    assert [printed(source, file_format) for source in sources] == whole


def test_a_file_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(LargeSource, "most_bytes_held", 10)
    monkeypatch.setattr(LargeSource, "max_bytes", limits.MEGABYTE)
    with pytest.raises(InputError, match="larger than 1 MB"):
        LargeSource.from_stream("-", io.BytesIO(b"a,b\n" * limits.MEGABYTE))


@given(
    st.integers(0, 200), st.lists(VALUES, max_size=1), st.sampled_from(["]", " ]\n", "", ",]", "] x", " 1]"])
)
@example(0, ['{"a": 1,\n"a": 2}'], "]")
def test_a_list_is_read_member_by_member_as_it_is_read_whole(monkeypatch, before, last, ending):
    monkeypatch.setattr(limits, "MAX_JSON_MEMBER_CHARACTERS", 300)
    members = ['{"a":\n 1.10}'] * before + ["12345"] * before + last
    is_sound = not isinstance(attempt(read_json, f"[{''.join(last)}]"), str)
    data = f"\n[{' , '.join(members)}{ending if is_sound else ']'}"  # with at most one fault
    one_by_one = attempt(lambda: [value for value, _ in read_members(data.encode())])
    assert repr(one_by_one) == repr(attempt(read_json, data))


@given(st.text(',"\r\n aæ', max_size=6))
def test_a_cell_is_quoted_as_the_csv_module_quotes_it(text):
    row, expected = (
        output.Summary(text, "faulty", notes=text, errors=text, extra=[("x", text)]),
        io.StringIO(),
    )
    csv.writer(expected).writerow([*row[:12], text])
    assert "".join(output.csv_pieces([row], with_header=False)) == expected.getvalue()


def test_many_processes_give_what_one_gives(sqlite_deployment, tmp_path):
    for kind in ("averages", "rates"):
        import_file(kind, EXAMPLES / "worked" / f"{kind}.csv")
    run_command("build_tables", "2009-10", "--publish")
    sheets = 2 * printing.SHEETS_A_PROCESS
    rows = [row for number in range(sheets) for row in worked_rows(number)]
    (path := tmp_path / "sheets.csv").write_bytes(csv_file(*rows, "X,2001-01-01,farm,k_loan,1"))
    done = sqlite_deployment.run("value", path, "--format", "csv", "--language", "da", check=False)
    found = [(row["reference"], row["cash_value"]) for row in csv.DictReader(io.StringIO(done.stdout))]
    assert found == [*((str(number), "856289") for number in range(sheets)), ("X", "")]
    assert done.returncode == 1
    assert f"X: række {4 * sheets + 2}, dato" in done.stderr
