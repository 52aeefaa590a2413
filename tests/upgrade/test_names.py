"""`make lint` holds the code to the released names. These tests show that the check can fail."""

import importlib
import sys

import pytest

from tools.released_names import breaks, names_in

RELEASED = """
from dataclasses import dataclass
LIMIT, _OWN = 1, 2
def value(sheet, day=None, *, typed=False): ...
@dataclass
class Line:
    kind: str
    debt: int = 0
    def total(self, *more): ...
"""


@pytest.fixture
def after(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    path = tmp_path / "released.py"

    def found(old, new):
        path.write_text(RELEASED)
        importlib.invalidate_caches()
        names = {"released": names_in(path, importlib.import_module("released"))}
        del sys.modules["released"]
        assert old in RELEASED
        path.write_text(RELEASED.replace(old, new))
        return "\n".join(breaks(names))

    yield found
    sys.modules.pop("released", None)


@pytest.mark.parametrize(
    ("old", "new", "finding"),
    [
        ("LIMIT", "MOST", "released.LIMIT is gone"),
        ("def total", "def sum", "released.Line.total is gone"),
        ("debt: int = 0", "", "released.Line.debt is gone"),
        ("debt: int = 0", "debt: int", "has become (kind, debt)"),
        ("kind: str", "name: str\n    kind: str", "has become (name, kind, debt=...)"),
        ("day=None", "date=None", "released.value("),
        ("day=None, *", "*, day=None", "released.value("),
        ("sheet, day", "sheet, /, day", "released.value("),
        (", *, typed=False", "", "released.value("),
        ("typed=False", "typed=False, language", "released.value("),
        (", *more", "", "released.Line.total("),
        ("def value(sheet, day=None, *, typed=False): ...", "value = 1", "can no longer be called"),
        ("from dataclasses", "from nowhere", "cannot be imported"),
    ],
)
def test_a_breaking_change_is_found(after, old, new, finding):
    assert finding in after(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("_OWN", "_OTHER"),
        ("day=None", "day=None, language='en'"),
        ("*, typed", "typed"),
        ("debt: int = 0", "debt: int = 0\n    label: str = ''"),
        ("LIMIT, _OWN = 1, 2", "from math import pi as LIMIT"),
    ],
)
def test_an_addition_or_a_move_is_let_through(after, old, new):
    assert after(old, new) == ""
