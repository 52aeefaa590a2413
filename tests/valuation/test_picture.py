import itertools

import pytest

from tests.valuation.engine.support import line, mortgage, value
from valuation.display.picture import priority_stack


def test_the_limit_runs_between_the_safe_and_the_unsafe_part():
    picture = priority_stack(value(line("down_payment", 10000), line("new_cash_loan", 200000), mortgage()))
    loan, safe, unsafe, cash = picture.blocks
    assert [block.style for block in picture.blocks] == ["whole", "safe", "unsafe", "cash"]
    assert safe.top == pytest.approx(picture.limit.y, abs=1)
    assert unsafe.top + unsafe.height == safe.top
    assert loan.height / cash.height == pytest.approx(20, rel=0.1)


def test_the_room_reaches_the_lending_limit():
    picture = priority_stack(value(line("owners_mortgage"), purpose="prior_charges", assessed_value="500000"))
    assert [(block.style, block.amount) for block in picture.blocks] == [
        ("whole", "100,000"),
        ("room", "300,000"),
        ("free", "100,000"),
    ]
    assert picture.blocks[1].top == picture.limit.y


@pytest.mark.parametrize("count", [3, 20, 199])
def test_labels_keep_apart_and_inside_the_picture(count):
    picture = priority_stack(value(line("new_cash_loan", 9000000), *[mortgage(debt="100")] * count))
    ys = [block.label_y for block in picture.blocks]
    assert all(lower - upper >= 16 for lower, upper in itertools.pairwise(ys))
    assert 0 < ys[-1] < ys[0] < picture.height < 600


def test_there_is_no_picture_of_nothing():
    assert priority_stack(value(line("down_payment", 0))) is None
