"""A CSV file is read in blocks, and where a block ends must make no difference."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.intake import csvfiles, limits

CELL = st.text('aø,"\r\n', min_size=1, max_size=4)


@given(st.lists(st.lists(CELL, min_size=2, max_size=3), min_size=1, max_size=8), st.integers(1, 12))
def test_rows_come_back_as_they_were_written(monkeypatch, rows, block):
    monkeypatch.setattr(csvfiles, "_BLOCK_CHARACTERS", block)
    text = io.StringIO(newline="")
    csv.writer(text).writerows(rows)
    assert list(csvfiles.csv_grid(text.getvalue().encode()).rows()) == list(enumerate(rows, 1))


@pytest.mark.parametrize("long_row", ["1," * 21, '"' + "1\n" * 21 + '",2', '"1\n",' * 9])
def test_a_row_over_the_limit_is_refused_on_one_line_or_on_many(monkeypatch, long_row):
    monkeypatch.setattr(csvfiles, "_BLOCK_CHARACTERS", 4)
    monkeypatch.setattr(limits, "MAX_ROW_CHARACTERS", 40)
    with pytest.raises(InputError) as refused:
        list(csvfiles.csv_grid(("1,2\n" * 30 + long_row + "\n1,2\n").encode()).rows())
    assert [(problem.code, problem.row) for problem in refused.value.problems] == [("bad_csv", 31)]
